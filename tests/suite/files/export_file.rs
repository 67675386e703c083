//! What an export does to the file that it goes into.

use std::fs;

use super::{PROJECT, USER_PRESETS};
use crate::support::{CMTUI, Run, Sandbox, Terminal};

fn with_user_file(contents: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.write(USER_PRESETS, contents);
    sandbox
}

const EXPORT: [&str; 5] = ["export", "-Ssrc", "-Bsrc/b", "-GUnix Makefiles", "--name=mine"];

fn export(sandbox: &Sandbox, args: &[&str]) -> Run {
    sandbox.cmtui(&[&EXPORT, args].concat())
}

/// The lines of the preset that [`EXPORT`] makes.
fn preset(newline: &str, step: &str) -> String {
    let fields = [
        r#""name": "mine","#,
        r#""generator": "Unix Makefiles","#,
        r#""binaryDir": "${sourceDir}/b""#,
    ];
    format!("{{{}{newline}}}", fields.map(|field| format!("{newline}{step}{field}")).concat())
}

/// The members that follow the last one of a file: a build preset and a test preset.
fn runners(newline: &str, step: &str) -> String {
    let list = |kind| {
        let lines = [
            (1, format!("\"{kind}Presets\": [")),
            (2, "{".into()),
            (3, r#""name": "mine","#.into()),
            (3, r#""configurePreset": "mine""#.into()),
            (2, "}".into()),
            (1, "]".into()),
        ];
        lines.map(|(depth, line)| format!("{newline}{}{line}", step.repeat(depth))).concat()
    };
    format!(",{},{}", list("build"), list("test"))
}

#[test]
fn only_the_new_presets_bytes_are_added() {
    let head = b"\xef\xbb\xbf{\r\n\t\"version\":3, // caf\xe9\r\n\t\"configurePresets\": [\r\n\t\t{ \"name\" :\"old\" }";
    let (comment, tail) = (" // keep", "\r\n\t],\r\n\t\"vendor\": {\"x\": 1.50}\r\n}");
    let sandbox = with_user_file([&head[..], comment.as_bytes(), tail.as_bytes()].concat());
    export(&sandbox, &[]).ok();
    let tail = tail.replace("1.50}", &format!("1.50}}{}", runners("\r\n", "\t")));
    let added = format!(",{comment}\r\n\t\t{}{tail}", preset("\r\n\t\t", "\t"));
    assert_eq!(
        fs::read(sandbox.path(USER_PRESETS)).unwrap(),
        [&head[..], added.as_bytes()].concat()
    );
}

#[test]
fn a_file_of_any_layout_stays_valid() {
    for contents in [
        "",
        "{\"version\":2}",
        "{\"configurePresets\":[],\"version\":2}",
        "{\n  \"version\": 2,\n  \"configurePresets\": [\n  ]\n}\n",
    ] {
        let sandbox = with_user_file(contents);
        export(&sandbox, &["-DFAST=ON"]).ok();
        sandbox.configure_other("mine");
        assert_eq!(sandbox.cached("other", "FAST").unwrap(), "ON");
    }
}

#[test]
fn replacing_takes_force_and_touches_only_that_preset() {
    let around = |mine: &str| {
        format!("{{\"version\": 3, \"configurePresets\": [\n    {mine} ,{{\"name\":\"z\"}}]}}")
    };
    let before = around(r#"{"name": "mine", "description": "old"}"#);
    let sandbox = with_user_file(&before);
    export(&sandbox, &[]).exits(2).says("already; --force replaces it");
    assert_eq!(sandbox.read(USER_PRESETS), before);
    export(&sandbox, &["--force"]).ok();
    let after =
        around(&preset("\n    ", "  ")).replace("]}", &format!("]{}}}", runners("\n", "  ")));
    assert_eq!(sandbox.read(USER_PRESETS), after);
    export(&sandbox, &[]).ok();
}

#[test]
fn at_a_terminal_it_asks_before_replacing() {
    let sandbox = with_user_file(r#"{"version": 3, "configurePresets": [{"name": "mine"}]}"#);
    for (answer, code) in [("n\r", 2), ("y\r", 0)] {
        Terminal::spawn(sandbox.command(CMTUI).args(EXPORT), 200, 10)
            .sees("Replace it?")
            .press(answer)
            .exits(code);
        assert_eq!(sandbox.read(USER_PRESETS).contains("binaryDir"), code == 0);
    }
}

#[test]
fn a_file_that_cannot_be_read_is_never_overwritten() {
    for (contents, cause) in [
        ("{\"version\": 3,\n\"configurePresets\": [", "invalid JSON"),
        ("{\"version\": 3, \"typo\": 1}", "unknown field"),
        ("{\"version\": 99}", "newer than this cmtui"),
        ("{\"version\": 4, \"include\": [\"gone.json\"]}", "does not exist"),
    ] {
        let sandbox = with_user_file(contents);
        export(&sandbox, &["--force"]).exits(2).says("is left as it is").says(cause);
        assert_eq!(sandbox.read(USER_PRESETS), contents);
        export(&sandbox, &["--output=-"]).ok().says("\"name\": \"mine\"");
    }
}

#[test]
fn a_name_that_the_project_uses_is_refused() {
    let sandbox = Sandbox::project(
        "#- CMakePresets.json\n{\"version\": 3, \"configurePresets\": [{\"name\": \"mine\"}]}",
    );
    export(&sandbox, &["--force"]).exits(2).says("CMakePresets.json has a preset \"mine\" already");
    assert!(!sandbox.path(USER_PRESETS).exists());
}

#[test]
fn conans_file_is_pointed_out() {
    let sandbox = with_user_file(r#"{"version": 3, "vendor": {"conan": {}}}"#);
    export(&sandbox, &[]).ok().says("belongs to Conan, which rewrites it");
}

#[test]
fn other_formats_replace_only_an_earlier_export() {
    let sandbox = Sandbox::project(PROJECT);
    for value in ["-DNAME=1", "-DNAME=2"] {
        export(&sandbox, &["--format=script", "--output=init.cmake", value]).ok();
    }
    assert!(sandbox.read("init.cmake").contains("set(NAME 2 CACHE"));
    export(&sandbox, &["--format=args", "--output=src/CMakeLists.txt"])
        .exits(2)
        .says("not an earlier export");
}

#[cfg(unix)]
#[test]
fn a_link_and_its_targets_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let sandbox = Sandbox::project(PROJECT);
    sandbox.write("dotfiles/presets.json", "{\"version\": 3}");
    let real = sandbox.path("dotfiles/presets.json");
    fs::set_permissions(&real, fs::Permissions::from_mode(0o600)).unwrap();
    symlink("../dotfiles/presets.json", sandbox.path(USER_PRESETS)).unwrap();
    export(&sandbox, &[]).ok();
    assert!(
        sandbox.path(USER_PRESETS).is_symlink()
            && sandbox.read("dotfiles/presets.json").contains("mine")
    );
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o600);
}
