//! What options do to the build, and why some do nothing, in words.

use indexmap::IndexMap;

use super::quoted;
use crate::model::influence::PartKind;
use crate::model::{Location, OptionId, Role, Value, ValueType};
use crate::resolver::{Blocker, Direction, EffectAnalysis, Part, Resolution, WhyNoEffect};
use crate::text::count;

/// Of the parts that are listed for one option.
const MOST_PARTS: usize = 500;
const MOST_CHOICES: usize = 9;
/// More things of one kind than this are counted in a summary, and not named.
const NAMED: usize = 2;
const PLATFORMS: [(&str, &[&str]); 5] = [
    ("Windows", &["WIN32", "MSVC", "MINGW", "WINDOWS", "WINCE", "CYGWIN", "MSYS"]),
    ("Apple", &["APPLE", "DARWIN", "IOS"]),
    ("Android", &["ANDROID"]),
    ("Linux", &["LINUX"]),
    ("Unix", &["UNIX"]),
];

#[derive(Debug, Clone)]
pub struct NoEffect {
    pub text: String,
    /// The options and the needs that are in the way.
    pub by: Vec<String>,
    pub location: Option<Location>,
    /// It is too vague or too technical for a row, unless the user has changed the option.
    pub is_mild: bool,
}

/// All that is said of one option's bearing on the build.
#[derive(Debug, Clone, Default)]
pub struct OptionEffects {
    pub no_effect: Option<NoEffect>,
    /// "ON adds 2 targets, defines USE_X".
    pub summary: Option<String>,
    /// Those that come or go with all else as it is, and then those that do with other values.
    pub parts: Vec<Part>,
    /// How many are of the first kind.
    pub present: usize,
}

/// `general` is what [`Resolution::parts_in_general`] gives for the same options.
pub fn of(
    resolution: &Resolution,
    options: impl ExactSizeIterator<Item = OptionId>,
    general: &[Vec<Part>],
) -> Vec<OptionEffects> {
    let Some(mut analysis) = resolution.analyse_effects() else {
        return vec![OptionEffects::default(); options.len()];
    };
    let of_one = |(id, general): (OptionId, &Vec<Part>)| {
        let no_effect = analysis.why_no_effect(id).map(|idle| words(resolution, &idle));
        let (mut summary, mut parts) = (None, IndexMap::new());
        for (subject, from, to) in steps(resolution, id) {
            let step = analysis.parts(id, &from, &to);
            let others = step.iter().filter(|part| *part.text != *resolution.model().name(id));
            summary = summary.or_else(|| summarise(&subject, &Vec::from_iter(others)));
            add(&mut parts, step);
        }
        let present = parts.len();
        add(&mut parts, general.iter().cloned());
        let summary = summary.filter(|_| no_effect.is_none());
        OptionEffects { no_effect, summary, parts: parts.into_values().collect(), present }
    };
    options.zip(general).map(of_one).collect()
}

/// The same without a model's general parts at hand.
pub fn of_these(resolution: &Resolution, options: &[OptionId]) -> Vec<OptionEffects> {
    let options = options.iter().copied();
    of(resolution, options.clone(), &resolution.parts_in_general(options))
}

fn add(all: &mut IndexMap<(PartKind, String), Part>, more: impl IntoIterator<Item = Part>) {
    for part in more.into_iter().take(MOST_PARTS - all.len()) {
        all.entry((part.kind, part.text.clone())).or_insert(part);
    }
}

/// The changes of value that show what an option does, each with its name in a sentence.
fn steps(resolution: &Resolution, id: OptionId) -> Vec<(String, Value, Value)> {
    let (option, now) = (resolution.model().option(id), resolution.value(id));
    let step = |from: &Value, to: &Value| (quoted(to).to_owned(), from.clone(), to.clone());
    let edit = resolution.before_edit(id).map(|before| step(&before, &now));
    match &option.choices[..] {
        // What the searches would find with another value is not known.
        _ if option.steers_searches() && !matches!(option.role, Role::Project) => Vec::new(),
        _ if option.kind == ValueType::Bool => vec![step(&"OFF".into(), &"ON".into())],
        [] => vec![("This value".into(), edit.map(|edit| edit.1).unwrap_or_default(), now)],
        choices => {
            let others =
                choices.iter().take(MOST_CHOICES).filter(|it| **it != now && !it.is_empty());
            edit.into_iter().chain(others.map(|other| step(&now, other))).collect()
        }
    }
}

