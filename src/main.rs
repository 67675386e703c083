fn main() -> std::process::ExitCode {
    cmtui::main()
}
