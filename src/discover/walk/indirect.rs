//! `cmake_language()`: commands that are named, written or put off while the configure runs.

use std::rc::Rc;
use std::sync::Arc;

use super::{Walk, calls, control, directories};
use crate::discover::language::{self, strings};
use crate::discover::logic::Unknown;
use crate::discover::state::stack::{Frame, Listfile};
use crate::discover::state::unread;
use crate::discover::state::{Context, arguments};
use crate::discover::symbolic::{Item, Node, Val};
use crate::discover::syntax::{self, Command, Statement, Word};

pub fn cmake_language(w: &mut Walk, command: &Command) {
    let position = |keyword| command.words.iter().position(|word| word.literal() == Some(keyword));
    match (command.words.first().and_then(Word::literal), position("CALL")) {
        (Some("EVAL"), _) => {
            let arguments = arguments::of(w, &command.words);
            let space = Item::always(w.values.text(" "));
            let parts: Vec<Item> =
                arguments.iter().skip(2).flat_map(|&item| [item, space]).collect();
            let (code, file) = (strings::joined(w, &parts), w.stack.site.file.clone());
            // Its lines are numbered as if it began on the line of the call.
            let frame = |w: &Walk| Frame { bindings: None, depth: w.stack.frame.depth };
            each_text_as_code(w, code, (&file, command.line), |w, file| {
                calls::enter(w, file, frame(w), |w| control::run(w, &file.body));
            });
        }
        (Some(mode @ ("CALL" | "DEFER")), Some(at)) => {
            let is_left_out = |w: &mut Walk, word: &Word| {
                word.may_split() && matches!(arguments::evaluate(w, word), Val::UNSET | Val::EMPTY)
            };
            let left_out = command.words[at + 1..].iter().take_while(|word| is_left_out(w, word));
            let rest = &command.words[at + 1 + left_out.count()..];
            let Some((name, words)) = rest.split_first() else { return };
            let (options, name) =
                (arguments::of(w, &command.words[..at]), arguments::evaluate(w, name));
            w.each_case(&[Item::always(name)], |w, name, values| {
                if name[0] == arguments::UNKNOWN {
                    let unknown = w.values.why_unknown(values[0]);
                    return unread::note_skipped_code(w, unknown);
                }
                let words = words.iter().map(|word| Word::new(&word.text, word.quoting)).collect();
                let call = Arc::new(Command {
                    name: name[0].to_ascii_lowercase().into(),
                    words,
                    line: command.line,
                });
                match mode {
                    "CALL" => control::run(w, &[Statement::Call(call)]),
                    _ => directories::defer(w, call, &options),
                }
            });
        }
        (Some("SET_DEPENDENCY_PROVIDER"), _) => w.world.packages.has_provider = true,
        (Some("TRACE" | "PRINT_PROPERTIES" | "PRINT_TARGETS" | "PRINT_VARIABLES"), _) => {}
        (mode, _) => {
            let arguments = arguments::of(w, &command.words);
            match (mode, arguments::position(w, &arguments, "CANCEL_CALL")) {
                (Some("DEFER"), Some(at)) => {
                    directories::cancel(w, &arguments[..at], &arguments[at + 1..])
                }
                (Some("DEFER" | "GET_MESSAGE_LOG_LEVEL"), _) => {
                    language::unmodelled(w, &arguments[arguments.len() - 1..])
                }
                _ => unread::note_skipped_code(w, Unknown::volatile("what cmake_language() does")),
            }
        }
    }
}

/// Runs `action` on code that the configure has put together, as if it began at this line of
/// `file`.
pub fn each_text_as_code(
    w: &mut Walk,
    code: Val,
    (file, line): (&Listfile, u32),
    mut action: impl FnMut(&mut Walk, &Rc<Listfile>),
) {
    let parse = |text: &str| {
        let body = syntax::parse(&("\n".repeat(line.saturating_sub(1) as usize) + text)).ok()?;
        Some(Rc::new(Listfile {
            path: file.path.clone(),
            shown: file.shown.clone(),
            body,
            is_cmakes: file.is_cmakes,
        }))
    };
    let mut run = |w: &mut Walk, text: &str, unknown: Unknown| match parse(text) {
        Some(file) => {
            crate::discover::state::scan(
                w,
                &file.body,
                syntax::names_captures(text),
                !file.is_cmakes,
            );
            action(w, &file);
        }
        None => {
            if w.is_on_baseline() && !unknown.is_hypothetical {
                w.skip("code that is only known during a configure");
            }
            unread::note_skipped_code(w, unknown);
        }
    };
    for case in w.values.concrete(code).iter() {
        w.under(case.when, |w| {
            let unknown = w.values.why_unknown(case.value);
            if let Some(text) = w.values.as_text(case.value) {
                return run(w, &text, unknown);
            } else if unknown.is_hypothetical {
                return;
            }
            // What is not known is most often an argument, and can be passed in a variable.
            let code = w.values.freeze(code);
            let code = w.here_value(code);
            let parts: Rc<[Val]> =
                if let Node::Concat(parts) = w.values.node(code) { parts } else { [code].into() };
            let names: Vec<String> =
                (0..parts.len()).map(|index| format!("_cmtui_part_{index}")).collect();
            let spell = |(&part, name): (&Val, &String)| {
                w.values.as_str(part).map_or_else(|| format!("${{{name}}}"), str::to_owned)
            };
            let text: String = parts.iter().zip(&names).map(spell).collect();
            let variables: Vec<(&str, Val)> =
                names.iter().map(String::as_str).zip(parts.iter().copied()).collect();
            w.with_variables(&variables, |w| run(w, &text, unknown));
        });
    }
}
