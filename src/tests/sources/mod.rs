//! Random source texts, put through the whole command line. These tests see what the others cannot: a fault in
//! reading, in lowering, in the choice of obligations, or in printing.

mod arcangel;
mod axiomatic;
mod calc;
mod calc_forms;
mod calc_generator;
mod claims;
mod expressions;
mod gcl;
mod harness;
mod metaslang;
mod metaslang_expressions;
mod metaslang_types;

pub(crate) use harness::{Folder, Ran, Tally, Z3, calcrw, for_each_seed};

#[test]
fn the_harness_gives_what_a_command_prints() {
    let folder = Folder::new();
    let file = folder.write("one.gcl", "var x : Int\nx := 1 / 0");
    let Ran { status, output, errors } = calcrw(&["run", &file]);
    assert_eq!((status, &*output), (crate::frontend::answer::Status::No, ""));
    assert!(errors.contains("the divisor `0` is 0"));
    assert_eq!(calcrw(&["simplify", "--json", "x + x + x"]).items()[0]["result"], "3 * x");
}
