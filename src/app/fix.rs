//! The fix dialog.

use super::App;

impl App {
    pub(super) fn open_fix(&mut self) {
        self.say("Nothing to fix");
    }
}
