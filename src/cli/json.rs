//! The JSON of `list`, `check` and `explain`. Fields may be added; none may change its meaning.

use serde::Serialize;

use super::{Opened, fixes, needs};
use crate::model::influence::PartKind;
use crate::model::{Certainty, Level, Location, Model, OptionId, Value};
use crate::project::Loaded;
use crate::project::stale::Entry;
use crate::resolver::{Conflict, Explanation, Judge, Outcome, ReasonKind, Resolution};
use crate::wording::advice::{self, Steps};
use crate::wording::effects::{self, OptionEffects};
use crate::wording::{self, built, verdict};

pub const VERSION: u32 = 1;

#[derive(Serialize)]
pub struct Report<'a> {
    version: u32,
    verdict: VerdictJson,
    options: Vec<OptionJson<'a>>,
    conflicts: Vec<ConflictJson<'a>>,
    needs: Vec<needs::Json<'a>>,
    plugins: Vec<PluginJson<'a>>,
    steps: Vec<String>,
    plan: Option<fixes::Json>,
    notices: Vec<String>,
    unmet: Vec<String>,
    skipped: &'a [String],
}

#[derive(Serialize)]
struct VerdictJson {
    outcome: Outcome,
    by: Judge,
    open: Vec<verdict::Reason>,
}

/// A report on one option, whose fields are also repeated at the top for convenience.
#[derive(Serialize)]
pub struct Explained<'a> {
    #[serde(flatten)]
    report: Report<'a>,
    #[serde(flatten)]
    option: OptionJson<'a>,
    causes: Vec<CauseJson<'a>>,
    fixes: Vec<fixes::Json>,
}

#[derive(Default, Serialize)]
struct OptionJson<'a> {
    name: &'a str,
    #[serde(rename = "type")]
    kind: &'static str,
    group: &'a str,
    heading: Option<&'a Value>,
    main: bool,
    help: &'a str,
    advanced: bool,
    choices: &'a [Value],
    items: Option<&'a [Value]>,
    default: Option<Value>,
    requested: Option<Value>,
    value: Value,
    known: bool,
    available: bool,
    editable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    outcome: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    categories: Option<&'a [Value]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    package: Option<&'a Value>,
    #[serde(flatten)]
    place: Place,
    stale: Option<StaleJson<'a>>,
    reasons: Vec<ReasonJson<'a>>,
    no_effect: Option<NoEffectJson>,
    does: Vec<PartJson>,
}

#[derive(Serialize)]
struct NoEffectJson {
    text: String,
    by: Vec<String>,
}

#[derive(Serialize)]
struct PartJson {
    kind: PartKind,
    text: String,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
struct StaleJson<'a> {
    text: String,
    fresh: Option<&'a Value>,
}

impl<'a> From<&'a Entry> for StaleJson<'a> {
    fn from(entry: &'a Entry) -> Self {
        Self { text: entry.text(), fresh: entry.fresh.as_ref() }
    }
}

#[derive(Serialize)]
struct ReasonJson<'a> {
    kind: ReasonKind,
    by: Vec<&'a str>,
    text: String,
    certainty: Certainty,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
struct ConflictJson<'a> {
    certainty: Certainty,
    message: &'a str,
    options: Vec<&'a str>,
    #[serde(flatten)]
    place: Place,
    fixes: Vec<fixes::Json>,
    /// The budget ended the search for fixes.
    fixes_cut_short: bool,
}

#[derive(Serialize)]
pub struct CauseJson<'a> {
    depth: usize,
    name: &'a str,
    value: Value,
    text: String,
    #[serde(flatten)]
    place: Place,
}

