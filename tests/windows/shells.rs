//! An exported command line, in the shell that it is for.

use std::os::windows::process::CommandExt;

use crate::NINJA;
use crate::support::{CMTUI, Run, Sandbox};

#[test]
fn cmd_gives_cmake_the_values_as_they_are() {
    let values = [r"C:\a b\", "a&b|c>d^e(f)", r#"say "a&b\""#, "%OS% and 100%", "1.2;x,y"];
    let sandbox = Sandbox::project("");
    let definitions = values.iter().enumerate().map(|(at, value)| format!("-DV{at}={value}"));
    let export = |variable: &str| {
        let mut command = sandbox.command(CMTUI);
        command
            .args(["export", "--format=args", NINJA, "-Ssrc", "-Bthe build"])
            .args(definitions.clone());
        Run::of(command.env_remove("SHELL").env_remove("PROMPT").env(variable, "x")).ok()
    };
    let line = export("PROMPT").stdout;
    Run::of(sandbox.command("cmd").raw_arg("/d /c").raw_arg(line.trim_end())).ok();
    for (at, value) in values.into_iter().enumerate() {
        assert_eq!(
            sandbox.cached("the build", &format!("V{at}")).as_deref(),
            Some(value),
            "{line}"
        );
    }
    export("NEITHER").says(r#" '-DV2=say "a&b\"' "#);
}
