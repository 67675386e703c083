//! What only a real configure can tell.

use super::Value;

/// `wording` turns each into the end of the sentence "It depends on ...".
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum UnknownKind {
    /// Whether the search for this succeeds.
    Found(Value),
    /// Where it ends.
    Place(Value),
    /// What a package sets this variable to.
    Variable(Value),
    /// The check whose result goes into this entry.
    Check(Value),
    /// The same for `check_type_size()`.
    Size(Value),
    /// Something that cmtui could not follow, which tells a user nothing.
    Lost(Value),
    Other(Value),
}
