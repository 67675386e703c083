//! `inherits`: each preset takes the fields that it lacks from its parents, the earliest first.

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::fields::{Fields, texts};
use super::graph::Graph;

const MAX_DEPTH: usize = 500;
/// Bytes of inherited fields in all. A few large presets with many heirs would fill the memory.
const MAX_INHERITED: usize = 64 << 20;

const NOT_INHERITED: [&str; 7] =
    ["name", "hidden", "inherits", "displayName", "description", "vendor", "$comment"];
/// In these an empty string or a null is a value of its own, and an object is not merged further.
const MAPS: [&str; 3] = ["cacheVariables", "environment", "variables"];

#[derive(Clone, Copy)]
enum Progress {
    Waiting,
    Started,
    /// With the size of the preset's fields.
    Done(usize),
}

pub fn resolve(graph: &mut Graph) -> Result<()> {
    let count = graph.definitions.len();
    let mut walk = Walk { graph, progress: vec![Progress::Waiting; count], inherited: 0 };
    (0..count).try_for_each(|index| walk.visit(index, 0).map(drop))
}

struct Walk<'a> {
    graph: &'a mut Graph,
    progress: Vec<Progress>,
    inherited: usize,
}

impl Walk<'_> {
    fn visit(&mut self, index: usize, depth: usize) -> Result<usize> {
        let definition = &self.graph.definitions[index];
        let error = |cause| self.graph.error_at(definition, "\"inherits\"", cause);
        match self.progress[index] {
            Progress::Done(size) => return Ok(size),
            Progress::Started => return Err(error("its inheritance forms a cycle".to_owned())),
            Progress::Waiting => self.progress[index] = Progress::Started,
        }
        ensure!(
            depth <= MAX_DEPTH,
            error(format!("inheritance goes past the limit of {MAX_DEPTH} levels"))
        );
        let parents = texts(&definition.fields, "inherits")
            .map(|name| self.graph.referred_to(definition, definition.kind, name))
            .collect::<Result<Vec<_>>>()?;
        let mut fields = definition.fields.clone();
        normalise(&mut fields);
        for parent in parents {
            self.inherited += self.visit(parent, depth + 1)?;
            let cause =
                || format!("inherited fields go past the limit of {} MiB", MAX_INHERITED >> 20);
            ensure!(
                self.inherited <= MAX_INHERITED,
                self.graph.error(&self.graph.definitions[index], cause())
            );
            inherit(&mut fields, &self.graph.definitions[parent].fields);
        }
        // A null condition shuts out the parents' and is not passed on.
        fields.retain(|key, value| key != "condition" || !value.is_null());
        let size = serde_json::to_vec(&fields)?.len();
        self.graph.definitions[index].fields = fields;
        self.progress[index] = Progress::Done(size);
        Ok(size)
    }
}

/// Gives one form to fields that have two, so that they can be merged.
fn normalise(fields: &mut Fields) {
    for (key, value) in fields {
        match (key.as_str(), &mut *value) {
            ("architecture" | "toolset", Value::String(text)) => *value = json!({ "value": text }),
            ("warnings" | "errors", Value::Object(categories)) => {
                if let Some(setting) = categories.remove("author") {
                    categories.insert("dev".into(), setting);
                }
            }
            _ => {}
        }
    }
}

fn inherit(child: &mut Fields, parent: &Fields) {
    for (key, theirs) in parent.iter().filter(|(key, _)| !NOT_INHERITED.contains(&key.as_str())) {
        match (child.entry(key).or_insert_with(|| "".into()), theirs) {
            (Value::Object(own), Value::Object(theirs)) if MAPS.contains(&key.as_str()) => {
                for (name, value) in theirs {
                    own.entry(name).or_insert_with(|| value.clone());
                }
            }
            (Value::Object(own), Value::Object(theirs)) if key != "condition" => {
                inherit(own, theirs)
            }
            (own, _) if *own == "" || *own == json!([]) => *own = theirs.clone(),
            _ => {}
        }
    }
}
