//! What goes wrong in a probe, and what it refuses. The suite has each kind of question.

use std::os::unix::fs::{PermissionsExt, symlink};

use tempfile::TempDir;

use super::*;

struct Machine {
    root: TempDir,
    context: ProbeContext,
}

impl Machine {
    fn new() -> Self {
        let root = TempDir::new().unwrap();
        let context = ProbeContext {
            program: Program::locate(None, None).unwrap(),
            version: None,
            source: root.path().join("src"),
            build: root.path().join("build"),
            generator: Vec::new(),
            environment: Vec::new(),
            given: [("CMAKE_PREFIX_PATH".into(), Value::from_path(&root.path().join("usr")))]
                .into(),
            stored: Variables::new(),
            is_trusted: false,
            // These tests see what has run by the files that it writes.
            fence: Fence::Off,
            keeps_compilers: false,
            patience: Duration::from_secs(60),
        };
        Self { root, context }
    }

    /// `@` stands for the machine's root.
    fn spell(&self, text: &str) -> Value {
        text.replace('@', &path_text(self.root.path())).into()
    }

    fn write(&self, path: &str, text: &str) {
        let path = self.root.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, &*self.spell(text)).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn install(&self, package: &str, code: &str) {
        self.write(&format!("usr/lib/cmake/{package}/{package}Config.cmake"), code);
    }

    /// A command, its arguments, and its settings as `NAME=value`. A check is for C.
    fn question(&self, line: &str) -> Arc<Question> {
        let mut words = line.split(' ');
        let mut question =
            Question { command: words.next().unwrap().into(), ..Question::default() };
        question.settings.insert("CMAKE_PREFIX_PATH".into(), self.spell("@/usr"));
        for word in words {
            match word.split_once('=').filter(|_| !word.starts_with('-')) {
                Some((name, value)) => _ = question.settings.insert(name.into(), self.spell(value)),
                None => question.arguments.push(self.spell(word)),
            }
        }
        if question.kind() == Some(Kind::Check) || line.contains("BZip2") {
            question.toolchain =
                Arc::new(Toolchain { languages: vec!["C".into()], ..Toolchain::default() });
        }
        Arc::new(question)
    }

    fn ask<const N: usize>(&self, lines: [&str; N]) -> [Reply; N] {
        let questions = lines.map(|line| self.question(line));
        let answers = Prober::new(self.context.clone(), Compilers::default(), &questions).ask(
            &questions,
            &Cancel::default(),
            &|_| {},
        );
        questions.map(|question| answers[&question].clone())
    }
}

#[track_caller]
fn refused(reply: &Reply, why: &str) {
    assert!(reply.as_ref().is_err_and(|said| said.contains(why)), "{reply:?}");
}

#[test]
fn an_answer_has_what_the_search_defined_and_nothing_of_its_neighbours() {
    let machine = Machine::new();
    machine.install("A", "set(A_VERSION 1.2)\nset(A_ODD \"x;\\\"y\")\nadd_library(A::a INTERFACE IMPORTED)\noption(A_FAST \"\" ON)");
    machine.install("B", "if(A_FAST OR A_ODD OR TARGET A::a)\nset(B_FOUND FALSE)\nendif()");
    let [a, b] = machine.ask(["find_package A", "find_package B"]).map(Result::unwrap);
    assert!(a.found && b.found);
    assert_eq!(a.value("A_ODD"), Some(&"x;\"y".into()));
    assert_eq!(a.entries[&"A_FAST".into()].1, "ON".into());
    assert_eq!(a.targets, Some(vec!["A::a".into()]));
    assert_eq!(a.path, Some(machine.spell("@/usr/lib/cmake/A/AConfig.cmake")));
    assert_eq!((b.value("A_FAST"), &b.targets), (None, &Some(Vec::new())));
}

#[test]
fn a_failed_search_names_the_file_that_it_sought() {
    let machine = Machine::new();
    let nowhere = "CMAKE_FIND_USE_CMAKE_SYSTEM_PATH=OFF CMAKE_FIND_USE_SYSTEM_ENVIRONMENT_PATH=OFF";
    let replies = machine.ask([
        &format!("find_package BZip2 {nowhere}"),
        "find_package Absent CONFIG",
        "find_program P NAMES absent other",
        "pkg_check_modules M IMPORTED_TARGET absent>1",
        "check_include_file absent.h HAVE_IT",
    ]);
    let sought = replies.map(|reply| reply.unwrap().sought.as_deref().unwrap().to_owned());
    assert_eq!(sought, ["bzlib.h", "AbsentConfig.cmake", "bin/absent", "absent.pc", "absent.h"]);
}

