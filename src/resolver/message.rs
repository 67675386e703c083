//! Filling in a template: a value that is made of others, or the message of an error.

use super::Resolution;
use crate::model::{Part, Template, Truth};

/// A message's parts are shared, so it can be far longer than it is large.
const MOST_PARTS: usize = 5000;

impl Resolution {
    pub(super) fn fill(&self, template: &Template) -> String {
        self.fill_with(template, &mut 0)
    }

    /// With the project's own line breaks and indentation, but no blank lines at the ends or in
    /// pairs.
    pub fn message(&self, template: &Template) -> String {
        let text = self.fill(template);
        let mut lines: Vec<&str> = text.trim().lines().map(str::trim_end).collect();
        lines.dedup_by(|a, b| a.is_empty() && b.is_empty());
        lines.join("\n")
    }

    fn fill_with(&self, template: &Template, parts: &mut usize) -> String {
        let mut text = String::new();
        for part in &template.0 {
            *parts += 1;
            match part {
                Part::Text(literal) => text.push_str(literal),
                Part::Option(option, stage) => {
                    text.push_str(self.slot(*option, *stage).value.as_deref().unwrap_or_default());
                }
                _ if *parts > MOST_PARTS => return text + Part::GAP,
                Part::List(items) => {
                    let items = items.iter().map(|item| self.fill_with(item, parts));
                    text += &items.filter(|item| !item.is_empty()).collect::<Vec<_>>().join(";");
                }
                Part::Either(when, sides) => {
                    text += &match self.truth(*when) {
                        Truth::True => self.fill_with(&sides[0], parts),
                        Truth::False => self.fill_with(&sides[1], parts),
                        Truth::Unknown => {
                            let [a, b] = [0, 1].map(|side| self.fill_with(&sides[side], parts));
                            shared_opening(a, &b)
                        }
                    };
                }
            }
        }
        text
    }
}

/// The whole words with which both begin, and a gap for the rest.
fn shared_opening(a: String, b: &str) -> String {
    if a == b {
        return a;
    }
    let words = a.split_inclusive(char::is_whitespace).zip(b.split_inclusive(char::is_whitespace));
    words.take_while(|(a, b)| a == b).map(|(word, _)| word).chain([Part::GAP]).collect()
}
