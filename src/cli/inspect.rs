//! `list`, `check` and `explain`: the commands that only read.

use anyhow::{Result, anyhow};
use indexmap::IndexSet;
use unicode_width::UnicodeWidthStr;

use super::json::{Explained, Report};
use super::{Opened, Status, fixes, needs, output, target};
use crate::model::{Certainty, OptionId, Risk, RiskKind, SHORT};
use crate::project::fixes::Remedies;
use crate::resolver::{Conflict, Open, Resolution};
use crate::text::printable;
use crate::wording::{self, effects, moves, quoted, verdict};

/// A longer `NAME = value` pushes its own reason to the right, rather than everybody's.
const WIDEST_COLUMN: usize = 56;

fn all_conflicts(resolution: &Resolution) -> Vec<&Conflict> {
    resolution.conflicts().iter().collect()
}

pub(super) fn list(opened: &Opened, changed: bool, json: bool) -> Result<Status> {
    let resolution = &opened.resolution;
    let is_wanted = |&id: &OptionId| !changed || resolution.is_changed(id, &opened.loaded.pristine);
    let groups = opened.loaded.groups.all().iter();
    if json {
        let all = groups.flat_map(|group| group.options.iter().copied());
        let options: Vec<_> = all.filter(is_wanted).collect();
        output::json(
            &Report::new(opened, &options, &all_conflicts(resolution)).with_hidden(opened),
        )?;
    } else {
        let mut lines = Vec::new();
        for group in groups {
            let wanted = group.sections(resolution.model()).iter().flat_map(|section| {
                section.options.iter().copied().filter(is_wanted).map(|id| (&section.title, id))
            });
            let (titles, options): (Vec<_>, Vec<_>) = wanted.unzip();
            if options.is_empty() {
                continue;
            }
            lines.extend((!lines.is_empty()).then(String::new));
            lines.push(printable(&group.title).into_owned());
            let is_headed = options.len() > SHORT && titles.first() != titles.last();
            for (index, row) in rows(opened, &options).into_iter().enumerate() {
                if is_headed && (index == 0 || titles[index] != titles[index - 1]) {
                    lines.push(format!("  # {}", printable(titles[index])));
                }
                lines.push(row);
            }
        }
        output::lines(lines)?;
        output::error_lines(resolution.conflicts().iter().map(wording::conflict));
        output::error_lines(unread(opened));
    }
    Ok(Status::of(resolution))
}

fn unread(opened: &Opened) -> impl Iterator<Item = String> {
    opened.skipped().iter().map(|what| format!("not read: {what}"))
}

fn rows(opened: &Opened, options: &[OptionId]) -> Vec<String> {
    let resolution = &opened.resolution;
    let assignment = |&id: &OptionId| {
        printable(&format!("{} = {}", resolution.model().name(id), resolution.value(id)))
            .into_owned()
    };
    let assignments: Vec<String> = options.iter().map(assignment).collect();
    let widths = assignments.iter().map(|text| text.width());
    let column = widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0);
    let row = |(&id, assignment): (&OptionId, String)| {
        let mut notes: Vec<String> =
            resolution.reasons(id).into_iter().map(|reason| reason.text).collect();
        if let Some(entry) = opened.stale().get(resolution.model().name(id)) {
            notes.retain(|note| note != "default");
            notes.push(format!("stale: {}", entry.text()));
        }
        notes.extend(wording::plugin_outcome(resolution, id));
        let padding = " ".repeat(column.saturating_sub(assignment.width()));
        let notes =
            if notes.is_empty() { String::new() } else { format!("[{}]", notes.join("; ")) };
        format!("  {assignment}{padding}  {}", printable(&notes))
    };
    options.iter().zip(assignments).map(row).collect()
}

pub(super) fn check(opened: &Opened, strict: bool, json: bool) -> Result<Status> {
    let resolution = &opened.resolution;
    let conflicts = all_conflicts(resolution);
    if json {
        let groups = opened.loaded.groups.all().iter();
        let options: Vec<_> = groups.flat_map(|group| group.options.iter().copied()).collect();
        output::json(&Report::new(opened, &options, &conflicts).with_hidden(opened))?;
    } else {
        let mut lines = findings(opened);
        lines.extend(unread(opened));
        lines.extend(open_lines(resolution));
        lines.push(verdict::line(resolution));
        lines.extend(needs::steps(resolution));
        output::lines(lines)?;
    }
    Ok(if strict && !opened.meets_requests() { Status::unmet() } else { Status::of(resolution) })
}

/// What could still stop the configure, besides the conflicts and the unread parts, which have
/// their own lines.
fn open_lines(resolution: &Resolution) -> Vec<String> {
    const MOST: usize = 5;
    let is_news = |open: &Open| {
        !matches!(open, Open::Conflict(_) | Open::Risk(Risk { kind: RiskKind::Skipped(_), .. }))
    };
    let open = resolution.open().filter(is_news);
    let open =
        open.filter(|open| matches!(open, Open::Stopped(_)) || !resolution.has_certain_conflict());
    let line = |open| format!("not known: {}", verdict::reason(resolution, &open).with_place());
    let all: IndexSet<String> = open.map(line).collect();
    let more = (all.len() > MOST)
        .then(|| format!("not known: {} more, which --json lists", all.len() - MOST));
    all.iter().take(MOST).map(|line| printable(line).into_owned()).chain(more).collect()
}

