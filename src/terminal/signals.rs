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

/// A console's events stand for signals. There is no job control.
#[cfg(windows)]
mod platform {
    use std::io;
    use std::sync::{Mutex, MutexGuard, PoisonError};

    use windows_sys::Win32::System::Console::{
        CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler,
    };
    use windows_sys::core::BOOL;

    type Call = Box<dyn FnMut(u8) + Send>;

    const SIGHUP: u8 = 1;
    const SIGINT: u8 = 2;

    /// The latest is the one that is called.
    fn calls() -> MutexGuard<'static, Vec<Call>> {
        static CALLS: Mutex<Vec<Call>> = Mutex::new(Vec::new());
        CALLS.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The calls stop when this is dropped.
    pub struct Watch {
        has_call: bool,
    }

    impl Drop for Watch {
        fn drop(&mut self) {
            if self.has_call {
                calls().pop();
            }
        }
    }

    /// The system runs this on a thread of its own.
    extern "system" fn handle(event: u32) -> BOOL {
        let is_key = matches!(event, CTRL_C_EVENT | CTRL_BREAK_EVENT);
        let called = calls().last_mut().map(|call| call(if is_key { SIGINT } else { SIGHUP }));
        // Where the console closes, the process ends when this returns, or else after five seconds.
        if called.is_some() && !is_key {
            std::thread::sleep(std::time::Duration::MAX);
        }
        called.is_some().into()
    }

    /// Calls with the number that the signal has on Unix, in place of ending the process.
    pub fn on_termination(call: impl FnMut(u8) + Send + 'static) -> io::Result<Watch> {
        // SAFETY: the handler is a plain function. Of several copies, the first to answer ends the
        // turn.
        if unsafe { SetConsoleCtrlHandler(Some(handle), 1) } == 0 {
            return Err(io::Error::last_os_error());
        }
        calls().push(Box::new(call));
        Ok(Watch { has_call: true })
    }

    pub fn on_stop(_call: impl FnMut() + Send + 'static) -> io::Result<Watch> {
        Ok(Watch { has_call: false })
    }

    pub fn stop() -> io::Result<()> {
        Err(io::Error::other("Windows cannot suspend a program"))
    }
}
