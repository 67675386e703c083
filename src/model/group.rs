//! Sorting options into panels. Every option is in exactly one.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Model, OptionId, Role, Value};

const PLUGINS: &str = "BUILD_PLUGIN";
const GENERAL: &str = "General";

/// A prefix group is split further once it has this many options and a third of its siblings'.
const CROWDED: usize = 24;
/// Below the top level, pairs would only scatter a long list.
const SMALLEST_SUBGROUP: usize = 3;
const DEEPEST: usize = 4;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Group {
    pub title: Value,
    pub options: Vec<OptionId>,
}

#[derive(Debug, Clone, Default)]
pub struct Groups {
    list: Vec<Group>,
    of_option: Vec<u32>,
}

impl Groups {
    /// Named groups in order, then groups by name prefix, then the fixed panels with CMake's last.
    pub fn of(model: &Model) -> Self {
        let mut named = Named::default();
        let [mut by_prefix, mut policies, mut undeclared, mut packages, mut cmake] =
            [const { Vec::new() }; 5];
        let mut seen = vec![false; model.ids().len()];
        for id in model.placed.iter().copied().chain(model.ids()) {
            if std::mem::replace(&mut seen[id.index()], true) {
                continue;
            }
            let option = model.option(id);
            match (&option.group, &option.role) {
                _ if option.name.starts_with("BUILD_PLUGIN_") => named.add(&PLUGINS.into(), id),
                (Some(title), _) => named.add(title, id),
                (None, Role::Project | Role::Plugin(_)) => by_prefix.push(id),
                (None, Role::Policy) => policies.push(id),
                (None, Role::Undeclared) => undeclared.push(id),
                (None, Role::Package(_)) => packages.push(id),
                (None, Role::CMake) => cmake.push(id),
            }
        }
        for options in [&mut by_prefix, &mut policies, &mut undeclared, &mut cmake] {
            options.sort_by_key(|&id| model.name(id));
        }
        packages.sort_by_cached_key(|&id| {
            (model.option(id).package().map(|name| name.to_ascii_uppercase()), model.name(id))
        });
        let fixed = [
            ("Policies", policies),
            ("Undeclared", undeclared),
            ("Packages", packages),
            ("CMake", cmake),
        ];
        let fixed = fixed.map(|(title, options)| Group { title: title.into(), options });
        for group in prefix_groups(model, by_prefix).into_iter().chain(fixed) {
            named.extend(group);
        }
        let mut of_option = vec![0; seen.len()];
        for (index, group) in named.list.iter().enumerate() {
            group.options.iter().for_each(|id| of_option[id.index()] = index as u32);
        }
        Self { list: named.list, of_option }
    }

    pub fn all(&self) -> &[Group] {
        &self.list
    }

    pub fn containing(&self, option: OptionId) -> &Group {
        &self.list[self.of_option[option.index()] as usize]
    }
}

/// Groups in order of first appearance, one for each title.
#[derive(Default)]
struct Named {
    list: Vec<Group>,
    by_title: FxHashMap<Value, usize>,
}

impl Named {
    fn options(&mut self, title: &Value) -> &mut Vec<OptionId> {
        let index = *self.by_title.entry(title.clone()).or_insert(self.list.len());
        if index == self.list.len() {
            self.list.push(Group { title: title.clone(), options: Vec::new() });
        }
        &mut self.list[index].options
    }

    fn add(&mut self, title: &Value, option: OptionId) {
        self.options(title).push(option);
    }

    fn extend(&mut self, group: Group) {
        if !group.options.is_empty() {
            self.options(&group.title).extend(group.options);
        }
    }
}

fn prefix_groups(model: &Model, options: Vec<OptionId>) -> Vec<Group> {
    let mut groups = Vec::new();
    let mut rest = split(model, options, 0, &mut groups);
    if is_lonely(model, &rest) {
        let visible = |group: &Group| shown(model, &group.options);
        let company =
            (0..groups.len()).min_by_key(|&i| (visible(&groups[i]) == 0, groups[i].options.len()));
        rest.extend(company.into_iter().flat_map(|index| groups.remove(index).options));
        rest.sort_by_key(|&id| model.name(id));
    }
    groups.insert(0, Group { title: GENERAL.into(), options: rest });
    groups
}

