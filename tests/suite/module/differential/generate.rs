//! Seeded random projects, and requests for them.

use std::fmt::Write;

use crate::module::project::UNTESTED_C;
pub use crate::support::Random;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Bool,
    Enum,
    Text,
    Path,
    Plugin,
}

impl Kind {
    fn value(self, random: &mut Random) -> &'static str {
        random.pick(match self {
            Self::Bool => &["ON", "ON", "OFF", "yes", "0"],
            Self::Enum => &["lo", "mid", "hi"],
            Self::Text => &["", "a;b", "two words"],
            Self::Path => &["x", "y/../x/", "/z"],
            Self::Plugin => &["STATIC", "DYNAMIC", "NO"],
        })
    }
}

/// Options and plugins, where one mostly constrains only those after it.
pub struct Case {
    kinds: Vec<Kind>,
    pub fixture: String,
    /// The entries that select plugins, and what may stand before a plugin's name in its level.
    selections: &'static [&'static str],
    prefixes: &'static [&'static str],
    policies: usize,
}

impl Case {
    pub fn new(random: &mut Random) -> Self {
        use Kind::{Bool, Enum, Path, Plugin, Text};
        let all = [Bool, Bool, Bool, Enum, Enum, Text, Path, Plugin, Plugin, Plugin, Plugin];
        let choices = if random.one_in(3) { &all[..7] } else { &all };
        let kinds = (0..3 + random.below(7)).map(|_| random.pick(choices)).collect();
        let mut case = Self {
            kinds,
            fixture: String::new(),
            selections: &["PLUGINS"],
            prefixes: &[""],
            policies: random.below(5).saturating_sub(2),
        };
        let phased = !random.one_in(4);
        let (mut statements, mut files) = (Vec::new(), String::new());
        for index in 0..case.kinds.len() {
            match case.kinds[index] {
                Plugin if phased => {
                    let definition = case.plugin(index, random, true);
                    write!(
                        files,
                        "#- plugins/d{}{index}/CMakeLists.txt\n{definition}",
                        random.below(9)
                    )
                    .unwrap();
                }
                // In this order, since a plugin made at once cannot be raised later.
                Plugin => statements.push(case.plugin(index, random, false)),
                _ => statements
                    .insert(random.below(statements.len() + 1), case.option(index, random)),
            }
        }
        if !files.is_empty() {
            let place = statements.len().saturating_sub(random.below(2));
            statements.insert(place, "cmtui_add_plugins(plugins)\n".to_owned());
        }
        for index in 0..case.policies {
            statements.insert(random.below(statements.len() + 1), policy(index, random));
        }
        case.lay_out(&statements, &files, random);
        case
    }

    /// Puts all in one project, or some or all in a subproject, which may be added twice.
    fn lay_out(&mut self, statements: &[String], files: &str, random: &mut Random) {
        let layout = random.below(5);
        if layout > 2 {
            self.fixture = statements.concat() + files;
            return;
        }
        let (outer, inner) =
            statements.split_at(if layout == 0 { statements.len() / 2 } else { 0 });
        let phases_inside = inner.iter().any(|text| text.starts_with("cmtui_add_plugins"));
        let files = files.replace("#- ", if phases_inside { "#- sub/" } else { "#- " });
        let again = if layout == 1 { "add_subdirectory(sub again)\n" } else { "" };
        self.selections = &["PLUGINS", "SUB_PLUGINS", "SUB_PLUGINS"];
        if layout == 1 {
            (self.selections, self.prefixes) = (&["SUB_PLUGINS", "SUB_2_PLUGINS"], &["", "SUB_2_"]);
        }
        self.fixture = format!(
            "{UNTESTED_C}\n{}add_subdirectory(sub)\n{again}#- sub/CMakeLists.txt\n\
             project(sub NONE)\ninclude(../cmake/Cmtui.cmake)\n{}{files}",
            outer.concat(),
            inner.concat()
        );
    }

    fn name(&self, index: usize) -> String {
        match self.kinds[index] {
            Kind::Plugin => format!("BUILD_PLUGIN_P{index}"),
            _ => format!("O{index}"),
        }
    }

    /// Up to `most` others for `index` to constrain. A rare one lies before it, and may close a cycle.
    fn targets(&self, index: usize, most: usize, random: &mut Random) -> Vec<usize> {
        let count = self.kinds.len();
        let target = |random: &mut Random| match random.one_in(30) {
            true => Some(random.below(count)),
            false => (index + 1 < count).then(|| index + 1 + random.below(count - index - 1)),
        };
        (0..random.below(most + 1)).filter_map(|_| target(random)).collect()
    }

    fn requirements(&self, index: usize, most: usize, random: &mut Random) -> String {
        let targets = self.targets(index, most, random).into_iter();
        let requirement = |on: usize| {
            // Mostly the same value for one option, or nearly every case would be a conflict.
            let usual = self.kinds[on].value(&mut Random((on + self.kinds.len()) as u64));
            let value = if random.one_in(3) { self.kinds[on].value(random) } else { usual };
            format!(" {} \"{value}\"", self.name(on))
        };
        targets.map(requirement).collect()
    }

