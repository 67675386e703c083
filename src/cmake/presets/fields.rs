//! The names of the files, the kinds of preset, and reading the fields of one.

pub const PROJECT_FILE: &str = "CMakePresets.json";
pub const USER_FILE: &str = "CMakeUserPresets.json";
pub const NEWEST_SCHEMA: u32 = 13;

/// The fields of one preset.
pub type Fields = serde_json::Map<String, serde_json::Value>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Configure,
    Build,
    Test,
    Package,
    Workflow,
}

impl Kind {
    pub const ALL: [Self; 5] =
        [Self::Configure, Self::Build, Self::Test, Self::Package, Self::Workflow];

    pub fn name(self) -> &'static str {
        ["configure", "build", "test", "package", "workflow"][self as usize]
    }
}

/// A string field. CMake takes an empty one as absent.
pub fn text<'a>(fields: &'a Fields, key: &str) -> Option<&'a str> {
    fields.get(key)?.as_str().filter(|text| !text.is_empty())
}

/// A field that may be one string or a list of them.
pub fn texts<'a>(fields: &'a Fields, key: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    let items = fields.get(key).map_or(&[][..], |value| match value.as_array() {
        Some(items) => items,
        None => std::slice::from_ref(value),
    });
    items.iter().filter_map(serde_json::Value::as_str)
}

/// The members of an object field.
pub fn members<'a>(
    fields: &'a Fields,
    key: &str,
) -> impl Iterator<Item = (&'a String, &'a serde_json::Value)> + use<'a> {
    fields.get(key).and_then(serde_json::Value::as_object).into_iter().flatten()
}
