//! The interface, driven in a pseudo-terminal.

mod bad_input;
mod commands;
mod configuring;
mod demo;
mod editing;
mod googletest;
mod moving;
mod presets;
mod screens;
mod settings;
#[cfg(unix)]
mod signals;

use crate::support::{Sandbox, Terminal};

/// A few entries of each kind, with no rules between them.
const PLAIN: &str = r#"
option(APP_FAST "Go faster" OFF)
option(APP_SAFE "Check every index" ON)
set(APP_MODE medium CACHE STRING "How much to do")
set_property(CACHE APP_MODE PROPERTY STRINGS small medium large)
set(APP_NAME hello CACHE STRING "What to say")
set(APP_TAGS "a;b" CACHE STRING "Labels")
set(NET_DIR "" CACHE PATH "Where sockets go")
option(NET_IPV6 "Speak the newer protocol" ON)
option(NET_TRACE "Record each packet" OFF)
mark_as_advanced(NET_TRACE)
"#;

fn configured(fixture: &str) -> Sandbox {
    let sandbox = Sandbox::project(fixture);
    sandbox.configure(&[]).ok();
    sandbox
}

impl Terminal {
    /// Waits for the first screen, and for discovery.
    #[track_caller]
    fn ready(mut self) -> Self {
        self.sees("? help").no_longer_sees("reading rules");
        self
    }

    /// Waits for the cursor to be on this option's row.
    #[track_caller]
    fn is_on(&mut self, name: &str) -> &mut Self {
        self.until(&format!("the cursor on {name}"), |terminal| {
            let rows = terminal.lines().into_iter().filter_map(|line| {
                Some(line.rsplit('│').next()?.trim_start().strip_prefix('>')?.to_owned())
            });
            !terminal.text().contains("Search:")
                && rows
                    .into_iter()
                    .any(|row| row.split_whitespace().take(2).any(|word| word == name))
        })
    }

    /// The column and row at which `text` starts on the first line that holds `line` too.
    fn position(&mut self, line: &str, text: &str) -> (u16, u16) {
        self.sees_line(&[line, text]);
        let lines = self.lines();
        let row = lines.iter().position(|one| one.contains(line) && one.contains(text)).unwrap();
        let before = &lines[row][..lines[row].find(text).unwrap()];
        (unicode_width::UnicodeWidthStr::width(before) as u16, row as u16)
    }

    fn click(&mut self, line: &str, text: &str) -> &mut Self {
        let (column, row) = self.position(line, text);
        self.press(&format!("\x1b[<0;{0};{1}M\x1b[<0;{0};{1}m", column + 1, row + 1))
    }

    #[track_caller]
    fn assert_restored(&self) {
        let screen = self.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    }
}
