fn main() -> std::process::ExitCode {
    calcrw::command_line()
}
