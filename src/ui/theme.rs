//! Themes: a style for each role, from TOML with a palette and inheritance.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use include_dir::{Dir, include_dir};
use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;
use toml::Spanned;

use super::colour;
use crate::app::config;
use crate::files;

const VERSION: u32 = 1;
static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/themes");

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// The base of every other role.
    Text,
    Dim,
    Border,
    Header,
    Title,
    Heading,
    Key,
    /// The whole of the selected row.
    Cursor,
    /// The selected row's name, and the open group.
    Focus,
    On,
    Off,
    String,
    Path,
    Choice,
    Edited,
    Constrained,
    Conflict,
    Possible,
    New,
    Success,
}

impl Role {
    pub fn of_name(is_selected: bool) -> Self {
        if is_selected { Self::Focus } else { Self::Text }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Theme([Style; Role::Success as usize + 1]);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<u32>,
    inherits: Option<Spanned<String>>,
    #[serde(default)]
    palette: BTreeMap<String, Spanned<String>>,
    #[serde(default)]
    roles: BTreeMap<Role, Spanned<Spec>>,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "a colour, or a table of fg, bg, bold, dim, italic, underlined and reversed"
)]
enum Spec {
    Colour(String),
    Full(Full),
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Full {
    fg: Option<String>,
    bg: Option<String>,
    bold: bool,
    dim: bool,
    italic: bool,
    underlined: bool,
    reversed: bool,
}

/// One file of a chain of inheritance.
struct Layer {
    path: PathBuf,
    text: String,
    file: File,
}

impl Layer {
    /// A user's theme comes before a built-in one of its name, except as its own ancestor.
    fn read(name: &str, descendants: &[Layer]) -> Result<Self> {
        let is_file = name.ends_with(".toml") || name.contains(std::path::is_separator);
        let beside =
            descendants.last().and_then(|child| child.path.parent()).unwrap_or(Path::new(""));
        let own = if is_file {
            Some(beside.join(name))
        } else {
            user_directory().map(|dir| dir.join(format!("{name}.toml")))
        };
        let is_new = |path: &PathBuf| {
            descendants
                .iter()
                .all(|layer| !files::same_file(&layer.path, path) && layer.path != *path)
        };
        let cyclic = own.as_ref().is_some_and(|path| !is_new(path));
        let own = own
            .filter(is_new)
            .map(|path| anyhow::Ok(files::read_text(&path)?.map(|text| (path, text))));
        let built_in = || {
            let file = BUILT_IN.get_file(format!("{name}.toml"))?;
            Some((PathBuf::from(format!("<built-in {name}>")), file.contents_utf8()?.to_owned()))
        };
        let found = own.transpose()?.flatten().or_else(built_in).filter(|(path, _)| is_new(path));
        ensure!(found.is_some() || !cyclic, "theme {name} inherits from itself");
        let (path, text) = found.with_context(|| {
            format!("there is no theme {name}; there are {}", Theme::names().join(", "))
        })?;
        Ok(Self { file: files::parse_versioned_toml(&path, &text, VERSION)?, path, text })
    }

    fn place<T>(&self, item: &Spanned<T>) -> String {
        format!(
            "{}:{}",
            self.path.display(),
            files::line_at(self.text.as_bytes(), item.span().start)
        )
    }
}

fn user_directory() -> Option<PathBuf> {
    Some(config::directory()?.join("themes"))
}

fn not_a_colour(place: &str, text: &str) -> anyhow::Error {
    anyhow!(
        "{place}: \"{text}\" is not a colour; colours look like red, bright-red, 208 or #ff8800"
    )
}

impl Theme {
    /// The built-in themes and the user's own.
    pub fn names() -> Vec<String> {
        let own =
            user_directory().and_then(|dir| dir.read_dir().ok()).into_iter().flatten().flatten();
        let paths = BUILT_IN
            .files()
            .map(|file| file.path().to_owned())
            .chain(own.map(|entry| entry.path()));
        let themes =
            paths.filter(|path| path.extension().is_some_and(|extension| extension == "toml"));
        let mut names: Vec<String> =
            themes.filter_map(|path| Some(path.file_stem()?.to_str()?.to_owned())).collect();
        names.sort_by_key(|name| (name != "default", name.clone()));
        names.dedup();
        names
    }

    /// `name` is a theme's name or a file.
    pub fn load(name: &str) -> Result<Self> {
        let mut layers = vec![Layer::read(name, &[])?];
        while let Some((child, parent)) =
            layers.last().and_then(|l| Some((l, l.file.inherits.as_ref()?)))
        {
            let layer =
                Layer::read(parent.get_ref(), &layers).with_context(|| child.place(parent))?;
            layers.push(layer);
        }
        // The palettes merge first, so that a child recolours the roles that it inherits.
        let mut palette = BTreeMap::new();
        for layer in layers.iter().rev() {
            for (name, text) in &layer.file.palette {
                let colour = colour::parse(text.get_ref());
                palette.insert(
                    name.as_str(),
                    colour.ok_or_else(|| not_a_colour(&layer.place(text), text.get_ref()))?,
                );
            }
        }
        let mut theme = Self::default();
        for layer in layers.iter().rev() {
            for (&role, spec) in &layer.file.roles {
                theme.0[role as usize] = style(spec.get_ref(), &palette)
                    .map_err(|text| not_a_colour(&layer.place(spec), &text))?;
            }
        }
        Ok(theme)
    }

    /// Applies `CCMAKE_COLORS`, and `COLORTERM`'s word on true colour.
    pub fn suit_environment(mut self) -> Self {
        let ccmake =
            std::env::var("CCMAKE_COLORS").ok().filter(|_| !no_color()).unwrap_or_default();
        let roles = [
            ("s", Role::String),
            ("p", Role::Path),
            ("c", Role::Choice),
            ("y", Role::On),
            ("n", Role::Off),
        ];
        for (key, number) in ccmake.split(':').filter_map(|pair| pair.split_once('=')) {
            if let (Some(&(_, role)), Ok(number)) =
                (roles.iter().find(|(known, _)| *known == key), number.parse())
            {
                self.0[role as usize].fg = Some(Color::Indexed(number));
            }
        }
        let true_colour =
            std::env::var("COLORTERM").is_ok_and(|word| word == "truecolor" || word == "24bit");
        for style in self.0.iter_mut().filter(|_| !true_colour && !cfg!(windows)) {
            (style.fg, style.bg) = (style.fg.map(colour::to_256), style.bg.map(colour::to_256));
        }
        self
    }

    pub fn style(&self, role: Role) -> Style {
        self.0[role as usize]
    }
}

pub fn no_color() -> bool {
    std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
}

/// The error is the text that is no colour.
fn style(spec: &Spec, palette: &BTreeMap<&str, Color>) -> Result<Style, String> {
    let full = match spec {
        Spec::Colour(fg) => Full { fg: Some(fg.clone()), ..Full::default() },
        Spec::Full(full) => full.clone(),
    };
    let look_up = |text: String| {
        palette.get(text.as_str()).copied().or_else(|| colour::parse(&text)).ok_or(text)
    };
    let flags = [
        (full.bold, Modifier::BOLD),
        (full.dim, Modifier::DIM),
        (full.italic, Modifier::ITALIC),
        (full.underlined, Modifier::UNDERLINED),
        (full.reversed, Modifier::REVERSED),
    ];
    let add_modifier = flags.into_iter().filter_map(|(on, flag)| on.then_some(flag)).collect();
    let (fg, bg) = (full.fg.map(look_up).transpose()?, full.bg.map(look_up).transpose()?);
    Ok(Style { fg, bg, add_modifier, ..Style::default() })
}
