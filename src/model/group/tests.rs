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
    let sizes = groups.all().iter().map(|group| format!("{}:{}", group.title, group.options.len()));
    sizes.collect::<Vec<_>>().join(" ")
}

fn family(pattern: &str, count: usize) -> String {
    (0..count).map(|index| pattern.replace('#', &format!("X{index:02}")) + " ").collect()
}

/// The sub-headings of all the names, as one panel.
fn headings(names: &str) -> String {
    let model = model_of(names);
    let all = sections::sections(&model, &model.ids().collect::<Vec<_>>());
    let sizes = all.iter().map(|one| format!("{}:{}", one.title, one.options.len()));
    sizes.collect::<Vec<_>>().join(", ")
}

#[test]
fn a_few_options_share_a_panel_unless_their_prefixes_leave_none_over() {
    assert_eq!(sizes(&model_of("USE_A USE_B ODD BUILD_PLUGIN_X")), "BUILD_PLUGIN:1 General:3");
    assert_eq!(sizes(&model_of("USE_A USE_B NET_A NET_B")), "NET:2 USE:2");
}

#[test]
fn without_structure_a_prefix_that_holds_most_is_split_and_leftovers_come_last() {
    let names = family("P_WITH_#", 30) + &family("P_ROLE_#", 12) + "P_ONE P_TWO A B";
    assert_eq!(sizes(&model_of(&names)), "P_ROLE:12 P_WITH:30 P:2 General:2");
}

#[test]
fn no_panel_shrinks_to_one_row_when_advanced_options_are_hidden() {
    let names = family("A_#", 20) + &family("B_#*", 9) + "B_SHOWN ODD";
    assert_eq!(sizes(&model_of(&names)), "A:20 General:11");
    assert_eq!(sizes(&model_of(&(family("A_#", 20) + "ODD"))), "A:21");
}

#[test]
fn named_groups_come_first_in_their_own_order() {
    let mut model = model_of("A_1 A_2 M N Y Z CMAKE_X");
    for (name, title) in [("Z", "Last"), ("Y", "Last"), ("M", "First"), ("N", "First")] {
        model.place(model.find(name).unwrap(), title.into());
    }
    model.option_mut(model.find("CMAKE_X").unwrap()).role = Role::CMake;
    assert_eq!(sizes(&model), "Last:2 First:2 General:2 CMake:1");
    assert_eq!(model.name(Groups::of(&model).all()[0].options[0]), "Z");
}

#[test]
fn a_long_list_is_divided_by_prefix_by_suffix_or_into_runs() {
    let by_prefix = family("P_NET_#", 25) + &family("P_GUI_#", 20) + "P_ODD";
    assert_eq!(headings(&by_prefix), "P_NET_*:25, P_GUI_*:20, Other:1");
    let by_suffix = family("IO_# IO_#_READER IO_#_WRITER", 20);
    assert_eq!(headings(&by_suffix), "IO_*:20, *_READER:20, *_WRITER:20");
    assert_eq!(headings(&family("#", 50)), "X00 to X24:25, X25 to X49:25");
    assert_eq!(headings(&family("#", 35)), ":35");
}
