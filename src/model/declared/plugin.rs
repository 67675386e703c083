//! `cmtui_add_plugin`.

use rustc_hash::FxHashMap;

use super::{OptionDecl, Requirement, join, strict_entry};
use crate::model::{
    Cond, Level, Linkage, Location, Model, OptionId, PLUGIN_GROUP, Plugin, Role, Stage, Test,
    Value, ValueType,
};

pub const LEVEL_PREFIX: &str = "BUILD_PLUGIN_";
pub const SELECTION: &str = "PLUGINS";

const LIST_KEYWORDS: [&str; 16] = [
    "SOURCES",
    "CATEGORIES",
    "DEPENDS",
    "REQUIRES",
    "LINK_LIBRARIES",
    "INCLUDE_DIRECTORIES",
    "COMPILE_DEFINITIONS",
    "TEST_SOURCES",
    "STATIC_SOURCES",
    "STATIC_LINK_LIBRARIES",
    "STATIC_INCLUDE_DIRECTORIES",
    "STATIC_COMPILE_DEFINITIONS",
    "DYNAMIC_SOURCES",
    "DYNAMIC_LINK_LIBRARIES",
    "DYNAMIC_INCLUDE_DIRECTORIES",
    "DYNAMIC_COMPILE_DEFINITIONS",
];

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PluginDecl {
    pub name: Value,
    /// What follows `BUILD_PLUGIN_`: the name in upper case, after the project's label if another
    /// project has that name already.
    pub key: Value,
    /// The label of its project.
    pub project: Value,
    /// The entry that selects its project's plugins.
    pub selection: Value,
    pub help: Option<Value>,
    pub linkage: Linkage,
    pub default: Option<Level>,
    pub mandatory: bool,
    /// CATEGORIES, and then the [`readme_categories`].
    pub categories: Vec<Value>,
    pub depends: Vec<Value>,
    /// Those of `depends` that were already built or passed over, and so cannot be raised.
    pub late_depends: Vec<Value>,
    /// A configure has gone on to its end, so a dependency that is not known does not exist.
    pub others_known: bool,
    pub requires: Vec<Requirement>,
    /// A normal variable named like the level's entry at the call, which replaces the default.
    pub set_before: Option<Value>,
    /// Whether a configure has looked for its libraries.
    pub searched: bool,
    pub removal: Option<Removal>,
    pub location: Option<Location>,
}

/// A call of `cmtui_remove_plugin`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Removal {
    pub reason: Value,
    /// It came before the level was resolved, so the plugin requires nothing of others.
    pub early: bool,
}

impl PluginDecl {
    /// `None` for arguments that the module refuses.
    pub fn from_arguments(arguments: &[Value]) -> Option<Self> {
        let (name, rest) = arguments.split_first()?;
        let mut plugin = Self {
            name: name.clone(),
            key: name.to_ascii_uppercase().into(),
            project: Value::default(),
            selection: SELECTION.into(),
            help: None,
            linkage: Linkage::Both,
            default: None,
            mandatory: false,
            categories: Vec::new(),
            depends: Vec::new(),
            late_depends: Vec::new(),
            others_known: false,
            requires: Vec::new(),
            set_before: None,
            searched: false,
            removal: None,
            location: None,
        };
        let (mut words, mut list) = (rest.iter(), None);
        while let Some(word) = words.next() {
            let items = word.split(';').filter(|item| !item.is_empty()).map(Value::from);
            match (&**word, list) {
                ("HELP", _) => (plugin.help, list) = (Some(words.next()?.clone()), None),
                ("DEFAULT", _) => {
                    (plugin.default, list) = (Some(Level::parse(words.next()?)?), None)
                }
                ("STATIC_ONLY", _) => (plugin.linkage, list) = (Linkage::StaticOnly, None),
                ("DYNAMIC_ONLY", _) => (plugin.linkage, list) = (Linkage::DynamicOnly, None),
                ("MANDATORY", _) => (plugin.mandatory, list) = (true, None),
                ("ADD_TEST", _) => list = None,
                (keyword, _) if LIST_KEYWORDS.contains(&keyword) => list = Some(keyword),
                (_, Some("CATEGORIES")) => plugin.categories.extend(items),
                (_, Some("DEPENDS")) => plugin.depends.extend(items),
                (_, Some("REQUIRES")) => {
                    plugin.requires.push(Requirement::new(word, words.next()?))
                }
                (_, Some(_)) => {}
                (_, None) => return None,
            }
        }
        Some(plugin)
    }

    /// The cache entry of its level.
    pub fn entry(&self) -> String {
        level_entry(&self.key)
    }

    /// The entry that would be its level, if another project has that.
    pub fn shared_entry(&self) -> Option<String> {
        (!self.key.eq_ignore_ascii_case(&self.name)).then(|| level_entry(&self.name))
    }

