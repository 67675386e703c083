//! The Stale panel and its keys.

use super::*;
use crate::support::Terminal;

fn opened(sandbox: &Sandbox) -> Terminal {
    let mut terminal = sandbox.open(&["--no-probe"]);
    terminal.sees("? help").no_longer_sees("reading rules");
    terminal
}

#[test]
fn rows_go_stale_at_the_key_press_and_one_undo_takes_a_refresh_back() {
    let sandbox = Sandbox::seen(CHAIN, &[]);
    let mut terminal = opened(&sandbox);
    assert!(!terminal.text().contains("Stale"));
    terminal.go_to("T_NATIVE").press(" ").sees("2 stale values: s refreshes");
    terminal.sees_line(&["% T_WIDE", "OFF", "ON in a new tree; it follows T_NATIVE = OFF"]);
    terminal.press("s").sees("T_FUSED becomes ON (was OFF)").press("y").no_longer_sees("Stale");
    terminal.sees_line(&["* T_WIDE", "ON", "refreshed"]).press("u").sees_line(&["Stale", "2"]);
    terminal.go_to("T_WIDE").press("so").sees_line(&["Stale", "1"]).sees("% T_FUSED");
}

#[test]
fn a_configure_offers_the_refresh_and_goes_on_without_it_if_told_to() {
    let sandbox = Sandbox::seen(CHAIN, &[]);
    let mut terminal = opened(&sandbox);
    terminal.go_to("T_NATIVE").press(" c").sees("Refresh first?").press("c").sees("Configured in");
    sandbox.holds("T_WIDE", "OFF");
    // It is asked only about what this run's edits do.
    terminal.sees_line(&["Stale", "2"]).press("g").exits(0);

    let sandbox = Sandbox::seen(CHAIN, &[]);
    opened(&sandbox).go_to("T_NATIVE").press(" g").sees("Refresh first?").press("y").exits(0);
    sandbox.holds("T_FUSED", "ON");
}

#[test]
fn keeping_a_value_makes_it_the_users() {
    let sandbox = Sandbox::seen(CHAIN, &[]);
    let mut terminal = opened(&sandbox);
    terminal.go_to("T_NATIVE").press(" ").go_to("T_WIDE").press("K").sees("is your choice now");
    terminal.no_longer_sees("Stale").press("g").exits(0);
    assert_eq!(sandbox.check(&[]).option("T_WIDE")["requested"], "OFF");
    sandbox.has_nothing_stale(&[]);
}

#[cfg(unix)]
#[test]
fn a_hidden_check_has_a_row_and_its_conflict_does_not_hold_up_the_refresh() {
    let sandbox = Sandbox::seen(results::CHECKED, &[]);
    let mut terminal = sandbox.open(&["--no-probe", "-DCMAKE_C_FLAGS=-DTURBO=0"]);
    terminal.sees_line(&["Stale", "1"]).go_to("T_TURBO").press(" ").sees("it rests on CAN_TURBO");
    terminal.press("g").sees("CAN_TURBO is checked again").press("y").exits(0);
    sandbox.holds("CAN_TURBO", "1");
}
