//! The project's targets, and the plugins that its own options switch.

use super::{Cond, Level, Location, OptionId, Value};

/// An index into one model's targets.
pub type TargetId = usize;

/// A library, a program or a custom target that the project defines with some values.
#[derive(Debug, Clone)]
pub struct Target {
    pub name: Value,
    pub location: Location,
    pub built: Cond,
    /// The same, but not where a custom target only stands in for a library or a program.
    pub is_real: Cond,
    /// The project's other targets that it links, each with the condition for that.
    pub links: Vec<(TargetId, Cond)>,
}

/// A part that one or two ordinary options build in, build as a module or leave out.
#[derive(Debug, Clone)]
pub struct OptionPlugin {
    pub name: Value,
    /// Its row is that of the first.
    pub options: Vec<OptionId>,
    /// The values that ask for each level, in the order of [`Level::ALL`].
    pub levels: Vec<(Level, Vec<(OptionId, Value)>)>,
    /// Whether its row offers the levels, in place of the first option's own values.
    pub has_selector: bool,
    /// Where it is built as a module, and where it is built in if not. `None` if that is not known.
    pub built: Option<[Cond; 2]>,
}

impl OptionPlugin {
    /// The level that these values ask for. `is_set` tells whether an option has a value.
    pub fn level(&self, is_set: impl Fn(OptionId, &Value) -> bool) -> Option<Level> {
        let fits = |values: &[(OptionId, Value)]| values.iter().all(|(id, it)| is_set(*id, it));
        self.levels.iter().find(|(_, values)| fits(values)).map(|&(level, _)| level)
    }
}
