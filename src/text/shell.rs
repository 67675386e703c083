//! Quoting a command line, so that a shell hands each word to the program as it is.
//!
//! Unlike the usual quoting, this keeps control characters off the terminal.

use std::env;

use super::is_command;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Shell {
    /// sh, bash, zsh and the like
    Posix,
    /// The prompt of cmd.exe
    Cmd,
    /// PowerShell; before 7.3 it drops the double quotes inside a value
    Powershell,
}

impl Shell {
    /// The likeliest one. Git Bash and MSYS2 set `SHELL`, and cmd sets `PROMPT`.
    pub fn users() -> Self {
        match ["SHELL", "PROMPT"].map(|name| env::var_os(name).is_some()) {
            [false, false] if cfg!(windows) => Self::Powershell,
            [false, true] if cfg!(windows) => Self::Cmd,
            _ => Self::Posix,
        }
    }

    /// `None` if the shell has no way to spell a word.
    pub fn line(self, words: &[String]) -> Option<String> {
        Some(words.iter().map(|word| self.word(word)).collect::<Option<Vec<_>>>()?.join(" "))
    }

    pub fn word(self, word: &str) -> Option<String> {
        let punctuation = match self {
            Self::Posix => "+,-./:=@_%",
            Self::Cmd => "+,-./:=@_",
            // It cuts what looks like a parameter at a dot or a colon.
            Self::Powershell if word.starts_with(|c: char| !c.is_ascii_alphabetic()) => "-=_",
            Self::Powershell => "-./:=_",
        };
        let is_plain = |c: char| c.is_ascii_alphanumeric() || punctuation.contains(c);
        match self {
            _ if !word.is_empty() && word.chars().all(is_plain) => Some(word.to_owned()),
            Self::Posix => Some(for_posix(word)),
            Self::Cmd => (!word.contains(|c| is_command(c) && c != '\t')).then(|| for_cmd(word)),
            Self::Powershell => Some(for_powershell(word)),
        }
    }
}

fn for_posix(word: &str) -> String {
    let mut quoted = String::from('\'');
    for character in word.chars() {
        match character {
            '\'' => quoted += r"'\''",
            // A substitution would drop a newline, and neither of these commands a terminal.
            '\t' | '\n' => quoted.push(character),
            _ if is_command(character) => {
                let octal: String =
                    character.to_string().bytes().map(|byte| format!("\\{byte:03o}")).collect();
                quoted += &format!("'\"$(printf '{octal}')\"'");
            }
            _ => quoted.push(character),
        }
    }
    quoted + "'"
}

/// On Windows the program splits its own command line, so there are its rules and cmd's to meet.
fn for_cmd(word: &str) -> String {
    // cmd expands %NAME% even between quotes, but knows no name that has quotes in it.
    let quoted = word.split('%').map(for_windows_program).collect::<Vec<_>>().join("%");
    if !word.contains('"') {
        return quoted;
    }
    // It would take an inner quote for the last, so it is shown none.
    let escape = |c: char| "\"^&|<>()".contains(c).then_some('^').into_iter().chain([c]);
    quoted.chars().flat_map(escape).collect()
}

/// Backslashes are plain, except before a quote.
fn for_windows_program(text: &str) -> String {
    let doubled = |piece: &str| piece.to_owned() + &piece[piece.trim_end_matches('\\').len()..];
    format!("\"{}\"", text.split('"').map(doubled).collect::<Vec<_>>().join("\\\""))
}

fn for_powershell(word: &str) -> String {
    // It takes typographic quotes for plain ones.
    let is_single_quote = |c: char| matches!(c, '\'' | '\u{2018}'..='\u{201b}');
    if !word.contains(|c| is_command(c) || is_single_quote(c)) {
        return format!("'{word}'");
    }
    let mut quoted = String::from('"');
    for character in word.chars() {
        match character {
            '`' | '$' | '"' | '\u{201c}'..='\u{201e}' => quoted.extend(['`', character]),
            _ if is_command(character) => quoted += &format!("$([char]{})", u32::from(character)),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cmd_gets_plain_quotes_unless_it_would_look_inside_them() {
        for (word, quoted) in [
            ("-DX:PATH=C:/a.b", "-DX:PATH=C:/a.b"),
            ("", r#""""#),
            (r"a & b\c\", r#""a & b\c\\""#),
            (r#"a\"&"#, r#"^"a\\\^"^&^""#),
            ("%PATH:a=b%", r#"""%"PATH:a=b"%"""#),
        ] {
            assert_eq!(Shell::Cmd.word(word).unwrap(), quoted);
        }
        assert_eq!(Shell::Cmd.word("a\x1b"), None);
    }

    #[test]
    fn powershell_gets_nothing_to_cut_or_expand() {
        for (word, quoted) in [
            ("-DX=ON", "-DX=ON"),
            ("C:/a.b", "C:/a.b"),
            ("-DX=1.2", "'-DX=1.2'"),
            ("-DX:BOOL=a,b;$c", "'-DX:BOOL=a,b;$c'"),
            ("it’s $a `\"", "\"it’s `$a ```\"\""),
            ("a\x1bb", "\"a$([char]27)b\""),
        ] {
            assert_eq!(Shell::Powershell.word(word).unwrap(), quoted);
        }
    }
}
