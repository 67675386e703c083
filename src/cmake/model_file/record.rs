//! One line of the model file.

use serde::Deserialize;

use crate::model::Value;

#[derive(Deserialize)]
#[serde(tag = "record", rename_all = "snake_case")]
pub(super) enum Record {
    Run {
        version: u64,
        included_by: Option<String>,
    },
    Option(Call),
    Plugin(Call),
    Policy(Call),
    PolicyCall(Call),
    Searched {
        plugin: Value,
    },
    Removed {
        plugin: Value,
        reason: Value,
        early: bool,
    },
    Validating {
        option: Value,
        value: Value,
    },
    Invalid {
        option: Value,
        message: Value,
    },
    Validated {
        option: Value,
    },
    AllDeclared,
    Resolved {
        options: Vec<Value>,
    },
    #[serde(other)]
    Other,
}

/// A call of one of the module's commands, with what its arguments do not say.
#[derive(Deserialize)]
pub(super) struct Call {
    pub arguments: Vec<Value>,
    pub file: String,
    pub group: Option<Value>,
    pub set_before: Option<Value>,
    /// The last word after ENUM is a value.
    #[serde(default)]
    pub no_help: bool,
    pub root: Option<Value>,
    /// Release 1 of the module writes none of these three for a plugin.
    pub key: Option<Value>,
    pub project: Option<Value>,
    pub selection: Option<Value>,
    /// The entries that it has requirements on, and that were already resolved.
    #[serde(default)]
    pub late: Vec<Value>,
    #[serde(default)]
    pub readme: Vec<Value>,
    /// These two are what an earlier run found out about a plugin.
    #[serde(default)]
    pub searched: bool,
    pub removed: Option<Value>,
    pub module_version: Option<Value>,
    pub in_scope: Option<Value>,
}
