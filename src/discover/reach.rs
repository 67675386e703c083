//! The conditions under which lines run, so that an error of CMake's can be tied to options.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::{Cond, Graph, Location};

/// It has the paths that the saved values can take, and is empty unless the last configure failed.
#[derive(Debug, Default)]
pub struct Reach {
    spans: FxHashMap<Arc<str>, Vec<Span>>,
}

#[derive(Debug)]
struct Span {
    lines: (u32, u32),
    when: Cond,
}

impl Reach {
    pub(super) fn add(&mut self, file: Arc<str>, lines: (u32, u32), when: Cond) {
        self.spans.entry(file).or_default().push(Span { lines, when });
    }

    /// When the command that starts on this line runs. `None` if no option is known to decide that.
    pub fn condition(&self, graph: &mut Graph, at: &Location) -> Option<Cond> {
        let spans = self.spans.get(&at.file)?.iter();
        let around = spans.filter(|span| (span.lines.0..=span.lines.1).contains(&at.line));
        let innermost = around.clone().map(|span| span.lines.0).max()?;
        Some(graph.any(around.filter(|span| span.lines.0 == innermost).map(|span| span.when)))
    }
}
