//! Probes: small projects that put questions to real CMake, in a temporary directory.
//!
//! A probe loads no file and runs no program of the project's. `vet` refuses what could get round
//! that by way of an argument or a setting, and the watch in `harness.cmake` stops CMake itself
//! from reaching such a file. Many questions share one run. One that fails costs only its own
//! answer: a new run takes up those after it.

mod flags;
mod lacks;
mod off_limits;
mod report;
mod script;
#[cfg(test)]
mod tests;
mod vet;
mod watch;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use rustc_hash::{FxHashMap, FxHashSet};

use super::program::on_path;
use super::{Cancel, Fence, Program, fence, path_text};
use crate::files;
use crate::model::Value;
use crate::model::probe::{Answer, Answers, Kind, Question, Reply, Toolchain, Variables};
use off_limits::{Environment, OffLimits};
use script::Script;
use vet::{Settings, Vetting};
use watch::End;

const MOST_WORKERS: usize = 4;
/// A run's answers come in together, so progress shows no finer than this.
const LARGEST_BATCH: usize = 24;
/// The languages whose compilers CMake finds without regard to any other.
const INDEPENDENT: [&str; 3] = ["C", "CXX", "Fortran"];

/// The tree that questions are asked for.
#[derive(Debug, Clone)]
pub struct ProbeContext {
    pub program: Program,
    /// The `major.minor` that it must have, as it stands in for the one that the cache names.
    pub version: Option<String>,
    pub source: PathBuf,
    pub build: PathBuf,
    /// `-G`, `-A` and `-T`, each joined to its value.
    pub generator: Vec<String>,
    /// A preset's.
    pub environment: Vec<(String, String)>,
    /// What the user has set in this run.
    pub given: Variables,
    /// What the cache and the preset hold besides.
    pub stored: Variables,
    /// The user has configured or asked for a probe, so the tree's own toolchain may be used.
    pub is_trusted: bool,
    pub fence: Fence,
    /// The next configure will use the compilers that the build tree describes.
    pub keeps_compilers: bool,
    /// How long one question may take.
    pub patience: Duration,
}

/// Why a question has no answer.
#[derive(Debug, Clone)]
struct Refusal(Value);

impl Refusal {
    fn new(why: impl Into<Value>) -> Self {
        Self(why.into())
    }

    fn unasked(what: &str) -> Self {
        Self::new(format!("ask for a probe to let it use {what}"))
    }
}

/// A question that may be asked.
#[derive(Clone)]
struct Admitted {
    question: Arc<Question>,
    settings: Settings,
    after: Vec<Admitted>,
}

/// What the questions of one run have in common.
#[derive(Clone, Default)]
struct Batch {
    languages: Vec<Value>,
    /// The language that the run is to examine, if that is its question.
    detects: Option<Value>,
    settings: Settings,
    descriptions: Vec<(Value, Value)>,
}

/// A language, with the settings that choose its compiler.
type Compiler = (Value, Variables);

/// What probes have found out about compilers, so that each is examined once.
#[derive(Clone, Default)]
pub struct Compilers {
    /// The file in which CMake describes each.
    described: Arc<Mutex<FxHashMap<Compiler, Result<Value, Refusal>>>>,
    /// The flags that the toolchain and the environment bring.
    own_flags: FxHashSet<String>,
}

/// Asks questions for one tree.
pub struct Prober {
    context: ProbeContext,
    off_limits: OffLimits,
    environment: Result<Environment, Refusal>,
    compilers: Compilers,
}

impl Prober {
    pub fn new(context: ProbeContext, compilers: Compilers, questions: &[Arc<Question>]) -> Self {
        let off_limits = OffLimits::around(&context, questions);
        let environment = off_limits.environment(&context);
        Self { context, off_limits, environment, compilers }
    }

    pub fn into_compilers(self) -> Compilers {
        self.compilers
    }

    /// A temporary directory outside both trees.
    pub fn scratch(&self) -> Result<tempfile::TempDir> {
        self.off_limits.scratch()
    }

    /// A program on `PATH` that is none of the project's.
    pub fn installed(&self, name: &str) -> Option<PathBuf> {
        on_path(Path::new(name)).filter(|path| !self.off_limits.is_in_tree(path))
    }

