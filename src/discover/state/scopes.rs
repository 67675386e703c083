//! The scopes of normal variables, and the environment.

use rustc_hash::FxHashMap;

use crate::discover::findings::DirectoryId;
use crate::discover::logic::Guard;
use crate::discover::symbolic::Val;

pub struct Scopes {
    scopes: Vec<Scope>,
    /// By name: the depth of each scope that assigned it, with the value there, innermost last.
    bindings: Vec<Vec<(u32, Val)>>,
    opened: u32,
    /// What the project has changed of the environment, which has no scopes.
    pub environment: FxHashMap<Val, Val>,
}

struct Scope {
    /// Only what was assigned in this scope. The rest is looked up in those around it.
    names: Vec<Val>,
    /// The path on which the scope exists. An assignment on all of it needs no choice.
    base: Guard,
    /// `None` for a function or a block.
    directory: Option<DirectoryId>,
    serial: u32,
}

/// Names a scope, which may have ended since.
#[derive(Clone, Copy)]
pub struct ScopeId {
    depth: usize,
    serial: u32,
}

impl Scopes {
    pub fn new() -> Self {
        let (bindings, environment) = Default::default();
        let mut scopes = Self { scopes: Vec::new(), bindings, opened: 0, environment };
        scopes.push(Guard::ALWAYS, Some(0));
        scopes
    }

    pub fn push(&mut self, base: Guard, directory: Option<DirectoryId>) {
        self.opened += 1;
        self.scopes.push(Scope { names: Vec::new(), base, directory, serial: self.opened });
    }

    pub fn pop(&mut self) {
        for name in self.scopes.pop().into_iter().flat_map(|scope| scope.names) {
            self.bindings[name.index()].pop();
        }
    }

    /// That of the current scope. The top directory's is 0.
    pub fn depth(&self) -> usize {
        self.scopes.len() - 1
    }

    pub fn base(&self, depth: usize) -> Guard {
        self.scopes[depth].base
    }

    pub fn directory(&self, depth: usize) -> Option<DirectoryId> {
        self.scopes[depth].directory
    }

    /// The depth of the current directory's own scope.
    pub fn directory_depth(&self) -> usize {
        self.scopes.iter().rposition(|scope| scope.directory.is_some()).unwrap_or(0)
    }

    pub fn id(&self, depth: usize) -> ScopeId {
        ScopeId { depth, serial: self.scopes[depth].serial }
    }

    /// `None` if the scope has ended.
    pub fn depth_of(&self, id: ScopeId) -> Option<usize> {
        self.scopes.get(id.depth).filter(|scope| scope.serial == id.serial).map(|_| id.depth)
    }

    pub fn lookup(&self, name: Val) -> Val {
        self.lookup_at(self.depth(), name)
    }

    pub fn lookup_at(&self, depth: usize, name: Val) -> Val {
        self.binding(depth, name).map_or(Val::UNSET, |(_, value)| value)
    }

    /// The innermost assignment that the scope at `depth` sees, and the depth that it was made at.
    pub fn binding(&self, depth: usize, name: Val) -> Option<(usize, Val)> {
        let bindings = self.bindings.get(name.index())?.iter();
        bindings.map(|&(at, value)| (at as usize, value)).rfind(|&(at, _)| at <= depth)
    }

    pub fn set(&mut self, depth: usize, name: Val, value: Val) {
        if self.bindings.len() <= name.index() {
            self.bindings.resize_with(name.index() + 1, Vec::new);
        }
        let bindings = &mut self.bindings[name.index()];
        match bindings.binary_search_by_key(&(depth as u32), |&(at, _)| at) {
            Ok(at) => bindings[at].1 = value,
            Err(at) => {
                bindings.insert(at, (depth as u32, value));
                self.scopes[depth].names.push(name);
            }
        }
    }

    /// Every name that is or was assigned in a scope that is open, some more than once.
    pub fn names(&self) -> impl Iterator<Item = Val> + '_ {
        self.scopes.iter().flat_map(|scope| scope.names.iter().copied())
    }
}
