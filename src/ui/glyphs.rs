//! The few characters that are not letters. None needs a special font.

use ratatui::symbols::border;

pub struct Glyphs {
    pub cursor: &'static str,
    pub ellipsis: &'static str,
    pub arrow: &'static str,
    pub before: &'static str,
    pub after: &'static str,
    pub above: &'static str,
    pub below: &'static str,
    /// Where a horizontal rule meets the sidebar.
    pub junction: &'static str,
    pub bar: [&'static str; 2],
    pub border: border::Set<'static>,
}

pub const UNICODE: Glyphs = Glyphs {
    cursor: ">",
    ellipsis: "…",
    arrow: "→",
    before: "‹",
    after: "›",
    above: "↑",
    below: "↓",
    junction: "├",
    bar: ["█", "░"],
    border: border::ROUNDED,
};

pub const ASCII: Glyphs = Glyphs {
    cursor: ">",
    ellipsis: "...",
    arrow: "->",
    before: "<",
    after: ">",
    above: "^",
    below: "v",
    junction: "+",
    bar: ["#", "."],
    border: border::Set {
        top_left: "+",
        top_right: "+",
        bottom_left: "+",
        bottom_right: "+",
        vertical_left: "|",
        vertical_right: "|",
        horizontal_top: "-",
        horizontal_bottom: "-",
    },
};

impl Glyphs {
    /// `ascii` is the user's setting. Without one, the locale decides.
    pub fn choose(ascii: Option<bool>) -> &'static Self {
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"]
            .iter()
            .find_map(|name| std::env::var(name).ok().filter(|v| !v.is_empty()));
        let unicode = locale.map_or(cfg!(windows), |locale| {
            locale.to_lowercase().replace('-', "").contains("utf8")
        });
        if ascii.unwrap_or(!unicode) { &ASCII } else { &UNICODE }
    }
}
