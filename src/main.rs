/// Terms and running programs allocate many small objects, where this allocator is much the faster.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    calcrw::command_line()
}
