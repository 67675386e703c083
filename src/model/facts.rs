//! What a traced configure showed: which way each `if` went. It holds no text of any value.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Identifies a chain of calls by the lines that made them.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct CallChain(u32);

impl CallChain {
    pub fn through(self, line: u32) -> Self {
        Self((self.0.rotate_left(13) ^ line).wrapping_mul(0x9E37_79B1))
    }
}

/// The line that ran right after a condition, or 0 if that was in another file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Next {
    Always(u32),
    /// Without the chains for which it varied, as it does in a loop.
    ByChain(Vec<(CallChain, u32)>),
}

/// By the line of the `if` or `elseif`.
pub type Branches = BTreeMap<u32, Next>;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Facts {
    /// By the absolute path of each listfile that ran.
    pub files: BTreeMap<String, Branches>,
}

impl Next {
    pub fn in_chain(&self, chain: CallChain) -> Option<u32> {
        match self {
            Self::Always(line) => Some(*line),
            Self::ByChain(lines) => {
                lines.iter().find_map(|&(other, line)| (other == chain).then_some(line))
            }
        }
    }
}
