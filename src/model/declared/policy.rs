//! `cmtui_define_policy` and `cmtui_policy`.

use crate::model::{Location, Value, comparison};

pub(super) const PREFIX: &str = "CMTUI_POLICY_";

/// What happens where a policy's case is met.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PolicyRule {
    Old,
    Warn,
    Error,
    New,
}

impl PolicyRule {
    pub(super) const ALL: [Self; 4] = [Self::Old, Self::Warn, Self::Error, Self::New];
    pub(super) const SYNONYMS: &[(&str, &str)] = &[("QUIET", "OLD"), ("FIXED", "NEW")];

    pub fn parse(text: &str) -> Option<Self> {
        let name =
            Self::SYNONYMS.iter().find(|(other, _)| *other == text).map_or(text, |pair| pair.1);
        Self::ALL.into_iter().find(|rule| rule.as_str() == name)
    }

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Old => "OLD",
            Self::Warn => "WARN",
            Self::Error => "ERROR",
            Self::New => "NEW",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PolicyDecl {
    pub id: Value,
    pub module: Value,
    pub version: Value,
    pub doc: Value,
    pub alias: Option<Value>,
    pub default: Option<PolicyRule>,
    pub required: bool,
    /// The module's version never makes it NEW by itself.
    pub opt_in: bool,
    /// `<module>_VERSION` at the call.
    pub module_version: Option<Value>,
    pub location: Option<Location>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PolicyCall {
    pub action: PolicyAction,
    pub location: Option<Location>,
}

/// An `id` may be an alias.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum PolicyAction {
    /// `in_scope` is what a SET or VERSION in scope made it. `module_version` is
    /// `<module>_VERSION` at the call.
    Get {
        id: Value,
        in_scope: Option<PolicyRule>,
        module_version: Option<Value>,
    },
    Set {
        id: Value,
        rule: PolicyRule,
    },
    Version {
        module: Value,
        version: Value,
    },
}

impl PolicyDecl {
    /// `None` for arguments that the module refuses.
    pub fn from_arguments(arguments: &[Value]) -> Option<Self> {
        let (positional, rest) = arguments.split_first_chunk::<4>()?;
        let [id, module, version, doc] = positional.clone();
        let (mut alias, mut default, mut required, mut opt_in) = (None, None, false, false);
        let mut words = rest.iter();
        while let Some(word) = words.next() {
            match &**word {
                "ALIAS" => alias = Some(words.next()?.clone()),
                "DEFAULT" => default = Some(PolicyRule::parse(words.next()?)?),
                "REQUIRED" => required = true,
                "OPT_IN" => opt_in = true,
                _ => return None,
            }
        }
        let (module_version, location) = (None, None);
        Some(Self {
            id,
            module,
            version,
            doc,
            alias,
            default,
            required,
            opt_in,
            module_version,
            location,
        })
    }

    /// The cache entry by which a user sets it.
    pub fn entry(&self) -> String {
        format!("{PREFIX}{}", self.id)
    }

    pub fn is_called(&self, name: &Value) -> bool {
        self.id == *name || self.alias.as_ref() == Some(name)
    }

    /// Whether the policy came with `version` of its module, or before.
    pub fn is_reached_by(&self, version: &str) -> bool {
        !version.is_empty() && comparison::version(version) >= comparison::version(&self.version)
    }
}
