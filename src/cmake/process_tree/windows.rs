//! A tree of processes on Windows.

use std::io;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};

use windows_sys::Win32::Foundation::{HANDLE, INVALID_HANDLE_VALUE};
use windows_sys::Win32::System::Diagnostics::ToolHelp::{
    CreateToolhelp32Snapshot, TH32CS_SNAPTHREAD, THREADENTRY32, Thread32First, Thread32Next,
};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_BREAKAWAY_OK,
    JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, JOBOBJECT_BASIC_ACCOUNTING_INFORMATION,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectBasicAccountingInformation,
    JobObjectExtendedLimitInformation, QueryInformationJobObject, SetInformationJobObject,
    TerminateJobObject,
};
use windows_sys::Win32::System::Threading::{
    CREATE_NEW_PROCESS_GROUP, CREATE_SUSPENDED, OpenThread, ResumeThread, THREAD_SUSPEND_RESUME,
};

/// Until they are gone, the processes keep their files and directories from being removed.
const PATIENCE: Duration = Duration::from_secs(2);

/// A job, which holds orphans too. The system ends it if cmtui is killed.
pub struct Group(OwnedHandle);

/// The job needs none.
pub struct Watchdog;

impl Group {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        // SAFETY: the call takes no attributes and no name, and returns a new handle.
        let job = Self(unsafe { own(CreateJobObjectW(null(), null())) }?);
        job.limit(JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE);
        // Suspended, it starts nothing before it is in the job.
        let mut root =
            command.creation_flags(CREATE_NEW_PROCESS_GROUP | CREATE_SUSPENDED).spawn()?;
        // SAFETY: both handles are open. If cmtui's own job forbids this, only the root can be
        // ended.
        unsafe { AssignProcessToJobObject(job.0.as_raw_handle(), root.as_raw_handle()) };
        resume(root.id()).inspect_err(|_| _ = root.kill())?;
        Ok((root, job))
    }

    /// Windows has no documented way to stop a job, and favours the foreground program anyway.
    pub fn pause(&self, _stops: bool) {}

    pub fn watchdog(&self, _directory: &std::path::Path) -> Watchdog {
        Watchdog
    }

    pub fn end(&self) {
        // SAFETY: the handle is open.
        unsafe { TerminateJobObject(self.0.as_raw_handle(), 1) };
        let deadline = Instant::now() + PATIENCE;
        while self.members() > 0 && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    /// A program that asks to leave the job, as a compiler cache's server does, would fail if
    /// refused.
    fn limit(&self, flags: u32) {
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        limits.BasicLimitInformation.LimitFlags = flags | JOB_OBJECT_LIMIT_BREAKAWAY_OK;
        let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
        // SAFETY: the handle is open, and the structure is of that class and size.
        unsafe {
            SetInformationJobObject(self.0.as_raw_handle(), class, (&raw const limits).cast(), size)
        };
    }

    fn members(&self) -> u32 {
        let mut account = JOBOBJECT_BASIC_ACCOUNTING_INFORMATION::default();
        let (class, size) = (JobObjectBasicAccountingInformation, size_of_val(&account) as u32);
        let job = self.0.as_raw_handle();
        // SAFETY: the handle is open, and the structure is of that class and size.
        unsafe {
            QueryInformationJobObject(job, class, (&raw mut account).cast(), size, null_mut())
        };
        account.ActiveProcesses
    }
}

/// A daemon that a finished run has left goes on.
impl Drop for Group {
    fn drop(&mut self) {
        self.limit(0);
    }
}

/// The system's own codes for errors, such as an access violation, or Ctrl-Break.
pub fn is_abnormal(status: ExitStatus) -> bool {
    status.code().is_none_or(|code| code as u32 >> 28 == 0xC)
}

/// # Safety
/// `handle` is what a call has just returned, and nothing else owns it.
unsafe fn own(handle: HANDLE) -> io::Result<OwnedHandle> {
    match handle.is_null() || handle == INVALID_HANDLE_VALUE {
        true => Err(io::Error::last_os_error()),
        // SAFETY: it is open, and ours alone.
        false => Ok(unsafe { OwnedHandle::from_raw_handle(handle) }),
    }
}

/// The standard library keeps no handle to a child's thread, so it is looked up among all threads.
fn resume(process: u32) -> io::Result<()> {
    let mut entry =
        THREADENTRY32 { dwSize: size_of::<THREADENTRY32>() as u32, ..Default::default() };
    let mut resumed = Err(io::Error::other("it has no thread to start"));
    // SAFETY: the handles are new, and open while they are used. The entry states its size.
    unsafe {
        let all = own(CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0))?;
        let mut is_there = Thread32First(all.as_raw_handle(), &raw mut entry);
        while is_there != 0 {
            if entry.th32OwnerProcessID == process
                && let Ok(thread) = own(OpenThread(THREAD_SUSPEND_RESUME, 0, entry.th32ThreadID))
                && ResumeThread(thread.as_raw_handle()) != u32::MAX
            {
                resumed = Ok(());
            }
            is_there = Thread32Next(all.as_raw_handle(), &raw mut entry);
        }
    }
    resumed
}
