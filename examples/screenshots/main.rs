//! Redraws screenshots/ from the running binary: `./dev screenshots [NAME SOURCE_TREE KEYS]...`.
//!
//! With no arguments it draws the demo's pictures. With them it draws each NAME from a real project,
//! in a new build tree, after the keys (`\r` for Enter, `\t` for Tab, `\b` for Shift-Tab). The
//! project is probed but not configured, and nothing is written to it.
//!
//! | NAME | project | KEYS |
//! |---|---|---|
//! | `unmodified-project` | libwebsockets | `/LWS_WITH_MBEDTLS\r` |
//! | `real-plugins` | libheif | `/WITH_JPEG_ENCODER\r  /WITH_JPEG_DECODER\r ` (with the spaces) |
//! | `walkthrough-needs` | libheif | `/WITH_JPEG_DECODER\r \b\b` |
//! | `walkthrough-export` | libheif | `/WITH_JPEG_DECODER\r xreader` |
//! | `missing-packages` | FreeRDP, with no index for apt-file | `\bF` |
//! | `no-effect` | libzmq | `/WITH_LIBSODIUM\r ` (with the space) |

mod picture;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/suite/support/terminal.rs"]
mod terminal;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use picture::{Painter, Picture};
use terminal::Terminal;
use terminal::key::*;

/// Longer than any gap between two jobs of the interface.
const PAUSE: Duration = Duration::from_secs(4);

/// On a large project, probing may go on long after the conflicts are known.
const PROBING: Duration = Duration::from_secs(30);

struct Studio {
    scratch: tempfile::TempDir,
    painter: Painter,
}

impl Studio {
    fn open(&self, args: &[&str], (cols, rows): (u16, u16)) -> Terminal {
        let binary: PathBuf =
            std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join("cmtui");
        let mut command = Command::new(binary);
        command
            .args(args)
            .current_dir(self.scratch.path())
            .env("XDG_CONFIG_HOME", self.scratch.path());
        command.env("LC_ALL", "C.UTF-8").env("COLORTERM", "truecolor").env_remove("NO_COLOR");
        let mut terminal = Terminal::spawn(&command, cols, rows);
        settle(terminal.sees("? help"));
        terminal
    }

    fn demo(&self, theme: &str, size: (u16, u16)) -> Terminal {
        self.open(&["demo", "tinydb", "--theme", theme], size)
    }

    fn save(&self, name: &str, terminal: &Terminal) {
        save(name, &self.painter.paint(terminal.screen(), picture::DARK));
    }
}

fn save(name: &str, picture: &Picture) {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("screenshots");
    std::fs::create_dir_all(&directory).unwrap();
    picture.save(&directory.join(format!("{name}.png")));
    println!("screenshots/{name}.png");
}

/// Edits that show an outcome, a raised dependency and a request that a rule overrides.
fn plugins(terminal: &mut Terminal) -> &mut Terminal {
    for name in ["BUILD_PLUGIN_AUDIT", "BUILD_PLUGIN_ROCKS", "BUILD_PLUGIN_ZSTD"] {
        terminal.go_to(name).press(LEFT);
    }
    terminal.sees("stays STATIC")
}

fn main() {
    let studio = Studio { scratch: tempfile::tempdir().unwrap(), painter: Painter::new() };
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if arguments.is_empty() {
        return demo(&studio);
    }
    for picture in arguments.chunks(3) {
        let [name, source, keys] = picture else { panic!("usage: [NAME SOURCE_TREE KEYS]...") };
        real_project(&studio, name, source, keys);
    }
}

/// Waits until the screen has been still for a while, with no work under way.
fn settle(terminal: &mut Terminal) {
    let start = Instant::now();
    let is_busy = |text: &str| {
        text.contains("reading rules")
            || text.contains("Searching")
            || text.contains("probing") && start.elapsed() < PROBING
    };
    while is_busy(&terminal.quiet_for(PAUSE).text()) {}
}

fn real_project(studio: &Studio, name: &str, source: &str, keys: &str) {
    let source = std::fs::canonicalize(source).expect("a source tree");
    let source = source.to_str().unwrap();
    let arguments = ["-S", source, "-B", "build", "-G", "Unix Makefiles", "--theme", "dark"];
    let mut terminal = studio.open(&arguments, (132, 30));
    terminal.press(&keys.replace("\\r", ENTER).replace("\\t", TAB).replace("\\b", BACK_TAB));
    settle(&mut terminal);
    let text = terminal.text();
    let scratch = studio.scratch.path().to_str().unwrap();
    assert!(!text.contains(source) && !text.contains(scratch), "a local path shows:\n{text}");
    studio.save(name, &terminal);
}

fn demo(studio: &Studio) {
    studio.save("plugins", plugins(&mut studio.demo("dark", (118, 29))));
    studio.save("plugins-80x24", plugins(&mut studio.demo("dark", (80, 24))));

    let mut terminal = studio.demo("dark", (124, 27));
    terminal
        .go_to("BUILD_PLUGIN_CLUSTER")
        .press(LEFT)
        .go_to("WITH_CHECKSUMS")
        .sees("(your edit)")
        .sees("? help");
    studio.save("chain", &terminal);
    terminal
        .go_to("LOG_LEVEL")
        .press(RIGHT)
        .press("xcluster")
        .sees("\"name\": \"cluster\"")
        .sees("esc cancel");
    studio.save("export", &terminal);

    let mut terminal = studio.demo("dark", (124, 28));
    terminal
        .go_to("EMBEDDED")
        .press(" ")
        .go_to("WITH_TLS")
        .press("f")
        .sees("Fix 1 would change")
        .no_longer_sees("? help");
    studio.save("fix", &terminal);

    let themes = ["default", "default", "dark", "light", "high-contrast", "monochrome"];
    let pictures = themes.iter().enumerate().map(|(index, theme)| {
        let mut terminal = studio.demo(theme, (80, 20));
        plugins(terminal.go_to("EMBEDDED").press(" "));
        studio
            .painter
            .paint(terminal.screen(), if index == 1 { picture::LIGHT } else { picture::DARK })
    });
    save("themes", &Picture::grid(&pictures.collect::<Vec<_>>(), 2));
}
