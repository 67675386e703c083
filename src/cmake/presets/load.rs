//! Reading a tree's presets files, and those that they include.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use jsonc_parser::ast::{self, Object};
use jsonc_parser::common::Ranged;
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::document::Document;
use super::fields::{Kind, PROJECT_FILE, USER_FILE, text};
use super::graph::{Definition, File, Graph};
use super::macros::{self, Budget, Expander};
use super::validate::validate;
use crate::files;

const MAX_INCLUDE_DEPTH: usize = 100;
const MAX_FILES: usize = 1000;

/// `draft` stands in for the file at its path.
pub fn graph(source: &Path, file: Option<&Path>, draft: Option<&Document>) -> Result<Graph> {
    let graph = Graph {
        source: source.to_owned(),
        files: Vec::new(),
        definitions: Vec::new(),
        by_name: FxHashMap::default(),
    };
    let mut loader = Loader { graph, draft, seen: FxHashMap::default(), open: Vec::new() };
    if let Some(file) = file {
        loader.visit(file)?.with_context(|| format!("there is no file {}", file.display()))?;
    } else {
        // The user's file includes the project's without saying so.
        let user = loader.visit(&source.join(USER_FILE))?;
        loader.open.extend(user);
        loader.visit(&source.join(PROJECT_FILE))?;
        if let Some(user) = user {
            loader.graph.files[user].reach = (0..loader.graph.files.len()).collect();
        }
    }
    Ok(loader.graph)
}

struct Loader<'a> {
    graph: Graph,
    draft: Option<&'a Document>,
    seen: FxHashMap<PathBuf, usize>,
    /// The files whose includes are being read.
    open: Vec<usize>,
}

impl Loader<'_> {
    /// The index of the file at `path`, or `None` if there is none.
    fn visit(&mut self, path: &Path) -> Result<Option<usize>> {
        let identity = path.canonicalize().unwrap_or_else(|_| files::absolute(path));
        if let Some(&index) = self.seen.get(&identity) {
            return Ok(Some(index));
        }
        let draft =
            self.draft.filter(|draft| draft.path == path || files::same_file(&draft.path, path));
        let document = if draft.is_some() { draft.cloned() } else { Document::read(path)? };
        let Some(document) = document else { return Ok(None) };
        let root = document.root()?;
        let index = self.graph.files.len();
        self.seen.insert(identity, index);
        self.graph.files.push(File {
            document: document.clone(),
            version: validate(&document, &root)?,
            minimum_cmake: minimum_cmake(&root),
            reach: BTreeSet::from([index]),
        });
        for kind in Kind::ALL {
            for preset in elements(&root, &format!("{}Presets", kind.name())) {
                self.define(index, kind, preset)?;
            }
        }
        self.open.push(index);
        for include in elements(&root, "include").iter().filter_map(ast::Value::as_string_lit) {
            self.include(index, &include.value, |cause| document.error(include.start(), cause))?;
        }
        self.open.pop();
        Ok(Some(index))
    }

    fn include(
        &mut self,
        from: usize,
        name: &str,
        error: impl Fn(String) -> anyhow::Error,
    ) -> Result<()> {
        ensure!(
            self.open.len() <= MAX_INCLUDE_DEPTH && self.graph.files.len() < MAX_FILES,
            error(format!(
                "includes go past the limit of {MAX_INCLUDE_DEPTH} levels or {MAX_FILES} files"
            ))
        );
        let file = &self.graph.files[from];
        let name = Expander::for_includes(&self.graph, file, &mut Budget::default())
            .include(name)
            .map_err(|stop| error(stop.to_string()))?;
        let path = file.document.path.with_file_name("").join(name);
        let shown = path.display();
        ensure!(!path.is_dir(), error(format!("it includes {shown}, which is a directory")));
        let included = self.visit(&path)?.ok_or_else(|| {
            error(format!(
                "it includes {shown}, which does not exist. If that was in a build tree, generate \
                 it again or remove the include"
            ))
        })?;
        ensure!(!self.open.contains(&included), error(format!("including {shown} makes a cycle")));
        let reach = self.graph.files[included].reach.clone();
        self.graph.files[from].reach.extend(reach);
        Ok(())
    }

    fn define(&mut self, file: usize, kind: Kind, preset: &ast::Value) -> Result<()> {
        let Value::Object(mut fields) = preset.clone().into() else { return Ok(()) };
        macros::fix_file_dir(&mut fields, &self.graph.files[file]);
        let name = text(&fields, "name").unwrap_or_default().to_owned();
        let definition =
            Definition { kind, name, fields, file, span: preset.start()..preset.end() };
        let graph = &mut self.graph;
        if let Some(earlier) = graph.find(kind, &definition.name) {
            let earlier = &graph.definitions[earlier];
            let place = graph.files[earlier.file].document.place(earlier.span.start);
            return Err(
                graph.error(&definition, format!("a duplicate: the name is taken at {place}"))
            );
        }
        graph.by_name.insert((kind, definition.name.clone()), graph.definitions.len());
        graph.definitions.push(definition);
        Ok(())
    }
}

pub fn elements<'a>(object: &'a Object<'a>, key: &str) -> &'a [ast::Value<'a>] {
    object.get_array(key).map_or(&[], |array| &array.elements)
}

fn minimum_cmake(root: &Object) -> [u64; 3] {
    let part = |name| root.get_object("cmakeMinimumRequired")?.get_number(name)?.value.parse().ok();
    ["major", "minor", "patch"].map(|name| part(name).unwrap_or(0))
}
