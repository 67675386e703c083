//! A text field with Emacs keys. With several lines it is a `;` list, one item a line.

use crossterm::event::{KeyCode, KeyModifiers};
use tui_textarea::{CursorMove, TextArea};

use super::Input;

#[derive(Debug, Clone)]
pub struct Field {
    area: Box<TextArea<'static>>,
    list: bool,
}

impl Default for Field {
    fn default() -> Self {
        Self::new("", false)
    }
}

impl Field {
    /// The cursor starts at the end.
    pub fn new(text: &str, list: bool) -> Self {
        let lines =
            if list { text.split(';').map(str::to_owned).collect() } else { vec![text.to_owned()] };
        let mut area = Box::new(TextArea::new(lines));
        area.move_cursor(CursorMove::Bottom);
        area.move_cursor(CursorMove::End);
        Self { area, list }
    }

    pub fn is_list(&self) -> bool {
        self.list
    }

    pub fn text(&self) -> String {
        self.area.lines().join(";")
    }

    pub fn lines(&self) -> &[String] {
        self.area.lines()
    }

    /// The line, and the number of characters before the cursor.
    pub fn cursor(&self) -> (usize, usize) {
        let cursor = self.area.cursor();
        (cursor.0, cursor.1)
    }

    pub fn current_line(&self) -> &str {
        self.lines().get(self.cursor().0).map_or("", String::as_str)
    }

    pub fn append_to_line(&mut self, text: &str) {
        self.area.move_cursor(CursorMove::End);
        self.area.insert_str(text);
    }

    /// Takes a key or a paste. An error says why a paste was refused.
    pub fn input(&mut self, input: &Input) -> Result<(), &'static str> {
        match input {
            Input::Paste(text) => return self.paste(text),
            Input::Key(key) => {
                let control = key.modifiers.contains(KeyModifiers::CONTROL);
                match (key.code, control) {
                    (KeyCode::Char('u'), true) => *self = Self::new("", self.list),
                    (KeyCode::Char(';'), false) | (KeyCode::Char('o'), true) if self.list => {
                        self.area.insert_newline();
                    }
                    (KeyCode::Enter | KeyCode::Tab, _) | (KeyCode::Char('m'), true) => {}
                    _ => _ = self.area.input(*key),
                }
            }
            Input::Click(_) | Input::Wheel(_) => {}
        }
        Ok(())
    }

    fn paste(&mut self, text: &str) -> Result<(), &'static str> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let text = text.trim_end_matches('\n');
        if self.list {
            self.area.insert_str(text.replace(';', "\n"));
        } else if text.contains('\n') {
            return Err("Not pasted: it holds a newline, where CMake would cut the value");
        } else {
            self.area.insert_str(text);
        }
        Ok(())
    }
}
