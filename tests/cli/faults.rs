//! Inputs that invite a wrong answer: in lowering, in obligations that are easily missed, and in printing.

use crate::{calcrw, cases, check_case, on_text, read, scratch};

#[test]
fn no_known_fault_comes_back() {
    for case in cases("corpora/faults") {
        check_case("corpora/faults", &case, &[]);
    }
}

#[test]
fn code_is_verified_only_where_it_has_a_value() {
    for case in read("corpora/gcl/defined.txt").split("\n-- ").skip(1) {
        let (heading, program) = case.split_once('\n').unwrap();
        let found = on_text(&["verify"], "test.gcl", program);
        assert_eq!(found.status.to_string(), heading.rsplit(' ').next().unwrap(), "{heading}\n{found:#?}");
    }
}

#[test]
fn proofs_about_functions_in_data_and_about_recursive_calls_replay() {
    let proof = scratch("replayed_faults").join("saved.proof").display().to_string();
    for (file, shown) in [
        ("corpora/faults/replay_rejects_own.gcl", "given the datatype Pred = P"),
        ("corpora/faults/ackermann.gcl", "given the definition ack m n ="),
    ] {
        assert_eq!(calcrw(&["verify", "--proof", &proof, file]).status, 0);
        let replayed = calcrw(&["replay", &proof]);
        assert!(replayed.status == 0 && replayed.output.contains(shown), "{replayed:#?}");
    }
}
