//! The `teeter` command.

fn main() -> std::process::ExitCode {
    teeter::main()
}
