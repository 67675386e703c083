//! What an update of the sources has done to the options, before any configure has seen it.

use super::discovery::Discovery;
use crate::model::{OptionId, Origin, Role, SetBy, Value};
use crate::project::Project;
use crate::resolver::Resolution;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum News {
    Appeared,
    /// The new one. The tree keeps the old.
    Default(Value),
    /// The user or a preset has set it, and the project no longer declares or reads it.
    Gone,
}

/// `saved` is the resolution with no edit.
pub fn of(project: &Project, discovery: &Discovery, saved: &Resolution) -> Vec<(OptionId, News)> {
    let model = saved.model();
    let is_updated = project.generated_at().is_some_and(|at| Some(at) < discovery.newest_listfile);
    let own = model.options().filter(|(_, one)| is_updated && matches!(one.role, Role::Project));
    let news = own.filter_map(|(id, option)| {
        let is_offered = option.declared_at.is_some()
            && saved.is_known(id)
            && saved.unavailability(id).is_none();
        let is_read = model.provenance.as_ref().and_then(|all| all.orphans.get(&id));
        let news = match &option.saved {
            None if is_offered => News::Appeared,
            Some(_) if is_read == Some(&false) && !option.set_by().is_default() => News::Gone,
            Some(old)
                if is_offered
                    && old.by == SetBy::Recorded(Origin::Default)
                    && !saved.is_constrained(id) =>
            {
                News::Default(saved.default(id).filter(|new| !option.same(new, &old.value))?)
            }
            _ => return None,
        };
        Some((id, news))
    });
    news.collect()
}