/// A line for each of the user's choices that changes nothing, unless a rule says why already.
/// Each comes with whether that denies a wish: to switch off what is not there anyway denies none.
pub fn idle_requests(resolution: &Resolution) -> Vec<(String, bool)> {
    let model = resolution.model();
    let is_wanted = |id| resolution.requested(id).is_some_and(|asked| Value::is_true(&asked));
    let asked = model.ids().filter(|&id| is_asked_for(resolution, id) || is_wanted(id));
    let mut asked = asked.peekable();
    let analysis: Option<EffectAnalysis> = asked.peek().and_then(|_| resolution.analyse_effects());
    let Some(mut analysis) = analysis else { return Vec::new() };
    let line = |id: OptionId| {
        let idle = analysis.why_no_effect(id).filter(|idle| *idle != WhyNoEffect::Overridden)?;
        // To ask for the default is no mistake, but it is a wish that a missing package denies.
        let is_missing = |blocker: &Blocker| matches!(blocker, Blocker::Search(_, false));
        let is_denied = matches!(&idle, WhyNoEffect::Blocked(all) if all.iter().any(is_missing));
        (is_denied || is_asked_for(resolution, id)).then_some(())?;
        let NoEffect { text, location, .. } = words(resolution, &idle);
        let place = location.map(|at| format!(" ({at})")).unwrap_or_default();
        let line =
            format!("{} = {} has {text}{place}", model.name(id), quoted(&resolution.value(id)));
        Some((line, is_wanted(id) || idle == WhyNoEffect::Unread))
    };
    asked.filter_map(line).collect()
}

/// Whether the user has moved the option from its saved value, or earlier from its default.
pub fn is_asked_for(resolution: &Resolution, id: OptionId) -> bool {
    resolution.before_edit(id).is_some()
        || resolution.requested(id).is_some_and(|asked| Some(asked) != resolution.default(id))
}

pub fn words(resolution: &Resolution, idle: &WhyNoEffect) -> NoEffect {
    let (mut by, mut location, mut is_mild) = (Vec::new(), None, *idle == WhyNoEffect::Unused);
    let text = match idle {
        WhyNoEffect::Blocked(blockers) => {
            let (mut wanted, mut facts) = (Vec::new(), Vec::new());
            for blocker in blockers {
                match blocker {
                    Blocker::Option(id, value) => {
                        let option = resolution.model().option(*id);
                        let state =
                            match Value::as_constant(value).filter(|_| option.is_free_text()) {
                                Some(true) => "set",
                                Some(false) => "empty",
                                None => quoted(value),
                            };
                        by.push(option.name.to_string());
                        wanted.push(format!("{} is {state}", option.name));
                    }
                    Blocker::Search(name, found) => {
                        by.push(name.to_string());
                        facts.push(format!("{name} was {}found", if *found { "" } else { "not " }));
                    }
                }
            }
            let until = (!wanted.is_empty()).then(|| format!(" until {}", wanted.join(" and ")));
            let facts = (!facts.is_empty()).then(|| format!(": {}", facts.join(", ")));
            [until, facts].into_iter().flatten().collect()
        }
        WhyNoEffect::SameAs(value) => format!(": the same as {} here", quoted(value)),
        WhyNoEffect::Overridden => ": the project overrides it".into(),
        WhyNoEffect::Unreached(condition, at) => {
            (location, is_mild) = (Some(at.clone()), platform(condition).is_none());
            platform(condition).map_or_else(
                || format!(": used only if {condition}"),
                |name| format!(": {name} only"),
            )
        }
        WhyNoEffect::Unread => ": never read".into(),
        WhyNoEffect::Unused => ": nothing that is built depends on it".into(),
    };
    NoEffect { text: format!("no effect{text}"), by, location, is_mild }
}

/// The one system, other than this, on which a condition can hold.
fn platform(condition: &str) -> Option<&'static str> {
    let words: Vec<&str> =
        condition.split([' ', '(', ')', '"']).filter(|w| !w.is_empty()).collect();
    let system = |word: &str| {
        let is_it = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(word));
        PLATFORMS.into_iter().find(|(_, names)| is_it(names)).map(|(system, _)| system)
    };
    let of_alternative = |words: &[&str]| {
        let mut terms = words.split(|word| *word == "AND").filter(|term| !term.contains(&"NOT"));
        terms.find_map(|term| term.iter().find_map(|word| system(word)))
    };
    let is_here = |system: &str| {
        crate::files::host_system_name() == system
            || system == "Unix" && cfg!(unix)
            || system == "Apple" && cfg!(target_os = "macos")
    };
    let mut systems = words.split(|word| *word == "OR").map(of_alternative);
    let first = systems.next()??;
    (!is_here(first) && !condition.contains("NOT (") && systems.all(|other| other == Some(first)))
        .then_some(first)
}

