//! Themes, glyphs and config.toml.

use vt100::Color;

use super::*;
use crate::support::CMTUI;
use crate::support::key::*;

const CONFIG: &str = "config/cmtui/config.toml";

fn open_with(sandbox: &Sandbox, args: &[&str], environment: &[(&str, &str)]) -> Terminal {
    let mut command = sandbox.command(CMTUI);
    command.arg("build").args(args).env("COLORTERM", "truecolor").envs(environment.iter().copied());
    Terminal::spawn(&command, 120, 32)
}

/// The colours of the `ON` of APP_SAFE.
fn colours_of_on(terminal: &mut Terminal) -> (Color, Color) {
    let (column, row) = terminal.position("APP_SAFE", "ON");
    let cell = terminal.screen().cell(row, column).unwrap();
    (cell.fgcolor(), cell.bgcolor())
}

fn has_colour(terminal: &Terminal) -> bool {
    let mut cells = (0..32)
        .flat_map(|row| (0..120).filter_map(move |column| terminal.screen().cell(row, column)));
    cells.any(|cell| cell.fgcolor() != Color::Default || cell.bgcolor() != Color::Default)
}

#[test]
fn each_built_in_theme_has_its_colours() {
    let sandbox = configured(PLAIN);
    let expected = [
        ("default", Color::Idx(2), Color::Default),
        ("monochrome", Color::Default, Color::Default),
        ("dark", Color::Rgb(0x8e, 0xd1, 0x8b), Color::Rgb(0x1b, 0x1d, 0x23)),
        ("light", Color::Rgb(0x1e, 0x6b, 0x2c), Color::Rgb(0xfb, 0xfa, 0xf7)),
        ("high-contrast", Color::Rgb(0x5f, 0xff, 0x5f), Color::Rgb(0, 0, 0)),
    ];
    for (theme, fg, bg) in expected {
        assert_eq!(
            colours_of_on(&mut open_with(&sandbox, &["--theme", theme], &[])),
            (fg, bg),
            "{theme}"
        );
    }
    sandbox
        .cmtui(&["build", "--theme", "drak"])
        .exits(2)
        .says("there is no theme drak; there are default, dark");
}

#[test]
fn the_environment_has_its_say() {
    let sandbox = configured(PLAIN);
    assert!(!has_colour(
        &open_with(&sandbox, &[], &[("NO_COLOR", "1"), ("CCMAKE_COLORS", "y=46")]).ready()
    ));
    assert_eq!(
        colours_of_on(&mut open_with(&sandbox, &[], &[("CCMAKE_COLORS", "junk:n=196:y=46")])).0,
        Color::Idx(46)
    );
    assert_eq!(
        colours_of_on(&mut open_with(&sandbox, &["--theme=dark"], &[("COLORTERM", "")])).1,
        Color::Idx(234)
    );
    let mut ascii = open_with(&sandbox, &[], &[("LC_ALL", "C")]).ready();
    assert!(ascii.press("?").sees("Previous group").raw.is_ascii());
}

#[test]
fn the_picker_shows_a_theme_at_once_and_keeps_it_only_on_enter() {
    let sandbox = configured(PLAIN);
    sandbox.write(CONFIG, "# mine\nversion = 1\ntheme = \"default\" # for now\n");
    let mut terminal = open_with(&sandbox, &[], &[]).ready();
    let ground = |terminal: &Terminal| terminal.screen().cell(20, 0).unwrap().bgcolor();
    terminal.press("Tlight").until("a light ground", |t| ground(t) == Color::Rgb(0xfb, 0xfa, 0xf7));
    terminal.press(ESC).until("the old ground", |t| ground(t) == Color::Default);
    terminal.press("Tdark\rq").exits(0);
    assert_eq!(sandbox.read(CONFIG), "# mine\nversion = 1\ntheme = \"dark\" # for now\n");
}

#[test]
fn the_examples_of_the_manual_work_in_any_usual_encoding() {
    let manual = include_str!("../../../docs/settings.md").replace("\r\n", "\n");
    let examples: Vec<&str> =
        manual.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    let sandbox = configured(PLAIN);
    let utf16: Vec<u8> =
        format!("\u{feff}{}", examples[0]).encode_utf16().flat_map(u16::to_le_bytes).collect();
    sandbox.write(CONFIG, utf16);
    sandbox.write(
        "config/cmtui/themes/ember.toml",
        format!("\u{feff}{}", examples[1].replace('\n', "\r\n")),
    );
    let mut terminal = open_with(&sandbox, &[], &[]).ready();
    assert_eq!(
        colours_of_on(&mut terminal),
        (Color::Rgb(0xff, 0xaf, 0x5f), Color::Rgb(0x20, 0x16, 0x12))
    );
    terminal.sees("f5 configure").press("\x1b[15~").sees("Configured in");
}

#[test]
fn a_mistake_in_the_settings_names_its_line_and_the_defaults_apply() {
    let sandbox = configured(PLAIN);
    sandbox.write("config/cmtui/themes/bad.toml", "version = 1\n[roles]\non = \"gren\"\n");
    sandbox.write("config/cmtui/themes/loop.toml", "inherits = \"loop\"\n");
    let mistakes = [
        ("version = 1\nthem = \"dark\"\n", "config.toml:2: unknown field"),
        ("version = 1\n[keys]\nquit = \"ctl-q\"\n", "config.toml:3: \"ctl-q\" is not a key"),
        ("[keys]\nquit = \"z\"\nexit = \"q\"\n", "config.toml:3: there is no command"),
        ("version = 2\nnovelty = 1\n", "config.toml:1: version 2 is not known"),
        ("theme = \"bad\"\n", "bad.toml:3: \"gren\" is not a colour"),
        ("theme = \"loop\"\n", "loop.toml:1: theme loop inherits from itself"),
    ];
    for (config, message) in mistakes {
        sandbox.write(CONFIG, config);
        let mut terminal = open_with(&sandbox, &[], &[]);
        // The message wraps wherever the length of the scratch path makes it.
        let squeeze = |text: &str| text.split_whitespace().collect::<String>();
        terminal.until(message, |t| {
            let inside: String =
                t.lines().iter().filter_map(|line| line.rsplit('│').nth(1)).collect();
            squeeze(&inside).contains(&squeeze(message))
        });
        terminal.press("\rq").exits(0);
        assert_eq!(sandbox.read(CONFIG), config);
    }
}