    fn option(&self, index: usize, random: &mut Random) -> String {
        let kind = self.kinds[index];
        let typed = match kind {
            Kind::Enum => "ENUM lo mid hi",
            Kind::Text => "STRING",
            Kind::Path => "PATH",
            _ => "",
        };
        let mut text = format!("cmtui_option(O{index} {typed} help");
        if random.one_in(2) {
            write!(text, " DEFAULT \"{}\"", kind.value(random)).unwrap();
        }
        text += " REQUIRES";
        if kind == Kind::Bool {
            text += &self.requirements(index, 2, random);
        }
        for _ in 0..usize::from(kind != Kind::Bool) + random.below(2) {
            write!(text, " IF \"{}\"{}", kind.value(random), self.requirements(index, 2, random))
                .unwrap();
        }
        let read = if random.one_in(12) {
            format!("set(copy \"${{O{index}}}\")\n")
        } else {
            String::new()
        };
        format!("{text})\n{read}")
    }

    fn plugin(&self, index: usize, random: &mut Random, phased: bool) -> String {
        let mut text = format!("cmtui_add_plugin(p{index} SOURCES ${{CMAKE_SOURCE_DIR}}/empty.c");
        text += random.pick(&["", "", "", " STATIC_ONLY", " DYNAMIC_ONLY", " DYNAMIC_ONLY"]);
        text += random.pick(&[
            "",
            "",
            " DEFAULT STATIC",
            " DEFAULT DYNAMIC",
            " DEFAULT NO",
            " DEFAULT NO",
        ]);
        text += random.pick(&["", " CATEGORIES red", " CATEGORIES Red blue"]);
        text += if random.one_in(20) { " MANDATORY" } else { "" };
        for on in
            self.targets(index, 3, random).into_iter().filter(|&on| self.kinds[on] == Kind::Plugin)
        {
            write!(text, " DEPENDS p{on}").unwrap();
        }
        write!(text, " REQUIRES{})", self.requirements(index, 1, random)).unwrap();
        let when = match random.below(14) {
            0 => "TRUE",
            1 | 2 if phased => "DEPENDENCY_PHASE",
            _ => "FALSE",
        };
        format!("if({when})\ncmtui_remove_plugin(p{index} gone)\nendif()\n{text}\n")
    }

    /// A name with its new value, or with none to remove the entry.
    pub fn request(&self, random: &mut Random) -> (String, Option<String>) {
        let index = random.below(self.kinds.len());
        let kind = self.kinds[index];
        if self.policies > 0 && random.one_in(4) {
            let name = random.pick(&["Q0", "Q0", "Q1", "DEFAULT"]);
            let name = if name == "Q1" && self.policies < 2 { "Q0" } else { name };
            let rule = random.pick(&["NEW", "FIXED", "OLD", "WARN", "ERROR", ""]);
            return (format!("CMTUI_POLICY_{name}"), (!rule.is_empty()).then(|| rule.to_owned()));
        }
        match random.below(12) {
            7 if kind == Kind::Plugin => {
                let name = format!("BUILD_PLUGIN_{}P{index}", random.pick(self.prefixes));
                (name, Some(kind.value(random).to_owned()))
            }
            0 | 1 => (self.name(index), None),
            2 | 3 if kind == Kind::Plugin => {
                let words = ["ALL", "-ALL", "red", "-RED", "blue", "-blue", &format!("p{index}")];
                let items: Vec<_> = (0..1 + random.below(3)).map(|_| random.pick(&words)).collect();
                (random.pick(self.selections).to_owned(), Some(items.join(";")))
            }
            4 | 5 if kind == Kind::Plugin => {
                let (prefix, suffix) =
                    (random.pick(&["WITH", "WITHOUT"]), random.pick(&["", "_STORAGE_ENGINE"]));
                (format!("{prefix}_P{index}{suffix}"), Some(Kind::Bool.value(random).to_owned()))
            }
            6 if random.one_in(3) => (self.name(index), Some("odd".to_owned())),
            _ => (self.name(index), Some(kind.value(random).to_owned())),
        }
    }
}

/// A policy of a module that is at version 2, perhaps a setting, and a GET that prints its answer.
fn policy(index: usize, random: &mut Random) -> String {
    let version = random.pick(&["1", "2", "3"]);
    let opt_in = random.pick(&["", " OPT_IN"]);
    let more = random.pick(&["", "", "", " DEFAULT QUIET", " DEFAULT NEW", " REQUIRED"]);
    let setting = match random.below(6) {
        0 => format!("cmtui_policy(SET Q{index} {})", random.pick(&["OLD", "NEW"])),
        1 => format!("cmtui_policy(VERSION {} MODULE m{index})", random.pick(&["1", "2"])),
        _ => String::new(),
    };
    format!(
        "set(m{index}_VERSION 2)\ncmtui_define_policy(Q{index} m{index} {version} doc{opt_in}{more})
        {setting}\ncmtui_policy(GET Q{index} rule)\nmessage(STATUS \"policy Q{index} ${{rule}}\")\n"
    )
}
