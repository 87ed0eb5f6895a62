fn main() -> std::process::ExitCode {
    facepaint::cli::main()
}
