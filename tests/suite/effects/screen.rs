//! The same in a pseudo-terminal.

use super::{CURVE, configured};
use crate::support::key;

#[test]
fn a_row_says_why_and_f_lifts_it() {
    let project = configured(CURVE);
    let mut terminal = project.open(&[]);
    terminal
        .sees_line(&["SODIUM", "OFF", "no effect until CURVE is ON"])
        .go_to("SODIUM")
        .press(" ");
    terminal.sees_line(&["*", "SODIUM", "ON", "no effect until CURVE is ON"]);
    terminal.press("f").sees("What would give SODIUM an effect").sees("set CURVE = ON");
    terminal.press(key::ENTER).sees("ON adds 1 source, links sodium").no_longer_sees("no effect");
}

#[test]
fn search_finds_an_option_by_its_source_and_the_details_offer_its_places() {
    let project = configured(CURVE);
    let mut terminal = project.open(&[]);
    terminal.sees("no effect").press("/with_tools\rh");
    terminal.sees_line(&["definition WITH_TOOLS", "CMakeLists.txt:17"]);
    terminal.press("o").sees_line(&["its declaration", "CMakeLists.txt:6"]);
}