    /// The declaration of its project's selection, which the module makes unless the project has.
    pub fn selection_option(&self) -> OptionDecl {
        OptionDecl {
            name: self.selection.clone(),
            kind: ValueType::String,
            choices: Vec::new(),
            help: "Plugins to build, by name or category: ALL;-EXPERIMENTAL;yaml. Later items win."
                .into(),
            default: Some("ALL".into()),
            advanced: false,
            requires: Vec::new(),
            validate: None,
            group: Some(PLUGIN_GROUP.into()),
            set_before: None,
            root: None,
            failure: None,
            location: None,
        }
    }

    /// The condition that it is built in one of these `ways`. `id` is its level.
    pub(super) fn is_built(&self, model: &mut Model, id: OptionId, ways: &[Level]) -> Cond {
        let levels =
            Level::ALL.into_iter().filter(|&level| ways.contains(&self.linkage.built(level)));
        let tests: Vec<Cond> = levels
            .map(|level| model.graph.test(id, Stage::Required, Test::Equals(level.as_str().into())))
            .collect();
        model.graph.any(tests)
    }

    pub(super) fn add_to(&self, model: &mut Model) -> OptionId {
        let id = strict_entry(model, &self.entry(), ValueType::String);
        let mut categories: Vec<Value> = Vec::new();
        for word in &self.categories {
            if !categories.iter().any(|known| known.eq_ignore_ascii_case(word)) {
                categories.push(word.clone());
            }
        }
        let def = model.option_mut(id);
        def.help = self
            .help
            .clone()
            .unwrap_or_else(|| format!("How to build the plugin {}.", self.name).into());
        def.choices = Level::ALL.map(|level| level.as_str().into()).to_vec();
        def.declared_at = self.location.clone();
        def.role = Role::Plugin(Box::new(Plugin {
            name: self.name.clone(),
            is_off_by_default: self.default == Some(Level::No),
            linkage: self.linkage,
            categories,
            removed: self.removal.as_ref().map(|removal| removal.reason.to_string()),
            searched: self.searched,
        }));
        if !self.depends.is_empty() {
            def.notes.push(format!("Depends on {}.", join(&self.depends, ", ")));
        }
        if self.mandatory {
            def.notes.push("Mandatory: it must be built.".to_owned());
        }
        model.place(id, PLUGIN_GROUP.into());
        id
    }
}

/// The cache entry of the level of the plugin with this name.
pub fn level_entry(plugin: &str) -> String {
    format!("{LEVEL_PREFIX}{}", plugin.to_ascii_uppercase())
}

/// Finds the plugins that DEPENDS names.
pub(super) struct Siblings<'a>(FxHashMap<(&'a str, String), &'a PluginDecl>);

impl<'a> Siblings<'a> {
    pub fn of(plugins: &[(OptionId, &'a PluginDecl)]) -> Self {
        let key = |plugin: &'a PluginDecl| (&*plugin.project, plugin.name.to_ascii_uppercase());
        Self(plugins.iter().map(|&(_, plugin)| (key(plugin), plugin)).collect())
    }

    /// The level of the plugin `name` in the project of `dependent`, or else in any project.
    pub fn entry(&self, dependent: &PluginDecl, name: &str) -> String {
        let own = self.0.get(&(&*dependent.project, name.to_ascii_uppercase()));
        own.map_or_else(|| level_entry(name), |plugin| plugin.entry())
    }
}

/// The words on the `- infos/provides =` and `- infos/status =` lines of a plugin's README.md.
pub fn readme_categories(readme: &str) -> Vec<Value> {
    let listed = readme.trim_start_matches('\u{feff}').lines().filter_map(|line| {
        let (key, words) = line.trim_start().strip_prefix('-')?.split_once('=')?;
        ["infos/provides", "infos/status"].contains(&key.trim()).then_some(words)
    });
    let words = listed.flat_map(|words| words.split([' ', '\t', '\r', ',', ';']));
    // `storage/ini` is in the category `storage` as well.
    let words = words.flat_map(|word| [word, word.split_once('/').unwrap_or_default().0]);
    words.filter(|word| !word.is_empty()).map(Value::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn categories_come_from_two_lines_of_a_readme() {
        let readme =
            "\u{feff}- infos/provides = storage  text\r\n- infos/needs = x\n-\tinfos/status=beta\n";
        assert_eq!(join(&readme_categories(readme), "|"), "storage|text|beta");
    }

    #[test]
    fn lists_may_be_quoted_and_help_may_be_a_keyword() {
        let call = "p SOURCES a.c HELP DEPENDS DEPENDS q;r REQUIRES A x;y STATIC_ONLY DEFAULT NO";
        let arguments: Vec<Value> = call.split(' ').map(Value::from).collect();
        let plugin = PluginDecl::from_arguments(&arguments).unwrap();
        assert_eq!(
            (plugin.help.as_deref(), &*join(&plugin.depends, "|")),
            (Some("DEPENDS"), "q|r")
        );
        assert_eq!(&*plugin.requires[0].value, "x;y");
        assert_eq!((plugin.linkage, plugin.default), (Linkage::StaticOnly, Some(Level::No)));
    }
}