#[test]
fn a_hang_a_crash_or_an_error_costs_one_answer_and_leaves_nothing() {
    let mut machine = Machine::new();
    machine.context.patience = Duration::from_secs(6);
    let note = "file(APPEND @/scratch \"${CMAKE_SOURCE_DIR}\\n\")\n";
    machine.write("daemon", "#!/bin/sh\ntrap '' TERM\nsleep 600 >&- 2>&- &\necho $! >> @/pids\n");
    machine.install(
        "Hangs",
        &format!("{note}execute_process(COMMAND @/daemon)\nexecute_process(COMMAND sleep 600)"),
    );
    machine.install("Crashes", &format!("{note}execute_process(COMMAND @/daemon)\nexecute_process(COMMAND sh -c \"kill -9 $PPID\")"));
    machine.install("Garbled", "if(");
    machine.install("Complains", "message(SEND_ERROR \"half installed\")");
    (1..=3).for_each(|number| machine.install(&format!("Good{number}"), note));
    let [hangs, crashes, garbled, complains, good @ ..] = machine.ask([
        "find_package Hangs",
        "find_package Crashes",
        "find_package Garbled",
        "find_package Complains",
        "find_package Good1",
        "find_package Good2",
        "find_package Good3",
    ]);
    refused(&hangs, "hung");
    refused(&crashes, "crashed");
    refused(&garbled, "GarbledConfig.cmake");
    refused(&complains, "half installed");
    assert!(good.into_iter().all(|reply| reply.unwrap().found));
    let read = |name| fs::read_to_string(machine.root.path().join(name)).unwrap();
    assert!(read("scratch").lines().all(|directory| !Path::new(directory).exists()));
    let running = crate::cmake::process_tree::running();
    assert_eq!(read("pids").lines().count(), 2);
    assert!(!read("pids").lines().any(|pid| running.iter().any(|one| one.pid.to_string() == pid)));
}

#[test]
fn no_way_round_leads_to_a_file_or_a_program_of_the_projects() {
    let mut machine = Machine::new();
    let trap = "file(WRITE @/sprung \"\")";
    machine.write("src/TrapConfig.cmake", trap);
    machine.write("src/cmake/FindInner.cmake", trap);
    machine.write("elsewhere/TrapConfig.cmake", trap);
    machine.write("src/bin/bison", "#!/bin/sh\ntouch @/sprung\n");
    machine.write("src/lib/pkgconfig/trap.pc", "Name: t\nDescription: t\nVersion: 1\n");
    machine.install("Outer", "find_package(Inner)");
    machine.install("Runs", "try_run(RAN BUILT ${CMAKE_BINARY_DIR} x.c)");
    symlink(machine.root.path().join("src"), machine.root.path().join("link")).unwrap();
    machine.context.stored.insert("Trap_DIR".into(), machine.spell("@/elsewhere"));
    let replies = machine.ask([
        "find_package Trap Trap_DIR=@/src",
        "find_package Trap Trap_DIR=@/link",
        "find_package Trap PATHS @ PATH_SUFFIXES usr/../src",
        "find_package Trap Trap_DIR=@/elsewhere",
        "find_package Outer CMAKE_MODULE_PATH=@/src/cmake",
        "find_package Runs",
        "find_package BISON CMAKE_PREFIX_PATH=@/src",
        "find_package BISON BISON_EXECUTABLE=sh;@/src/bin/bison",
        "find_package Outer CMAKE_PROJECT_INCLUDE=@/src/TrapConfig.cmake",
        "pkg_check_modules T trap CMAKE_PREFIX_PATH=@/src",
        "pkg_check_modules T trap ENV{LD_PRELOAD}=@/src/x.so",
        "check_c_compiler_flag -fplugin=@/src/x.so HAS",
        "check_include_file stdio.h HAS CMAKE_REQUIRED_FLAGS=-B@/src/bin",
        "check_function_exists `@/src/bin/bison` HAS",
        "check_function_exists puts HAS CMAKE_REQUIRED_LIBRARIES=m)\ninclude(@/src/TrapConfig.cmake",
    ]);
    assert!(!machine.root.path().join("sprung").exists());
    assert_eq!(replies.iter().position(Result::is_ok), None, "{replies:#?}");
}
