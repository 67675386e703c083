//! The errors and warnings of the last configure.

use super::{App, Reading};

impl App {
    pub(super) fn open_diagnostics(&mut self) {
        self.read(Reading::Log);
    }

    /// Called once a configure has failed and the project has been loaded again.
    pub(super) fn land_on_failure(&mut self) {
        self.read(Reading::Log);
    }
}
