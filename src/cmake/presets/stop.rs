//! What ends the expansion of a preset.

use std::fmt;

/// Why an expansion has no result.
#[derive(Debug)]
pub enum Stop {
    /// The preset is meant for some IDE. That is no error, but it cannot be used.
    Vendor,
    Invalid {
        text: String,
        cause: String,
    },
}

impl Stop {
    pub fn invalid(text: &str, cause: impl fmt::Display) -> Self {
        Self::Invalid { text: text.to_owned(), cause: format!("{text} {cause}") }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Vendor => f.write_str("a $vendor{} macro cannot be expanded"),
            Self::Invalid { cause, .. } => f.write_str(cause),
        }
    }
}