/// Makes groups of the options that share word number `depth`, and returns the others.
fn split(
    model: &Model,
    options: Vec<OptionId>,
    depth: usize,
    groups: &mut Vec<Group>,
) -> Vec<OptionId> {
    let siblings = options.len();
    let mut by_word: BTreeMap<String, Vec<OptionId>> = BTreeMap::new();
    let word = |id: OptionId| model.name(id).split('_').nth(depth).unwrap_or_default();
    for run in options.chunk_by(|&a, &b| word(a) == word(b)) {
        by_word.entry(word(run[0]).to_ascii_uppercase()).or_default().extend(run);
    }
    let smallest = if depth == 0 { 2 } else { SMALLEST_SUBGROUP };
    let mut rest = Vec::new();
    for (word, members) in by_word {
        if word.is_empty() || members.len() < smallest || is_lonely(model, &members) {
            rest.extend(members);
            continue;
        }
        let (position, title) = (groups.len(), shared_prefix(model, &members));
        let nearly_all = members.len() * 5 >= siblings * 4 && members.len() >= CROWDED / 2;
        let crowded = members.len() >= CROWDED && members.len() * 3 >= siblings;
        let mut own = members;
        if (nearly_all || crowded) && depth < DEEPEST {
            own = split(model, own, depth + 1, groups);
        }
        if is_lonely(model, &own) {
            rest.extend(own);
        } else {
            groups.insert(position, Group { title, options: own });
        }
    }
    groups.retain(|group| !group.options.is_empty());
    rest.sort_by_key(|&id| model.name(id));
    rest
}

fn shown(model: &Model, options: &[OptionId]) -> usize {
    options.iter().filter(|&&id| !model.option(id).advanced).take(2).count()
}

/// Whether a panel of these options would hold just one, with advanced ones shown or hidden.
fn is_lonely(model: &Model, options: &[OptionId]) -> bool {
    options.len() == 1 || shown(model, options) == 1
}

/// The whole words with which all the names begin.
fn shared_prefix(model: &Model, options: &[OptionId]) -> Value {
    let mut words: Vec<&str> = model.name(options[0]).split('_').collect();
    for &id in &options[1..] {
        let other = model.name(id).split('_');
        words.truncate(
            words.iter().zip(other).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count(),
        );
    }
    words.join("_").into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::ValueType;

    fn model_of(names: &str) -> Model {
        let mut model = Model::default();
        for name in names.split_whitespace() {
            let id = model.ensure(name.trim_end_matches('*'), ValueType::Bool);
            model.option_mut(id).advanced = name.ends_with('*');
        }
        model
    }

    fn sizes(model: &Model) -> String {
        let groups = Groups::of(model);
        let sizes: Vec<_> =
            groups.all().iter().map(|g| format!("{}:{}", g.title, g.options.len())).collect();
        sizes.join(" ")
    }

    fn family(prefix: &str, count: usize) -> String {
        (0..count).map(|index| format!("{prefix}_X{index} ")).collect()
    }

    #[test]
    fn options_group_by_their_first_word_and_strays_share_a_panel() {
        let model = model_of("USE_A USE_B gtest_x GTEST_Y ODD OTHER_ONE BUILD_PLUGIN_X");
        assert_eq!(sizes(&model), "BUILD_PLUGIN:1 General:2 GTEST:2 USE:2");
    }

    #[test]
    fn a_prefix_that_holds_nearly_everything_is_split() {
        let names = family("P_WITH", 8) + &family("P_ROLE", 5) + "P_ONE P_TWO A B";
        assert_eq!(sizes(&model_of(&names)), "General:2 P:2 P_ROLE:5 P_WITH:8");
    }

    #[test]
    fn a_single_stray_joins_the_smallest_group() {
        assert_eq!(sizes(&model_of("A_1 A_2 A_3 B_1 B_2 ODD")), "General:3 A:3");
    }

    #[test]
    fn a_group_does_not_shrink_to_one_when_advanced_options_are_hidden() {
        assert_eq!(sizes(&model_of("A_1 A_2* B_1 B_2 C_1* C_2* ODD")), "General:3 B:2 C:2");
    }

    #[test]
    fn named_groups_come_first_in_their_own_order() {
        let mut model = model_of("A_1 A_2 M N Y Z CMAKE_X");
        for (name, title) in [("Z", "Last"), ("Y", "Last"), ("M", "First"), ("N", "First")] {
            model.place(model.find(name).unwrap(), title.into());
        }
        model.option_mut(model.find("CMAKE_X").unwrap()).role = Role::CMake;
        assert_eq!(sizes(&model), "Last:2 First:2 A:2 CMake:1");
        assert_eq!(model.name(Groups::of(&model).all()[0].options[0]), "Z");
    }
}
