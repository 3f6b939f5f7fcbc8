//! The command line.

fn main() -> std::process::ExitCode {
    pulsemax::cli::main()
}
