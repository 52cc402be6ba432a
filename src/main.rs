fn main() -> std::process::ExitCode {
    touchdown::run()
}
