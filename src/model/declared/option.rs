//! `cmtui_option`.

use std::path::Path;

use regex_lite::Regex;

use super::{reject, strict_entry};
use crate::model::{Certainty, Location, Model, OptionId, Role, Stage, Test, Value, ValueType};

const KEYWORDS: [&str; 5] =
    ["DEFAULT", "MARK_AS_ADVANCED", "REQUIRES", "VALIDATE", "ADD_COMPILE_DEFINITIONS"];
const TYPES: [&str; 5] = ["BOOL", "PATH", "FILEPATH", "STRING", "ENUM"];

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OptionDecl {
    pub name: Value,
    /// STRING for an ENUM.
    pub kind: ValueType,
    pub choices: Vec<Value>,
    pub help: Value,
    pub default: Option<Value>,
    pub advanced: bool,
    /// Each with the option's own value under which it holds.
    pub requires: Vec<(Value, Requirement)>,
    pub validate: Option<Value>,
    /// `OPTION_GROUP` at the call.
    pub group: Option<Value>,
    /// A normal variable of this name at the call, which replaces the default.
    pub set_before: Option<Value>,
    /// For a path of a dependency: its root, from which the paths that it writes start.
    pub root: Option<Value>,
    /// How the VALIDATE code failed in the last configure that ran it.
    pub failure: Option<Failure>,
    pub location: Option<Location>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Requirement {
    pub option: Value,
    pub value: Value,
    /// The project had already read `option`, so this can only check its value.
    pub late: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Failure {
    pub value: Value,
    pub message: Option<Value>,
}

impl Requirement {
    pub(super) fn new(option: &Value, value: &Value) -> Self {
        Self { option: option.clone(), value: value.clone(), late: false }
    }
}

impl OptionDecl {
    /// Whether an overridden `option()` passes these arguments on to CMake's own command.
    pub fn is_classic(arguments: &[Value]) -> bool {
        let is_prose = |help: &str| !TYPES.contains(&help) && !is_keyword(help);
        match arguments {
            [_, help] => is_prose(help),
            // A common slip, in which CMake takes the type for the help.
            [_, help, initial] if &**help == "BOOL" => {
                matches!(&**initial, "ON" | "OFF" | "TRUE" | "FALSE")
            }
            [_, help, initial] => is_prose(help) && !is_keyword(initial),
            _ => arguments.is_empty(),
        }
    }

    /// `None` for arguments that the module refuses.
    pub fn from_arguments(arguments: &[Value]) -> Option<Self> {
        Self::from_listfile(arguments, String::new)
    }

    /// As [`Self::from_arguments`]. `text` gives the listfile, which may tell an ENUM's last value
    /// from its help.
    pub fn from_listfile(arguments: &[Value], text: impl FnOnce() -> String) -> Option<Self> {
        Self::parse(arguments, |words, rest| ends_in_help(&arguments[0], words, rest, text))
    }

    /// As [`Self::from_arguments`], where the module has said whether an ENUM has help.
    pub fn from_record(arguments: &[Value], has_help: bool) -> Option<Self> {
        Self::parse(arguments, |_, _| has_help)
    }

    fn parse(
        arguments: &[Value],
        ends_in_help: impl FnOnce(&[Value], &[Value]) -> bool,
    ) -> Option<Self> {
        let (name, mut rest) = arguments.split_first()?;
        let (mut kind, mut choices) = (ValueType::Bool, Vec::new());
        if let Some((word, after)) =
            rest.split_first().filter(|(word, _)| TYPES.contains(&&***word))
        {
            (kind, rest) = (ValueType::parse(word).unwrap_or(ValueType::String), after);
            if &**word == "ENUM" {
                // A keyword can be the first value.
                let count = 1 + rest.get(1..)?.iter().take_while(|word| !is_keyword(word)).count();
                let has_help = count > 1 && ends_in_help(&rest[..count], &rest[count..]);
                let (values, after) = rest.split_at(count - usize::from(has_help));
                (choices, rest) = (values.to_vec(), after);
            }
        }
        let help = take_if(&mut rest, |word| !is_keyword(word)).unwrap_or_default();
        let is_initial = |word: &str| kind == ValueType::Bool && Value::as_constant(word).is_some();
        let default = take_if(&mut rest, is_initial);
        let mut option = Self {
            name: name.clone(),
            kind,
            choices,
            help,
            default,
            advanced: false,
            requires: Vec::new(),
            validate: None,
            group: None,
            set_before: None,
            root: None,
            failure: None,
            location: None,
        };
        option.read_keywords(rest).map(|()| option)
    }

    fn read_keywords(&mut self, arguments: &[Value]) -> Option<()> {
        let mut words = arguments.iter();
        // Inside REQUIRES, the own value of the current block, once there is one.
        let mut block: Option<Option<Value>> = None;
        while let Some(word) = words.next() {
            if is_keyword(word) {
                block = None;
            }
            match (&**word, &block) {
                ("DEFAULT", _) => self.default = Some(words.next()?.clone()),
                ("MARK_AS_ADVANCED", _) => self.advanced = true,
                ("ADD_COMPILE_DEFINITIONS", _) => {}
                ("VALIDATE", _) => {
                    words.next().filter(|word| &***word == "CODE")?;
                    self.validate = Some(words.next()?.clone());
                }
                ("REQUIRES", _) => {
                    block = Some((self.kind == ValueType::Bool).then(|| "ON".into()));
                }
                ("IF", Some(_)) => block = Some(Some(words.next()?.clone())),
                (_, Some(Some(when))) => {
                    self.requires.push((when.clone(), Requirement::new(word, words.next()?)));
                }
                _ => return None,
            }
        }
        Some(())
    }

    /// A value that a project writes for this option, starting from its root if it is a path.
    pub(super) fn rooted(&self, value: &Value) -> Value {
        match self.root.as_ref().filter(|_| self.kind.is_path()) {
            Some(root) => Path::new(&**root).join(&**value).to_string_lossy().as_ref().into(),
            None => value.clone(),
        }
    }

    pub(super) fn add_to(&self, model: &mut Model, source_dir: &Path) -> OptionId {
        let id = strict_entry(model, &self.name, self.kind);
        let def = model.option_mut(id);
        def.role = Role::Project;
        def.help = self.help.clone();
        def.choices = self.choices.clone();
        def.advanced |= self.advanced;
        def.declared_at = self.location.clone();
        def.checks.at_configure = self.validate.is_some();
        def.checks.path_base = self.kind.is_path().then(|| source_dir.into());
        // Normalising makes the empty text OFF for a BOOL, and the source root for a path.
        let default = self.set_before.as_ref().or(self.default.as_ref()).or(self.choices.first());
        def.default = Some(def.normalise(&self.rooted(&default.cloned().unwrap_or_default())));
        if let Some(group) = self.group.clone().filter(|group| !group.is_empty()) {
            model.place(id, group);
        }
        id
    }
}

fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(&word)
}

fn take_if(words: &mut &[Value], test: impl Fn(&str) -> bool) -> Option<Value> {
    words.first().filter(|word| test(word))?;
    words.split_off_first().cloned()
}

/// Whether the last of the `words` after ENUM is the help. This mirrors `Options.cmake`.
fn ends_in_help(
    name: &str,
    words: &[Value],
    rest: &[Value],
    text: impl FnOnce() -> String,
) -> bool {
    let Some(last) = words.last() else { return false };
    if rest.windows(2).any(|pair| matches!(&*pair[0], "DEFAULT" | "IF") && pair[1] == *last) {
        return false;
    }
    let is_word = last.chars().all(|c| c.is_ascii_alphanumeric() || "_.+-".contains(c));
    if !is_word || matches!(&**last, "" | "help") {
        return true;
    }
    let (text, name, word) = (text(), regex_lite::escape(name), regex_lite::escape(last));
    let has = |end: String| {
        let call = Regex::new(&format!(r#"[(\s]"?{name}"?\s+ENUM[^()"]*\s{end}"#));
        call.is_ok_and(|call| call.is_match(&text))
    };
    let has_lower_case = words.iter().any(|word| word.contains(|c: char| c.is_ascii_lowercase()));
    has(format!("\"{word}\"")) || !has(format!(r"{word}[\s)]")) && has_lower_case
}

/// A value that failed its VALIDATE code is a conflict for as long as the option has it.
pub(super) fn add_failed_validations(model: &mut Model, options: &[(OptionId, &OptionDecl)]) {
    for &(id, option) in options {
        let (Some(code), Some(Failure { value, message })) = (&option.validate, &option.failure)
        else {
            continue;
        };
        let name = &option.name;
        let cause = message.as_ref().map(|text| format!(": {}", text.trim())).unwrap_or_default();
        let message = format!("{name} = {value} failed its VALIDATE check{cause}");
        let certainty = if reads_more_than(name, code, model) {
            Certainty::Possible
        } else {
            Certainty::Certain
        };
        let when = model.graph.test(id, Stage::Required, Test::Equals(value.clone()));
        reject(model, when, (certainty, message), vec![id], &option.location);
    }
}

/// Whether `code` may give another verdict on the same value, as it consults the machine, another
/// entry or a command whose workings are not known. A certain conflict would then keep the user
/// from configuring again.
fn reads_more_than(name: &str, code: &str, model: &Model) -> bool {
    const PURE_COMMANDS: [&str; 14] = [
        "if",
        "elseif",
        "else",
        "endif",
        "foreach",
        "endforeach",
        "message",
        "set",
        "string",
        "list",
        "math",
        "not",
        "and",
        "or",
    ];
    // Quoted text is mostly prose, in which no word is a command.
    let unquoted: String = code.split('"').step_by(2).collect();
    let mut commands =
        unquoted.rsplit('(').skip(1).filter_map(|before| words(before.trim_end()).last());
    code.contains("ENV{")
        || commands
            .any(|word| !word.is_empty() && !PURE_COMMANDS.contains(&&*word.to_ascii_lowercase()))
        || words(&unquoted).any(|word| word == "EXISTS" || word.starts_with("IS_"))
        || words(code).any(|word| word != name && model.find(word).is_some())
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arguments(text: &str) -> Vec<Value> {
        text.split(' ').map(Value::from).collect()
    }

    #[test]
    fn an_enum_ends_before_its_help() {
        let call = "L ENUM DEFAULT HI help DEFAULT HI REQUIRES IF HI A OFF B x MARK_AS_ADVANCED";
        let option = OptionDecl::from_arguments(&arguments(call)).unwrap();
        assert_eq!(option.choices, arguments("DEFAULT HI"));
        assert_eq!((&*option.help, option.default.as_deref()), ("help", Some("HI")));
        assert_eq!(option.requires[1], ("HI".into(), Requirement::new(&"B".into(), &"x".into())));
        assert!(option.advanced);
    }

    #[test]
    fn an_enums_last_word_is_a_value_where_something_tells() {
        for (call, text, count) in [
            ("E ENUM 1 2 3", "", 3),
            ("E ENUM a b c", "", 2),
            ("E ENUM a b c DEFAULT c", "", 3),
            ("E ENUM a b c", "option(E ENUM a b c)", 3),
            ("E ENUM A B C", "option(E ENUM A B \"C\")", 2),
            ("E ENUM a", "", 1),
        ] {
            let option = OptionDecl::from_listfile(&arguments(call), || text.into()).unwrap();
            assert_eq!(option.choices.len(), count, "{call} in {text}");
        }
    }

    #[test]
    fn malformed_calls_declare_nothing() {
        for call in
            ["A ENUM", "A h MAYBE", "A STRING h ON", "A STRING h REQUIRES B ON", "A h DEFAULT"]
        {
            assert_eq!(OptionDecl::from_arguments(&arguments(call)), None, "{call}");
        }
    }

    #[test]
    fn the_classic_signature_is_told_apart() {
        let classic = [
            "A help",
            "A help ON",
            "A BOOL help",
            "A help MARK_AS_ADVANCED",
            "A BOOL ON",
            "A PATH",
        ]
        .map(|call| OptionDecl::is_classic(&arguments(call)));
        assert_eq!(classic, [true, true, false, false, true, false]);
    }
}