impl<'a> CauseJson<'a> {
    /// The options, and then what is missing, which has the value `NOTFOUND`.
    pub fn all(resolution: &'a Resolution, explanation: Explanation) -> Vec<Self> {
        let model = resolution.model();
        let options = explanation.causes.into_iter().map(|cause| Self {
            depth: cause.depth,
            name: model.name(cause.option),
            text: wording::cause(resolution, &cause),
            place: cause.triggers.and_then(|rule| model.rule(rule).location.as_ref()).into(),
            value: cause.value,
        });
        let missing = explanation.missing.into_iter().map(|id| Self {
            depth: 0,
            name: &model.need(id).name,
            value: "NOTFOUND".into(),
            text: wording::needs::absence(resolution, id),
            place: Some(&model.need(id).location).into(),
        });
        options.chain(missing).collect()
    }
}

#[derive(Serialize)]
struct PluginJson<'a> {
    name: &'a str,
    level: Value,
    /// Those that it can be built at.
    levels: Vec<&'static str>,
    outcome: String,
    options: Vec<&'a str>,
}

impl<'a> PluginJson<'a> {
    fn all(resolution: &'a Resolution) -> Vec<Self> {
        let model = resolution.model();
        let plugin = |name, options: &[OptionId], level: Option<Level>, levels: Vec<Level>| Self {
            name,
            level: level.map_or_else(|| resolution.value(options[0]), |it| it.as_str().into()),
            levels: levels.into_iter().filter(|&it| it != Level::No).map(Level::as_str).collect(),
            outcome: wording::plugin_outcome(resolution, options[0]).unwrap_or("not known".into()),
            options: names(model, options),
        };
        let declared = model.options().filter_map(|(id, option)| {
            let own = option.plugin()?;
            let levels = Level::ALL.into_iter().filter(|&level| own.linkage.built(level) == level);
            Some(plugin(&*own.name, &[id], None, levels.collect()))
        });
        let found = model.plugins.iter().map(|own| {
            let levels = own.levels.iter().map(|&(level, _)| level).collect();
            plugin(&*own.name, &own.options, built::level(resolution, own), levels)
        });
        declared.chain(found).collect()
    }
}

#[derive(Default, Serialize)]
pub struct Place {
    file: Option<String>,
    line: Option<u32>,
}

impl From<Option<&Location>> for Place {
    fn from(location: Option<&Location>) -> Self {
        Self { file: location.map(|at| at.file.to_string()), line: location.map(|at| at.line) }
    }
}

fn names<'a>(model: &'a Model, options: &[OptionId]) -> Vec<&'a str> {
    options.iter().map(|&id| model.name(id)).collect()
}

impl<'a> Report<'a> {
    pub fn new(opened: &'a Opened, options: &[OptionId], conflicts: &[&'a Conflict]) -> Self {
        let model = &opened.loaded.model;
        let conflicts = conflicts.iter().zip(fixes::for_conflicts(&opened.resolution, conflicts));
        let conflicts = conflicts.map(|(conflict, fixes)| ConflictJson {
            certainty: conflict.certainty,
            message: &conflict.message,
            options: {
                let behind = opened.stale().behind(conflict);
                let more = behind
                    .filter(|one| one.option.is_none_or(|id| !conflict.options.contains(&id)));
                names(model, &conflict.options)
                    .into_iter()
                    .chain(more.map(|one| &*one.name))
                    .collect()
            },
            place: conflict.location.as_ref().into(),
            fixes: fixes.json,
            fixes_cut_short: fixes.cut_short,
        });
        let (outcome, by) = opened.resolution.verdict();
        Self {
            version: VERSION,
            verdict: VerdictJson { outcome, by, open: verdict::reasons(&opened.resolution) },
            options: OptionJson::of(opened, options),
            conflicts: conflicts.collect(),
            needs: needs::json(&opened.resolution),
            plan: fixes::plan(&opened.resolution).json.pop(),
            steps: Steps::required(&opened.resolution).lines(),
            notices: (opened.stale().notices.iter().map(|notice| notice.text.clone()))
                .chain(advice::notes(&opened.resolution, &opened.resolution.needs()))
                .collect(),
            plugins: PluginJson::all(&opened.resolution),
            unmet: opened.unmet(),
            skipped: opened.skipped(),
        }
    }
}