/// What the requests change besides themselves, the ones that are overridden, and the conflicts.
pub(super) fn findings(opened: &Opened) -> Vec<String> {
    let resolution = &opened.resolution;
    let model = resolution.model();
    let before = (!resolution.requests().is_empty())
        .then(|| crate::resolver::resolve(model, &Default::default()));
    let mut lines = Vec::new();
    for (id, option) in model.options() {
        let value = resolution.value(id);
        let overridden = resolution.requested(id).filter(|asked| *asked != value);
        let before = before
            .as_ref()
            .filter(|before| resolution.edit(id).is_none() && before.value(id) != value);
        let Some(reason) = resolution.reasons(id).into_iter().next() else { continue };
        let line = match (overridden, before) {
            (Some(asked), _) => {
                let verb = if before.is_some() { "becomes" } else { "is" };
                format!(
                    "{} {verb} {}, not {}: {}",
                    option.name,
                    quoted(&value),
                    quoted(&asked),
                    reason.text
                )
            }
            (None, Some(before)) => moves::becomes(before, resolution, id),
            (None, None) => continue,
        };
        let place = reason.location.map(|at| format!(" ({at})")).unwrap_or_default();
        lines.push(printable(&(line + &place)).into_owned());
    }
    let needless =
        effects::idle_requests(resolution).into_iter().filter(|(_, is_denied)| !is_denied);
    let idle = needless.map(|(line, _)| line).chain(opened.unmet());
    lines.extend(idle.map(|line| printable(&line).into_owned()));
    lines.extend(opened.stale().lines().iter().map(|line| printable(line).into_owned()));
    lines.extend(conflict_lines(opened, &all_conflicts(resolution)));
    lines.extend(needs::lines(resolution));
    if resolution.conflicts().len() > 1 {
        lines.extend(fixes::plan(resolution).lines);
    }
    lines
}

fn conflict_lines(opened: &Opened, conflicts: &[&Conflict]) -> Vec<String> {
    let resolution = &opened.resolution;
    let (mut lines, mut best) = (Vec::new(), Vec::new());
    for (conflict, fixes) in conflicts.iter().zip(fixes::for_conflicts(resolution, conflicts)) {
        let place = conflict.location.as_ref().map(|at| format!("{at}: ")).unwrap_or_default();
        // One that may not happen, and that an earlier one's best fix clears, gets a line and no
        // more.
        if conflict.certainty == Certainty::Possible
            && fixes.json.iter().any(|one| best.contains(one))
        {
            lines.push(format!("{place}{}", wording::headline(conflict)));
            continue;
        }
        best.extend(fixes.json.first().cloned());
        lines.push(format!("{place}{}", wording::conflict(conflict)));
        lines.extend(wording::causes(resolution, &resolution.explain_conflict(conflict.subject)));
        lines.extend(opened.stale().causes(conflict));
        lines.extend(fixes.lines);
    }
    lines
}

pub(super) fn explain(opened: &Opened, name: &str, json: bool) -> Result<Status> {
    let resolution = &opened.resolution;
    let model = resolution.model();
    if let Some(hidden) = opened.stale().get(name).filter(|entry| entry.option.is_none()) {
        match json {
            true => output::json(&Explained::hidden(opened, hidden))?,
            false => {
                output::lines([format!("{name} = {}  [stale: {}]", hidden.value, hidden.text())])?
            }
        }
        return Ok(Status::of(resolution));
    }
    if let Some(target) = model.find_target(name).filter(|_| model.find(name).is_none()) {
        return target::explain(opened, target, json);
    }
    let id = model.find(name).ok_or_else(|| {
        let similarity = |other: &&str| {
            (strsim::jaro_winkler(&name.to_uppercase(), &other.to_uppercase()) * 1e3) as u32
        };
        let targets = model.targets.iter().map(|target| &*target.name);
        let names = targets.chain(model.ids().map(|id| model.name(id)));
        match names.max_by_key(similarity).filter(|other| similarity(other) >= 800) {
            Some(nearest) => anyhow!("there is no option {name}; the nearest is {nearest}"),
            None => anyhow!(
                "there is no option {name}, and no such target; `cmtui list` prints the options"
            ),
        }
    })?;
    let mut conflicts = all_conflicts(resolution);
    conflicts.retain(|conflict| conflict.options.contains(&id));
    if json {
        output::json(&Explained::new(opened, id, &conflicts))?;
        return Ok(Status::of(resolution));
    }
    let option = model.option(id);
    let mut lines = vec![rows(opened, &[id]).concat().trim_start().to_owned()];
    let notes = option.notes.iter().flat_map(|note| note.lines());
    lines.extend(option.help.lines().chain(notes).map(|line| format!("  {line}")));
    let place =
        option.declared_at.as_ref().map(|at| format!(", declared at {at}")).unwrap_or_default();
    lines.push(format!(
        "  {} in {}{place}",
        option.kind.as_str(),
        opened.loaded.groups.containing(id).title
    ));
    match opened.stale().get(name) {
        Some(entry) => {
            lines.push(format!("It is {}, which is stale; {}", quoted(&entry.value), entry.text()))
        }
        None => lines.extend(wording::story(resolution, id)),
    }
    let notices = opened.stale().notices.iter().filter(|notice| *notice.name == *name);
    lines.extend(notices.map(|notice| format!("note: {}", notice.text)));
    let effects = effects::of_these(resolution, &[id]).remove(0);
    let claim = effects.no_effect.as_ref().filter(|_| !resolution.is_constrained(id));
    lines.extend(claim.map(|claim| format!("It has {}", claim.text)).or(effects.summary.clone()));
    lines.extend(fixes::for_option(resolution, id).lines);
    if claim.is_some() && resolution.unavailability(id).is_none() {
        lines.extend(fixes::Offered::from(&Remedies::for_effect(resolution, id)).lines);
    }
    lines.extend(conflict_lines(opened, &conflicts));
    lines.extend(effects.lines());
    output::lines(lines)?;
    Ok(Status::of(resolution))
}