    /// A reply to each question, unless it is cancelled. `progress` is told how many are done.
    pub fn ask(
        &mut self,
        questions: &[Arc<Question>],
        cancel: &Cancel,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Answers {
        let mut all: Vec<Arc<Question>> = questions.to_vec();
        let is_language = |question: &Question| question.kind() == Some(Kind::Language);
        let asked: FxHashSet<Compiler> = all
            .iter()
            .filter(|one| is_language(one))
            .map(|one| compiler(one.subject(), &one.toolchain))
            .collect();
        let mut seen = asked;
        for toolchain in questions.iter().map(|question| &question.toolchain) {
            for (at, language) in toolchain.languages.iter().enumerate() {
                let key = compiler(language, toolchain);
                if self.description(&key).is_none() && seen.insert(key.clone()) {
                    let languages = toolchain.languages[..at].to_vec();
                    let toolchain = Arc::new(Toolchain { languages, settings: key.1 });
                    let (command, arguments) = ("enable_language".into(), vec![language.clone()]);
                    all.push(Arc::new(Question {
                        command,
                        arguments,
                        toolchain,
                        ..Question::default()
                    }));
                }
            }
        }
        let stage = |question: &Question| match is_language(question) {
            true if INDEPENDENT.contains(&question.subject()) => 0,
            true => 1 + question.toolchain.languages.len(),
            false => usize::MAX,
        };
        all.sort_by_key(|question| stage(question));
        let mut answers = Answers::default();
        for questions in all.chunk_by(|a, b| stage(a) == stage(b)) {
            let before = answers.len();
            let replies = self.ask_together(questions, cancel, &|done| progress(before + done));
            for (_, reply) in replies.iter().filter(|(question, _)| is_language(question)) {
                let entries = reply.iter().flat_map(|answer| &answer.entries);
                let flags = entries.filter(|(name, _)| name.ends_with("_FLAGS"));
                self.compilers.own_flags.extend(
                    flags.flat_map(|(_, (_, value))| flags::words(value)).map(str::to_owned),
                );
            }
            answers.extend(replies);
        }
        answers
    }

    fn description(&self, compiler: &Compiler) -> Option<Result<Value, Refusal>> {
        self.compilers
            .described
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .get(compiler)
            .cloned()
    }

    fn ask_together(
        &self,
        questions: &[Arc<Question>],
        cancel: &Cancel,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Answers {
        let workers =
            thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST_WORKERS));
        let mut answers = Answers::default();
        let mut groups: BTreeMap<_, (Batch, Vec<Admitted>)> = BTreeMap::new();
        for question in questions {
            match self.batch_for(question).and_then(|batch| Ok((batch, self.admit(question)?))) {
                Ok((batch, admitted)) => {
                    let is_alone = question.kind() == Some(Kind::Language);
                    let key =
                        (&question.toolchain, &question.policies, is_alone.then_some(question));
                    groups.entry(key).or_insert((batch, Vec::new())).1.push(admitted);
                }
                Err(refusal) => {
                    _ = answers.insert(question.clone(), self.settle(question, Err(refusal)))
                }
            }
        }
        let mut runs: Vec<(&Batch, Vec<&Admitted>)> = groups
            .values()
            .flat_map(|(batch, questions)| {
                deal(questions, workers).into_iter().map(move |questions| (batch, questions))
            })
            .collect();
        // A package may compile for a second, and the last run should be a short one.
        let is_package = |one: &&&Admitted| one.question.kind() == Some(Kind::Package);
        runs.sort_by_key(|(_, all)| Reverse(all.iter().filter(is_package).count()));
        let (next, answers) = (AtomicUsize::new(0), Mutex::new(answers));
        let work = || {
            while let Some((batch, questions)) = runs.get(next.fetch_add(1, Ordering::Relaxed)) {
                let mut rest: Vec<Admitted> = questions.iter().copied().cloned().collect();
                while !rest.is_empty() && !cancel.is_cancelled() {
                    let failed = |error| vec![Err(format!("{error:#}").into()); rest.len()];
                    let replies = self.run(batch, &rest, cancel).unwrap_or_else(failed);
                    let done = rest.drain(..replies.len()).map(|admitted| admitted.question);
                    let mut answers = answers.lock().unwrap_or_else(PoisonError::into_inner);
                    answers.extend(done.zip(replies));
                    progress(answers.len());
                }
            }
        };
        thread::scope(|scope| {
            // If no more threads can be had, this one does all the work.
            (1..workers.min(runs.len()))
                .for_each(|_| _ = thread::Builder::new().spawn_scoped(scope, work));
            work();
        });
        answers.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    fn vetting(&self) -> Vetting<'_> {
        Vetting {
            context: &self.context,
            off_limits: &self.off_limits,
            own_flags: &self.compilers.own_flags,
        }
    }

    fn admit(&self, question: &Arc<Question>) -> Result<Admitted, Refusal> {
        let after =
            question.after.iter().map(|earlier| self.admit(earlier)).collect::<Result<_, _>>()?;
        Ok(Admitted {
            question: question.clone(),
            settings: self.vetting().question(question)?,
            after,
        })
    }

