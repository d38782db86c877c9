//! The `qnw` program.

fn main() -> std::process::ExitCode {
    qnw::run()
}