impl<'a> Report<'a> {
    /// Adds the hidden entries that are stale.
    pub fn with_hidden(mut self, opened: &'a Opened) -> Self {
        let hidden = opened.stale().entries().filter(|entry| entry.option.is_none());
        self.options.extend(hidden.map(OptionJson::hidden));
        self
    }
}

impl<'a> Explained<'a> {
    pub fn hidden(opened: &'a Opened, entry: &'a Entry) -> Self {
        let report =
            Report { options: vec![OptionJson::hidden(entry)], ..Report::new(opened, &[], &[]) };
        Self { report, option: OptionJson::hidden(entry), causes: Vec::new(), fixes: Vec::new() }
    }

    pub fn new(opened: &'a Opened, id: OptionId, conflicts: &[&'a Conflict]) -> Self {
        let resolution = &opened.resolution;
        Self {
            report: Report::new(opened, &[id], conflicts),
            option: OptionJson::of(opened, &[id]).remove(0),
            causes: CauseJson::all(resolution, resolution.explain_option(id)),
            fixes: fixes::for_option(resolution, id).json,
        }
    }
}

impl<'a> OptionJson<'a> {
    fn hidden(entry: &'a Entry) -> Self {
        Self {
            name: &entry.name,
            kind: "INTERNAL",
            group: "Stale",
            advanced: true,
            value: entry.value.clone(),
            known: true,
            available: true,
            editable: true,
            place: entry.location.as_ref().into(),
            stale: Some(entry.into()),
            ..Self::default()
        }
    }

    fn of(opened: &'a Opened, options: &[OptionId]) -> Vec<Self> {
        let effects = effects::of_these(&opened.resolution, options);
        let Loaded { model, groups, .. } = &opened.loaded;
        let mut headings = vec![None; model.ids().len()];
        for section in groups.all().iter().flat_map(|group| group.sections(model)) {
            let title = Some(&section.title).filter(|title| !title.is_empty());
            section.options.iter().for_each(|id| headings[id.index()] = title);
        }
        let one = |(&id, effects): (&OptionId, _)| Self {
            heading: headings[id.index()],
            ..Self::new(opened, id, effects)
        };
        options.iter().zip(effects).map(one).collect()
    }

    fn new(opened: &'a Opened, id: OptionId, effects: OptionEffects) -> Self {
        let does = effects.parts.into_iter().map(|part| PartJson {
            kind: part.kind,
            text: part.text,
            place: Some(&part.location).into(),
        });
        let (model, resolution) = (&opened.loaded.model, &opened.resolution);
        let option = model.option(id);
        let stale = opened.stale().get(&option.name);
        let reasons = resolution.reasons(id).into_iter().map(|reason| ReasonJson {
            kind: reason.kind,
            by: names(model, &reason.by),
            text: match (stale, reason.kind) {
                (Some(_), ReasonKind::Default) => "an earlier default".into(),
                _ => reason.text,
            },
            certainty: reason.certainty,
            place: reason.location.as_ref().into(),
        });
        Self {
            name: &option.name,
            kind: option.kind.as_str(),
            group: &opened.loaded.groups.containing(id).title,
            heading: None,
            main: opened.loaded.groups.main().contains(&id),
            help: &option.help,
            advanced: option.advanced,
            choices: &option.choices,
            items: Some(option.offered_items()).filter(|items| !items.is_empty()),
            default: resolution.default(id),
            requested: resolution.requested(id),
            value: resolution.value(id),
            known: resolution.is_known(id),
            available: resolution.unavailability(id).is_none(),
            editable: resolution.overwritten_by(id).is_none(),
            outcome: wording::plugin_outcome(resolution, id),
            categories: option.plugin().map(|plugin| &plugin.categories[..]),
            package: option.package(),
            place: option.declared_at.as_ref().into(),
            stale: stale.map(StaleJson::from),
            reasons: reasons.collect(),
            no_effect: effects.no_effect.map(|one| NoEffectJson { text: one.text, by: one.by }),
            does: does.collect(),
        }
    }
}