    fn batch_for(&self, question: &Question) -> Result<Batch, Refusal> {
        self.environment.as_ref().map_err(Refusal::clone)?;
        let toolchain = &question.toolchain;
        let mut batch =
            Batch { settings: self.vetting().toolchain(toolchain)?, ..Batch::default() };
        batch.detects =
            (question.kind() == Some(Kind::Language)).then(|| question.subject().into());
        if batch.detects.as_ref().is_none_or(|language| !INDEPENDENT.contains(&&**language)) {
            batch.languages = toolchain.languages.clone();
        }
        for language in &batch.languages {
            let unknown =
                || Err(Refusal::new(format!("the {language} compiler could not be examined")));
            let text = self.description(&compiler(language, toolchain)).unwrap_or_else(unknown)?;
            batch.descriptions.push((language.clone(), text));
        }
        // A toolchain file reads what variables it likes.
        if batch.settings.passed.contains_key(&"CMAKE_TOOLCHAIN_FILE".into()) {
            let stored = self.context.stored.iter().filter(|_| self.context.is_trusted);
            let is_choice = |(name, value): &(&Value, &Value)| {
                let is_for_toolchain = name.starts_with("ANDROID")
                    || name.starts_with("VCPKG")
                    || name.contains("TOOLCHAIN");
                !name.starts_with("CMAKE_")
                    && (is_for_toolchain
                        || !value.contains('/') && Value::is_true(value)
                        || self.context.given.contains_key(name)
                            && !self.off_limits.is_named_by(value))
            };
            for (name, value) in stored.chain(&self.context.given).filter(is_choice) {
                batch.settings.passed.insert(name.clone(), value.clone());
            }
        }
        Ok(batch)
    }

