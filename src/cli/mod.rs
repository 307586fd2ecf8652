//! Arguments, files and output.

pub(crate) fn main() -> std::process::ExitCode {
    std::process::ExitCode::from(2)
}
