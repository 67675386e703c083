//! Plugins of the CMake module: levels, and what a level builds.

use super::Value;

/// The value of `BUILD_PLUGIN_<NAME>`: a ceiling on how tightly the plugin is integrated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    No,
    Dynamic,
    Static,
}

impl Level {
    /// In the order that selectors show them.
    pub const ALL: [Self; 3] = [Self::Static, Self::Dynamic, Self::No];

    pub fn parse(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|level| level.as_str() == text)
    }

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Static => "STATIC",
            Self::Dynamic => "DYNAMIC",
            Self::No => "NO",
        }
    }
}

/// The ways in which a plugin can be built.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Linkage {
    StaticOnly,
    DynamicOnly,
    Both,
}

impl Linkage {
    /// The lowest level at which a plugin is built.
    pub fn lowest(self) -> Level {
        if self == Self::StaticOnly { Level::Static } else { Level::Dynamic }
    }

    /// How a plugin is built under the ceiling `level`.
    pub fn built(self, level: Level) -> Level {
        match (self, level) {
            (Self::StaticOnly, Level::Dynamic) => Level::No,
            (Self::DynamicOnly, Level::Static) => Level::Dynamic,
            _ => level,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Plugin {
    pub name: Value,
    /// It has `DEFAULT NO`.
    pub is_off_by_default: bool,
    pub linkage: Linkage,
    pub categories: Vec<Value>,
    /// Why the last configure removed it, if it did.
    pub removed: Option<String>,
    /// Whether a configure has looked for its libraries.
    pub searched: bool,
}

impl Plugin {
    /// What happens to the plugin at `level`, in words.
    pub fn outcome(&self, level: Level) -> String {
        match (&self.removed, self.linkage.built(level), level) {
            (Some(reason), Level::Static | Level::Dynamic, _) => {
                return format!("removed: {reason}");
            }
            (_, Level::Static, _) => "built statically",
            (_, Level::Dynamic, Level::Static) => "built dynamically: has no static build",
            (_, Level::Dynamic, _) => "built dynamically",
            (_, Level::No, Level::Dynamic) => "not built: has no dynamic build",
            (_, Level::No, _) => "not built",
        }
        .to_owned()
    }
}

/// The words by which a `PLUGINS` list can name one plugin: its name and its categories.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Selector {
    pub words: Vec<Value>,
    /// Whether `ALL` selects it. `-ALL` deselects every plugin.
    pub in_all: bool,
}

impl Selector {
    /// Later items win, and an item that starts with `-` deselects.
    pub fn is_selected_by(&self, list: &str) -> bool {
        list.rsplit(';')
            .map(str::trim_ascii)
            .find_map(|item| {
                let word = item.strip_prefix('-').unwrap_or(item);
                let selects = word.len() == item.len();
                let by_all = word.eq_ignore_ascii_case("ALL") && (self.in_all || !selects);
                let names = |known: &Value| known.eq_ignore_ascii_case(word);
                (by_all || self.words.iter().any(names)).then_some(selects)
            })
            .unwrap_or(false)
    }
}
