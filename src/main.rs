//! The `cdpp` command.

#[global_allocator]
static ALLOCATOR: cdpp::Allocator = cdpp::Allocator;

fn main() -> std::process::ExitCode {
    cdpp::main()
}
