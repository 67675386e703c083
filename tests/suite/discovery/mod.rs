//! Rules discovered in plain CMake, checked against what real CMake does.

mod conflicts;
mod differential;
mod foresight;
mod generate;
mod learning;
mod limits;
mod options;
mod overrides;
mod surroundings;
mod text;

use crate::support::{Report, Sandbox};

/// A project that plain CMake has configured.
fn configured(fixture: &str) -> Sandbox {
    let project = Sandbox::project(fixture);
    project.configure(&[]).ok();
    project
}

/// Each conflict as `certainty file:line message`.
fn conflicts(report: &Report) -> Vec<String> {
    let describe = |conflict: &serde_json::Value| {
        let [certainty, file, message] =
            ["certainty", "file", "message"].map(|field| conflict[field].as_str().unwrap_or("?"));
        format!("{certainty} {file}:{} {message}", conflict["line"])
    };
    report.conflicts().iter().map(describe).collect()
}

/// The option's value and weightiest reason, as `value: reason`.
#[track_caller]
fn state(report: &Report, name: &str) -> String {
    format!(
        "{}: {}",
        report.value(name),
        report.option(name)["reasons"][0]["text"].as_str().unwrap()
    )
}

/// The names in one panel.
fn panel<'a>(report: &'a Report, title: &str) -> Vec<&'a str> {
    let members = report.options().iter().filter(|option| option["group"] == title);
    let mut names: Vec<&str> = members.map(|option| option["name"].as_str().unwrap()).collect();
    names.sort_unstable();
    names
}

const NONE: [&str; 0] = [];
