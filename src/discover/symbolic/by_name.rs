//! A table whose keys are names. They are numbered densely, so it needs no hashing.

use super::Val;

pub struct ByName<T> {
    /// For each name, one more than its position among the rows, or else 0.
    positions: Vec<u32>,
    rows: Vec<(Val, T)>,
}

impl<T> Default for ByName<T> {
    fn default() -> Self {
        Self { positions: Vec::new(), rows: Vec::new() }
    }
}

impl<T: Copy> ByName<T> {
    fn position(&self, name: Val) -> Option<usize> {
        (*self.positions.get(name.index())? as usize).checked_sub(1)
    }

    pub fn get(&self, name: Val) -> Option<T> {
        self.position(name).map(|at| self.rows[at].1)
    }

    pub fn insert(&mut self, name: Val, value: T) {
        if let Some(at) = self.position(name) {
            return self.rows[at].1 = value;
        }
        self.rows.push((name, value));
        if self.positions.len() <= name.index() {
            self.positions.resize(name.index() + 1, 0);
        }
        self.positions[name.index()] = self.rows.len() as u32;
    }

    /// In the order of their first insertion.
    pub fn iter(&self) -> impl Iterator<Item = &(Val, T)> {
        self.rows.iter()
    }
}
