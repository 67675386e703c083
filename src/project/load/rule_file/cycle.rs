//! Finding requirements that lead back to where they began, and so have no order to resolve in.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::model::OptionId;

/// The value of `from` can put a requirement on `to`.
pub struct Edge {
    pub from: OptionId,
    pub to: OptionId,
    pub span: Range<usize>,
}

/// The edges of one cycle, in order.
pub fn find(edges: &[Edge]) -> Option<Vec<&Edge>> {
    let mut unfollowed: FxHashMap<OptionId, Vec<&Edge>> = FxHashMap::default();
    edges.iter().rev().for_each(|edge| unfollowed.entry(edge.from).or_default().push(edge));
    for start in edges.iter().map(|edge| edge.from) {
        let mut path: Vec<&Edge> = Vec::new();
        let mut depth_of = FxHashMap::from_iter([(start, 0)]);
        loop {
            let here = path.last().map_or(start, |edge| edge.to);
            if let Some(edge) = unfollowed.get_mut(&here).and_then(Vec::pop) {
                path.push(edge);
                if let Some(earlier) = depth_of.insert(edge.to, path.len()) {
                    return Some(path.split_off(earlier));
                }
            } else if path.pop().is_some() {
                depth_of.remove(&here);
            } else {
                break;
            }
        }
    }
    None
}
