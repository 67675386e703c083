//! Fixes for the scriptable commands: the same answers as the dialog gives.

use crate::model::OptionId;
use crate::resolver::{Conflict, Resolution};

/// One fix: the options to set, and their values.
pub type Json = serde_json::Map<String, serde_json::Value>;

#[derive(Default)]
pub struct Offered {
    pub json: Vec<Json>,
    /// The same for people, indented by two spaces.
    pub lines: Vec<String>,
}

pub fn for_conflicts(_resolution: &Resolution, conflicts: &[&Conflict]) -> Vec<Offered> {
    conflicts.iter().map(|_| Offered::default()).collect()
}

/// What must change for a constrained or unavailable option to have the value that was asked for.
pub fn for_option(_resolution: &Resolution, _option: OptionId) -> Offered {
    Offered::default()
}