/// What one part of this kind is called.
fn noun(kind: PartKind) -> &'static str {
    match kind {
        PartKind::Target => "target",
        PartKind::Source => "source",
        PartKind::Definition => "definition",
        PartKind::Library => "library",
        PartKind::Flag => "flag",
        PartKind::Package => "package",
        PartKind::Test => "test",
        PartKind::Install => "installed item",
        PartKind::File => "configured file",
        PartKind::Include => "include path",
        PartKind::Directory => "subdirectory",
        PartKind::Setting => "setting",
        PartKind::Command => "command",
    }
}

/// "14 sources".
fn counted(kind: PartKind, number: usize) -> String {
    match noun(kind).strip_suffix('y') {
        Some(stem) if number != 1 => format!("{number} {stem}ies"),
        _ => count(number, noun(kind)),
    }
}

fn summarise(subject: &str, parts: &[&Part]) -> Option<String> {
    use PartKind::{
        Definition, File, Flag, Install, Library, Package, Setting, Source, Target, Test,
    };
    let those = |kind, direction| {
        parts.iter().filter(move |part| part.kind == kind && part.direction == direction)
    };
    let totals = |verb: &str, kinds: &[PartKind], direction| {
        let numbers = kinds.iter().map(|&kind| (kind, those(kind, direction).count()));
        let mut all: Vec<String> =
            numbers.filter(|&(_, n)| n > 0).map(|(kind, n)| counted(kind, n)).collect();
        let last = all.pop()?;
        let others = if all.is_empty() { String::new() } else { all.join(", ") + " and " };
        Some(format!("{verb} {others}{last}"))
    };
    let named = |verb: &str, kind, direction| {
        let mut names: Vec<&str> = those(kind, direction).map(|part| &*part.text).collect();
        // What is not expanded says least.
        names.sort_by_key(|name| name.contains(['$', '<']) || name.contains("..."));
        match names[..] {
            [] => None,
            [first, ..] if names.len() > NAMED => {
                Some(format!("{verb} {first} and {} more", names.len() - 1))
            }
            _ => Some(format!("{verb} {}", names.join(" and "))),
        }
    };
    let weighty = [
        totals("adds", &[Target, Source, Test], Direction::Added),
        totals("drops", &[Target, Source, Test], Direction::Removed),
        named("defines", Definition, Direction::Added),
        named("undefines", Definition, Direction::Removed),
        named("links", Library, Direction::Added),
        named("unlinks", Library, Direction::Removed),
        named("passes", Flag, Direction::Added),
        named("leaves out", Flag, Direction::Removed),
    ];
    let lesser = [
        named("looks for", Package, Direction::Added),
        named("installs", Install, Direction::Added),
        named("writes", File, Direction::Added),
        named("sets", Setting, Direction::Added),
        named("changes", Setting, Direction::Changed),
    ];
    let mut clauses: Vec<String> = weighty.into_iter().flatten().take(4).collect();
    clauses.extend(lesser.into_iter().flatten().take(2usize.saturating_sub(clauses.len())));
    (!clauses.is_empty()).then(|| format!("{subject} {}", clauses.join(", ")))
}

/// "source a.c".
pub fn label(part: &Part) -> String {
    format!("{} {}", noun(part.kind), part.text)
}

impl OptionEffects {
    /// The parts and their places, indented under headings.
    pub fn lines(&self) -> Vec<String> {
        const WIDEST_COLUMN: usize = 44;
        let widths = self.parts.iter().map(|part| label(part).chars().count());
        let column = widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0);
        let (present, others) = self.parts.split_at(self.present);
        let mut lines = Vec::new();
        for (heading, parts) in
            [("It decides", present), ("With other settings, it decides", others)]
        {
            let mut parts: Vec<&Part> = parts.iter().collect();
            parts.sort_by_key(|part| part.kind);
            lines.extend((!parts.is_empty()).then(|| heading.to_owned()));
            let line = |part: &Part| format!("  {:column$}  {}", label(part), part.location);
            lines.extend(parts.into_iter().map(line));
        }
        lines
    }
}
