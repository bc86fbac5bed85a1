//! The `cdpp` command.

fn main() -> std::process::ExitCode {
    cdpp::main()
}
