//! The conditions under which lines run, so that an error of CMake's can be tied to options.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::findings::Order;
use crate::model::{Cond, Graph, Location};

/// It has the paths that the present values can take, and is empty unless the last configure
/// failed.
#[derive(Debug, Default)]
pub struct Reach {
    spans: FxHashMap<Arc<str>, Vec<Span>>,
    order: Order,
}

#[derive(Debug)]
struct Span {
    lines: (u32, u32),
    when: Cond,
}

impl Reach {
    pub(super) fn new(order: Order) -> Self {
        Self { order, ..Self::default() }
    }

    /// The places at which a configure that has got to all these lines can no longer fail.
    pub fn passed<'a>(&self, frames: impl Iterator<Item = &'a Location>) -> Vec<Location> {
        let reached = frames.filter_map(|frame| self.order.lines.get(frame)).max();
        let passed = self.order.failures.iter().filter(|(_, last)| Some(*last) <= reached);
        passed.map(|(at, _)| at.clone()).collect()
    }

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