    /// The replies to the first few questions: all, unless one of them ends the run.
    fn run(&self, batch: &Batch, questions: &[Admitted], cancel: &Cancel) -> Result<Vec<Reply>> {
        let Ok(environment) = &self.environment else {
            anyhow::bail!("the environment is refused")
        };
        let (context, scratch) = (&self.context, self.off_limits.scratch()?);
        let directory = scratch.path();
        let described_in =
            (context.is_trusted && context.keeps_compilers).then_some(&*context.build);
        let hidden_path = &environment.hidden_path;
        Script {
            directory,
            off_limits: &self.off_limits,
            hidden_path,
            is_trusted: context.is_trusted,
            described_in,
        }
        .write(batch, questions)?;
        let mut command = context.program.command();
        command
            .current_dir(directory)
            .args(["-S.", "-Bbuild", "-Wno-dev", "-Wno-deprecated"])
            .args(&context.generator);
        for (name, value) in &environment.changes {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        context.fence.confine(command.env("PWD", directory), directory)?;
        fence::limit_memory(&mut command);
        let patience = context.patience * if batch.detects.is_some() { 3 } else { 1 };
        let (end, log) = watch::watch(command, directory, patience, cancel)?;
        let sections = report::sections(&log);
        if end == End::Cancelled {
            return Ok(Vec::new());
        } else if sections.len() == 1 || report::has_error(sections[0]) {
            let refusal = report::failure(sections[0], end);
            return Ok(questions
                .iter()
                .map(|one| self.settle(&one.question, Err(refusal.clone())))
                .collect());
        }
        let mut replies = Vec::new();
        for (id, (admitted, section)) in questions.iter().zip(&sections[1..]).enumerate() {
            let question = &admitted.question;
            let written = fs::read(watch::answer_file(directory, id))
                .ok()
                .filter(|_| !report::has_error(section));
            let answer = match &written {
                Some(bytes) => Ok(report::answer(
                    question,
                    &String::from_utf8_lossy(bytes),
                    section,
                    &path_text(directory),
                )),
                None if batch.detects.is_some() && report::lacks_compiler(section) => {
                    Ok(Answer::default())
                }
                None => {
                    report::stopped(question, section).ok_or_else(|| report::failure(section, end))
                }
            };
            let file = batch.detects.as_ref().map(|language| script::description_file(language));
            let description = file
                .and_then(|file| fs::read_to_string(directory.join(file)).ok())
                .map(Value::from);
            let answer = answer
                .and_then(|answer| self.verify(Answer { description, ..answer }, admitted, batch));
            replies.push(self.settle(question, answer));
            if written.is_none() {
                break;
            }
        }
        Ok(replies)
    }

    /// Whether the answer is the one that a configure would get.
    fn verify(
        &self,
        answer: Answer,
        admitted: &Admitted,
        batch: &Batch,
    ) -> Result<Answer, Refusal> {
        let is_own = |name: &Value| {
            batch
                .detects
                .as_ref()
                .is_some_and(|language| **name == format!("CMAKE_{language}_COMPILER"))
        };
        let compilers = batch.settings.withheld.iter().filter(|(name, _)| is_own(name));
        for (name, value) in admitted.settings.withheld.iter().chain(compilers) {
            let wanted = on_path(Path::new(&**value)).unwrap_or_else(|| PathBuf::from(&**value));
            let is_other = |found: &Value| !files::same_file(Path::new(&**found), &wanted);
            if answer.value(name).map_or(is_own(name), is_other) {
                return Err(match self.context.is_trusted {
                    true => Refusal::new(format!("it would run {value}")),
                    false => Refusal::unasked(&format!("{name} = {value}")),
                });
            }
        }
        if answer.found || batch.detects.is_some() {
            return Ok(answer);
        }
        // What the probe had to do without may be just what would have found it.
        let toolchain = batch.settings.passed.get(&"CMAKE_TOOLCHAIN_FILE".into());
        let mut hidden = self.environment.iter().flat_map(|environment| &environment.hidden_path);
        if let Some(why) = &admitted.settings.left_out {
            Err(why.clone())
        } else if toolchain.is_some_and(|file| provides_packages(Path::new(&**file))) {
            Err(Refusal::new("the toolchain file may provide it during the configure"))
        } else if let Some(place) =
            hidden.next().filter(|_| admitted.question.kind() == Some(Kind::Package))
        {
            Err(Refusal::unasked(&path_text(place)))
        } else {
            Ok(answer)
        }
    }

    /// Keeps what a question about a language showed of its compiler.
    fn settle(&self, question: &Question, answer: Result<Answer, Refusal>) -> Reply {
        if question.kind() == Some(Kind::Language) {
            let language = question.subject();
            let description = answer.as_ref().map_err(Refusal::clone).and_then(|answer| {
                let text = answer.description.clone().filter(|_| answer.found);
                text.ok_or_else(|| Refusal::new(format!("there is no {language} compiler")))
            });
            let mut compilers =
                self.compilers.described.lock().unwrap_or_else(PoisonError::into_inner);
            compilers.insert(compiler(language, &question.toolchain), description);
        }
        answer.map(Arc::new).map_err(|Refusal(why)| why)
    }
}

/// Whether a toolchain file does more in a real tree than in a probe, as a package manager's does.
fn provides_packages(toolchain: &Path) -> bool {
    const SIGNS: [&str; 4] = ["SOURCE_DIR", "BINARY_DIR", "FetchContent", "DEPENDENCY_PROVIDER"];
    let text = files::listfile(toolchain).unwrap_or_default();
    SIGNS.iter().any(|sign| text.contains(sign))
}

fn compiler(language: &str, toolchain: &Toolchain) -> Compiler {
    let is_anothers = |name: &str| {
        let is_named =
            |other: &Value| **other != *language && name.starts_with(&format!("CMAKE_{other}_"));
        INDEPENDENT.contains(&language) && toolchain.languages.iter().any(is_named)
    };
    let mut settings = toolchain.settings.clone();
    settings.retain(|name, _| !is_anothers(name));
    (language.into(), settings)
}

/// Shares the questions out among runs. A package's files may do their work only once in a run,
/// so two searches for one package never share one.
fn deal(questions: &[Admitted], workers: usize) -> Vec<Vec<&Admitted>> {
    const WORTH_A_RUN: usize = 3;
    let count = questions
        .len()
        .div_ceil(WORTH_A_RUN)
        .min(workers)
        .max(questions.len().div_ceil(LARGEST_BATCH));
    let mut runs: Vec<Vec<&Admitted>> = vec![Vec::new(); count];
    for admitted in questions {
        let is_same_package = |other: &&Admitted| {
            let packages = |one: &Admitted| {
                let all = one.question.after.iter().chain([&one.question]);
                let all = all.filter(|search| search.kind() == Some(Kind::Package));
                Vec::from_iter(all.map(|search| search.subject().to_owned()))
            };
            let is_search =
                [other, &admitted].iter().all(|one| one.question.kind() == Some(Kind::Package));
            is_search && packages(other).iter().any(|name| packages(admitted).contains(name))
        };
        match runs
            .iter_mut()
            .filter(|run| !run.iter().any(is_same_package))
            .min_by_key(|run| run.len())
        {
            Some(run) => run.push(admitted),
            None => runs.push(vec![admitted]),
        }
    }
    runs
}
