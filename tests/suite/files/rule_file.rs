//! cmtui.toml.

use serde_json::json;

use crate::support::Sandbox;

pub const PROJECT: &str = r#"
option(HTTP3 "" OFF)
option(TLS "" OFF)
option(TINY "" OFF)
set(TLS_BACKEND "none" CACHE STRING "")
"#;

const RULES: &str = r#"version = 1

[[group]]
name = "Security"
options = ["HTTP3", "TLS*", "NOT_HERE"]

[option.TLS_BACKEND]
help = "The library for é."
choices = ["none", "openssl", "gnutls"]

[[rule]]
when = { HTTP3 = true }
requires = { TLS = true }

[[rule]]
when = { TLS = true }
requires = { TLS_BACKEND = ["openssl", "gnutls"] }

[[rule]]
when = { TINY = "ON" }
conflicts = { TLS_BACKEND = { not = "none" } }
"#;

fn configured() -> Sandbox {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.configure(&[]).ok();
    sandbox.write("src/cmtui.toml", RULES);
    sandbox
}

#[test]
fn it_adds_groups_help_and_choices() {
    let sandbox = configured();
    let report = sandbox.check(&[]);
    let backend = report.option("TLS_BACKEND");
    assert_eq!([&backend["group"], &backend["help"]], ["Security", "The library for é."]);
    assert_eq!(backend["choices"], json!(["none", "openssl", "gnutls"]));
    assert_ne!(report.option("TINY")["group"], "Security");
    sandbox
        .on_tree("check", &["-DTLS_BACKEND=wolf"])
        .exits(1)
        .says("not one of none, openssl, gnutls");
}

#[test]
fn requirements_chain_and_carry_their_line() {
    let sandbox = configured();
    let report = sandbox.check(&["-DHTTP3=yes"]);
    assert_eq!([report.value("TLS"), report.value("TLS_BACKEND")], ["ON", "openssl"]);
    let reason = json!({"kind": "constrained", "by": ["HTTP3"], "file": "cmtui.toml", "line": 13});
    for (key, value) in reason.as_object().unwrap() {
        assert_eq!(&report.option("TLS")["reasons"][0][key], value);
    }
    assert_eq!(
        sandbox.check(&["-DHTTP3=ON", "-DTLS_BACKEND=gnutls"]).value("TLS_BACKEND"),
        "gnutls"
    );
}

#[test]
fn a_forced_value_goes_into_the_cache_and_the_request_comes_back() {
    for sandbox in [configured(), Sandbox::project(&format!("{PROJECT}#- cmtui.toml\n{RULES}"))] {
        sandbox.on_tree("configure", &["-DHTTP3=ON", "-DTLS=OFF"]).ok();
        assert_eq!([sandbox.entry("TLS"), sandbox.entry("TLS_BACKEND")], ["ON", "openssl"]);
        sandbox.on_tree("configure", &[]).ok();
        assert_eq!(sandbox.check(&[]).option("TLS")["requested"], "OFF");
        sandbox.on_tree("configure", &["-DHTTP3=OFF"]).ok();
        assert_eq!([sandbox.entry("TLS"), sandbox.entry("TLS_BACKEND")], ["OFF", "none"]);
    }
}

#[test]
fn a_conflict_names_the_values_and_the_line() {
    let report =
        configured().on_tree("check", &["--json", "-DTINY=1", "-DHTTP3=ON"]).exits(1).report();
    let conflict = &report.conflicts()[0];
    assert_eq!(conflict["message"], "TINY = ON conflicts with TLS_BACKEND = openssl");
    assert_eq!((&conflict["file"], &conflict["line"]), (&json!("cmtui.toml"), &json!(21)));
}

#[test]
fn any_usual_encoding_loads_also_from_another_path() {
    let sandbox = configured();
    let windows = format!("\u{feff}{}", RULES.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let expected = sandbox.check(&["-DHTTP3=ON"]).0;
    for bytes in [windows.as_bytes(), &utf16] {
        sandbox.write("src/cmtui.toml", bytes);
        assert_eq!(sandbox.check(&["-DHTTP3=ON"]).0, expected);
    }
    sandbox.write("mine.toml", "version = 1");
    assert_eq!(sandbox.check(&["-DHTTP3=ON", "--rules", "mine.toml"]).value("TLS"), "OFF");
    sandbox.on_tree("check", &["--rules", "absent.toml"]).exits(2).says("absent.toml");
}

#[test]
fn every_error_names_its_line() {
    let sandbox = configured();
    for (old, new, message) in [
        ("version = 1", "", "1: the file must begin with `version = 1`"),
        ("version = 1", "\nversion = 2\nnovel = 1", "2: version 2 is not known to this cmtui"),
        ("name = \"Security\"", "name = Security", "4: "),
        ("help =", "hlep =", "8: unknown field `hlep`"),
        ("requires = { TLS = true }", "", "11: a rule needs `requires` or `conflicts`"),
        ("{ HTTP3 = true }", "{ HTTP3 = 1.5 }", "12: expected true, false"),
        (
            "[\"openssl\", \"gnutls\"] }",
            "\"wolf\" }",
            "17: TLS_BACKEND is \"wolf\", which is not one of",
        ),
        ("{ not = \"none\" }", "\"opensl\"", "21: TLS_BACKEND is \"opensl\", which is not one of"),
        (
            "{ TLS_BACKEND = [",
            "{ HTTP3 = true, X = [",
            "17: circular requirements: HTTP3 -> TLS -> HTTP3",
        ),
    ] {
        sandbox.write("src/cmtui.toml", RULES.replace(old, new));
        sandbox.on_tree("check", &[]).exits(2).says(&format!("cmtui.toml:{message}"));
    }
}
