//! Turning signals into calls on a thread, so that clean-up is ordinary code.

pub use platform::*;

#[cfg(unix)]
mod platform {
    use std::io;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
    use signal_hook::iterator::{Handle, Signals};

    /// The calls stop when this is dropped.
    pub struct Watch(Handle);

    impl Drop for Watch {
        fn drop(&mut self) {
            self.0.close();
        }
    }

    fn watch(signals: &[i32], mut call: impl FnMut(u8) + Send + 'static) -> io::Result<Watch> {
        let mut signals = Signals::new(signals)?;
        let handle = signals.handle();
        std::thread::Builder::new().spawn(move || signals.forever().for_each(|n| call(n as u8)))?;
        Ok(Watch(handle))
    }

    /// Calls with the signal's number, in place of ending the process.
    pub fn on_termination(call: impl FnMut(u8) + Send + 'static) -> io::Result<Watch> {
        // Under nohup, a configure is meant to outlast its terminal.
        let signals = [SIGINT, SIGTERM, SIGQUIT, SIGHUP];
        watch(&signals[..if is_ignored(SIGHUP) { 3 } else { 4 }], call)
    }

    fn is_ignored(signal: i32) -> bool {
        // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }

    /// Calls in place of stopping the process.
    pub fn on_stop(mut call: impl FnMut() + Send + 'static) -> io::Result<Watch> {
        watch(&[SIGTSTP], move |_| call())
    }

    /// Stops the process as Ctrl-Z would, and returns once it is continued. The rest of its job
    /// stops too, or a shell would go on waiting for a script that started cmtui.
    pub fn stop() -> io::Result<()> {
        // SAFETY: these calls take and return plain integers.
        let sent = unsafe {
            // With no shell's job control, cmtui shares a group with whatever leads the session.
            let group = libc::getpgrp();
            let is_job = group != libc::getsid(0) && group == libc::tcgetpgrp(libc::STDIN_FILENO);
            libc::kill(if is_job { 0 } else { libc::getpid() }, libc::SIGSTOP)
        };
        if sent == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }
}

/// Elsewhere a console's Ctrl-C reaches CMake by itself, and there is no job control.
#[cfg(not(unix))]
mod platform {
    use std::io;

    pub struct Watch;

    pub fn on_termination(_call: impl FnMut(u8) + Send + 'static) -> io::Result<Watch> {
        Ok(Watch)
    }

    pub fn on_stop(_call: impl FnMut() + Send + 'static) -> io::Result<Watch> {
        Ok(Watch)
    }

    pub fn stop() -> io::Result<()> {
        Ok(())
    }
}
