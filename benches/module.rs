//! What the CMake module adds to a configure: `cargo bench --bench module [-- CMAKE...]`.
//!
//! Every option has a requirement, and the first is switched on, so each is resolved, constrained
//! and printed. Times are the least of several runs, less that of a project with no options.

use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

use anyhow::{Result, ensure};

const RUNS: usize = 3;

fn main() -> Result<()> {
    let mut cmakes: Vec<String> =
        env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    if cmakes.is_empty() {
        cmakes.push("cmake".to_owned());
    }
    for cmake in &cmakes {
        println!("{cmake}\n{:<32}{:>12}{:>14}", "", "first", "re-configure");
        let empty = measure(cmake, "")?;
        for (label, listfile) in [
            ("1,000 options in a tree", options(1_000, |index| index / 2)),
            ("10,000 options in a tree", options(10_000, |index| index / 2)),
            ("a chain 500 deep", options(500, |index| index)),
        ] {
            let times = measure(cmake, &listfile)?;
            let [first, again] =
                [0, 1].map(|run| times[run].saturating_sub(empty[run]).as_secs_f64());
            println!("{label:<32}{first:>10.2} s{again:>12.2} s");
        }
    }
    Ok(())
}

/// `count` options, where option `index + 1` is required by option `parent(index)`. The last is
/// read, which resolves all above it at once.
fn options(count: usize, parent: fn(usize) -> usize) -> String {
    let mut requirements = vec![String::new(); count];
    for index in 0..count - 1 {
        let _ = write!(requirements[parent(index)], " O{} ON", index + 1);
    }
    let mut listfile = "include(\"${module}\")\n".to_owned();
    for (index, required) in requirements.iter().enumerate() {
        let default = if index == 0 { "ON" } else { "OFF" };
        let _ = writeln!(
            listfile,
            "cmtui_option(O{index} BOOL \"Option {index}.\" DEFAULT {default} REQUIRES{required})"
        );
    }
    listfile
        + &format!("if(NOT O{})\n  message(FATAL_ERROR \"not resolved\")\nendif()\n", count - 1)
}

/// The time of a first configure, and of a second.
fn measure(cmake: &str, body: &str) -> Result<[Duration; 2]> {
    let module = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/cmake/Cmtui.cmake");
    let mut least = [Duration::MAX; 2];
    for _ in 0..RUNS {
        let dir = tempfile::tempdir()?;
        let listfile = format!(
            "cmake_minimum_required(VERSION 3.20)\nproject(p NONE)\nset(module ${{MODULE}})\n{body}"
        );
        fs::write(dir.path().join("CMakeLists.txt"), listfile)?;
        for time in &mut least {
            let mut command = Command::new(cmake);
            command.args(["-S", ".", "-B", "build"]);
            command.arg(format!("-DMODULE:FILEPATH={}", module.display()));
            let stopwatch = Stopwatch::start();
            let status = command.current_dir(&dir).stdout(Stdio::null()).status()?;
            ensure!(status.success(), "the configure failed");
            *time = stopwatch.elapsed().min(*time);
        }
    }
    Ok(least)
}

/// The processor time of child processes where the system tells it, else the time on the clock.
struct Stopwatch(Instant, Option<Duration>);

impl Stopwatch {
    fn start() -> Self {
        Self(Instant::now(), children_time())
    }

    fn elapsed(&self) -> Duration {
        children_time().zip(self.1).map_or_else(|| self.0.elapsed(), |(now, then)| now - then)
    }
}

#[cfg(unix)]
fn children_time() -> Option<Duration> {
    // SAFETY: all zeros is a valid rusage, and getrusage only writes to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage) == 0).then_some(usage)?
    };
    let time = |t: libc::timeval| Duration::new(t.tv_sec as u64, t.tv_usec as u32 * 1_000);
    Some(time(usage.ru_utime) + time(usage.ru_stime))
}

#[cfg(not(unix))]
fn children_time() -> Option<Duration> {
    None
}
