//! The fix dialog, in a pseudo-terminal.

use super::{CHAIN, DEPENDENT, with_module};
use crate::support::{Sandbox, key};

fn configured(fixture: &str) -> Sandbox {
    let sandbox = Sandbox::project(fixture);
    sandbox.configure(&[]).ok();
    sandbox
}

#[test]
fn a_chain_of_three_is_fixed_with_f_and_enter_and_undone_in_one_step() {
    let sandbox = configured(CHAIN);
    let mut terminal = sandbox.open(&[]);
    terminal.sees("APP_HTTP3").go_to("APP_HTTP3").press(" ").sees("1 conflict");

    terminal.press("f").sees("conflict: HTTP/3 runs over QUIC");
    terminal.sees_line(&["─ APP_HTTP3 = ON (your edit)"]).sees("CMakeLists.txt:8");
    terminal.sees_line(&["7", "if(APP_HTTP3 AND NOT APP_QUIC)"]);
    terminal.sees_line(&[">", "set APP_CRYPTO = ON, APP_QUIC = ON, APP_TLS = ON"]);
    terminal.sees("APP_CRYPTO: OFF → ON");
    terminal.press(key::DOWN).sees("APP_HTTP3: ON → OFF").press(key::UP);

    terminal.press(key::ENTER).sees("4 edits").sees("1 conflict cleared");
    terminal.press("u").sees_line(&["1 edit", "1 conflict"]);
    terminal.press("\x12").sees("4 edits").press("g").exits(0);
    for name in ["APP_HTTP3", "APP_QUIC", "APP_TLS", "APP_CRYPTO"] {
        assert_eq!(sandbox.cached("build", name).as_deref(), Some("ON"));
    }
}

#[test]
fn keys_typed_ahead_of_the_search_are_not_lost() {
    let sandbox = configured(CHAIN);
    sandbox.open(&["-DAPP_QUIC=ON"]).sees("APP_QUIC").press("f\rg").exits(0);
    assert_eq!(sandbox.cached("build", "APP_CRYPTO").as_deref(), Some("ON"));
}

#[test]
fn f_on_an_unavailable_option_turns_on_what_it_needs() {
    let sandbox = configured(DEPENDENT);
    let mut terminal = sandbox.open(&[]);
    terminal.sees("APP_AMIGA").go_to("APP_AMIGA").press("f");
    terminal.sees("No fix is known").sees("on this platform").press(key::ESC);

    terminal.go_to("APP_TLS").press("f").sees("What it takes to have APP_TLS = ON");
    terminal.sees("set APP_NET = ON, APP_TLS = ON").press("\rg").exits(0);
    assert_eq!(sandbox.cached("build", "APP_TLS").as_deref(), Some("ON"));
}

#[test]
fn f_on_a_constrained_selector_offers_each_other_value() {
    let sandbox = with_module(
        r#"
cmtui_option(REPLICA "" DEFAULT ON REQUIRES SYNC FULL)
cmtui_option(SYNC ENUM NONE SOME FULL "")
"#,
    );
    let mut terminal = sandbox.open(&[]);
    terminal.sees("SYNC").go_to("SYNC").press("f").sees("What it takes to have SYNC = NONE");
    terminal.press(key::RIGHT).sees("set REPLICA = OFF, SYNC = SOME").press("\rg").exits(0);
    assert_eq!(sandbox.cached("build", "SYNC").as_deref(), Some("SOME"));
}

#[test]
fn the_dialog_is_usable_in_the_smallest_terminal() {
    let sandbox = configured(CHAIN);
    let mut terminal = sandbox.open(&["-DAPP_TLS=ON"]);
    terminal.sees("1 conflict").resize(40, 12).press("f");
    terminal.sees("TLS needs ciphers").sees("set APP_CRYPTO = ON").press("\rg").exits(0);
}

#[test]
fn f_says_so_when_there_is_nothing_to_fix() {
    let project = "option(APP_DOCS \"\" OFF)\nif(APP_DOCS)\nadd_custom_target(docs)\nendif()";
    configured(project).open(&[]).sees("APP_DOCS").press("f").sees("Nothing to fix");
}
