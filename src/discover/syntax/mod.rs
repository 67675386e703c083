//! CMake's listfile language, parsed in full and with positions.
//!
//! Nesting is bounded here, so that whatever walks a parsed file may recurse over it.

mod lexer;
mod word;

use std::fmt;
use std::sync::Arc;

use lexer::Lexer;
pub use word::{Piece, Quoting, Space, Word, pieces_of};

const DEEPEST_BLOCK: usize = 200;

#[derive(Debug)]
pub struct Command {
    /// In lower case.
    pub name: Box<str>,
    /// Parentheses inside the call are words too.
    pub words: Box<[Word]>,
    pub line: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BlockKind {
    If,
    Foreach,
    While,
    Function,
    Macro,
    Block,
}

/// A command that opens a block or an arm of one, and the statements up to the next such command.
#[derive(Debug)]
pub struct Clause {
    pub head: Arc<Command>,
    pub body: Body,
    pub last_line: u32,
    /// Its body declares an option, at any depth.
    pub has_options: bool,
}

pub type Body = Arc<[Statement]>;

#[derive(Debug)]
pub enum Statement {
    Call(Arc<Command>),
    /// Only an `if` has more than one clause, and none has fewer.
    Block(BlockKind, Vec<Clause>),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SyntaxError {
    pub line: u32,
    pub message: String,
    /// CMake itself would take the text.
    pub is_our_limit: bool,
}

impl SyntaxError {
    fn new(line: u32, message: String) -> Self {
        Self { line, message, is_our_limit: false }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.line, self.message)
    }
}

impl Statement {
    pub fn head(&self) -> &Arc<Command> {
        match self {
            Self::Call(command) => command,
            Self::Block(_, clauses) => &clauses[0].head,
        }
    }

    fn has_options(&self) -> bool {
        match self {
            Self::Call(command) => matches!(&*command.name, "option" | "cmake_dependent_option"),
            Self::Block(_, clauses) => clauses.iter().any(|clause| clause.has_options),
        }
    }

    /// The command itself, or those that open the block and its arms.
    pub fn heads(&self) -> impl Iterator<Item = &Arc<Command>> {
        let clauses = match self {
            Self::Call(_) => &[][..],
            Self::Block(_, clauses) => &clauses[1..],
        };
        [self.head()].into_iter().chain(clauses.iter().map(|clause| &clause.head))
    }
}

/// Calls `visit` on each statement, also those inside blocks, in the order of the text.
pub fn each_statement<'a>(body: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
    for statement in body {
        visit(statement);
        if let Statement::Block(_, clauses) = statement {
            clauses.iter().for_each(|clause| each_statement(&clause.body, visit));
        }
    }
}

/// Whether the code may read what a regular expression has captured.
pub fn names_captures(text: &str) -> bool {
    text.contains("CMAKE_MATCH_")
}

impl BlockKind {
    fn opened_by(name: &str) -> Option<Self> {
        Some(match name {
            "if" => Self::If,
            "foreach" => Self::Foreach,
            "while" => Self::While,
            "function" => Self::Function,
            "macro" => Self::Macro,
            "block" => Self::Block,
            _ => return None,
        })
    }
}

/// A block whose end has not been read yet.
struct Open {
    kind: BlockKind,
    clauses: Vec<Clause>,
    head: Arc<Command>,
    /// The statements before the block.
    outer: Vec<Statement>,
}

pub fn parse(text: &str) -> Result<Body, SyntaxError> {
    let mut lexer = Lexer::new(text);
    let mut open: Vec<Open> = Vec::new();
    let mut body = Vec::new();
    while let Some(command) = lexer.command()? {
        let command = Arc::new(command);
        let error = |message: String| Err(SyntaxError::new(command.line, message));
        let continues = matches!(&*command.name, "elseif" | "else");
        let closes = command.name.strip_prefix("end").and_then(BlockKind::opened_by);
        if let Some(kind) = BlockKind::opened_by(&command.name) {
            if open.len() == DEEPEST_BLOCK {
                let message = format!("blocks are nested more than {DEEPEST_BLOCK} deep");
                return Err(SyntaxError { line: command.line, message, is_our_limit: true });
            }
            let outer = std::mem::take(&mut body);
            open.push(Open { kind, clauses: Vec::new(), head: command, outer });
        } else if continues || closes.is_some() {
            let fits = |block: &Open| match closes {
                Some(kind) => block.kind == kind,
                None => block.kind == BlockKind::If && &*block.head.name != "else",
            };
            let Some(mut block) = open.pop().filter(fits) else {
                return error(format!("{}() belongs to no open block", command.name));
            };
            let clause: Body = std::mem::take(&mut body).into();
            let has_options = clause.iter().any(Statement::has_options);
            let (head, last_line) = (block.head, command.line);
            block.clauses.push(Clause { head, body: clause, last_line, has_options });
            if continues {
                open.push(Open { head: command, ..block });
            } else {
                body = block.outer;
                body.push(Statement::Block(block.kind, block.clauses));
            }
        } else {
            body.push(Statement::Call(command));
        }
    }
    match open.pop() {
        Some(Open { head, .. }) => {
            Err(SyntaxError::new(head.line, format!("{}() is never closed", head.name)))
        }
        None => Ok(body.into()),
    }
}

#[cfg(test)]
mod tests;
