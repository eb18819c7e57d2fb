//! `prose test --corpus`: findings and time per rule on real code, and each failure cut down.

use super::isolated::Isolated;
use crate::exit::{Exit, Fatal};
use crate::output::table::{self, plain};
use crate::output::{self, Channel, Paint};
use prose_core::harness::unstable::{Failure, Flaw, Host, Place, Sample, Settings};
use prose_core::{Registry, RuleId, Source, encoding};
use prose_engine::files::read;
use prose_engine::index::{Ledger, ProjectIndex};
use prose_engine::text::{Escaped, count};
use prose_engine::workspace::{SourceFile, Workspace};
use prose_engine::{Event, Project};
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

/// Of the files that fail in the same way, this many are cut down; under `--verbose`, all.
const EXPLAINED: usize = 5;
/// A rule that has timed out on this many files is left out from then on.
const MAX_HANGS: usize = 3;
/// While a file is cut down, a rule that takes this long counts as hanging.
const SHORT_TIMEOUT: Duration = Duration::from_millis(250);

#[derive(Clone, Default)]
struct Score {
    findings: usize,
    files: usize,
    fixes: usize,
    failures: usize,
    hangs: usize,
    time: Duration,
}

/// What the threads share.
struct Tally<'a> {
    left: std::slice::Iter<'a, SourceFile>,
    scores: BTreeMap<RuleId, Score>,
    flaws: Vec<(&'a SourceFile, Flaw)>,
    skipped: usize,
}

impl<'a> Tally<'a> {
    /// The next file, and the rules to try on it.
    fn take_file(&mut self) -> Option<(&'a SourceFile, Vec<RuleId>)> {
        let file = self.left.next()?;
        let still_tried = self.scores.iter().filter(|(_, score)| score.hangs < MAX_HANGS);
        Some((file, still_tried.map(|(&rule, _)| rule).collect()))
    }

    fn has_hung(&self, rule: &RuleId) -> bool {
        self.scores.get(rule).is_some_and(|score| score.hangs > 0)
    }
}

struct Corpus<'a> {
    project: &'a Project,
    index: Arc<ProjectIndex>,
    registry: &'a Registry,
    settings: Settings,
    tally: Mutex<Tally<'a>>,
}

pub fn run(project: &Project, workspace: &Workspace, folder: &Path) -> Result<Exit, Fatal> {
    let files = list(workspace, folder)?;
    let settings = Settings { config: project.config.clone(), ..Settings::default() };
    let configuration = Arc::clone(&files[0].configuration);
    let index = Arc::new(ProjectIndex::new(configuration, Arc::default(), Ledger::default()));
    let mut host = Isolated::start(project)?.with_index(&index);
    let registry = host.configure(&settings).map_err(Fatal::usage)?;
    let enabled = registry.iter().filter(|(_, rule)| rule.enabled);
    let tally = Mutex::new(Tally {
        left: files.iter(),
        scores: enabled.map(|(id, _)| (id, Score::default())).collect(),
        flaws: Vec::new(),
        skipped: 0,
    });
    let corpus = Corpus { project, index, registry: &registry, settings, tally };
    thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from).min(files.len());
        let threads: Vec<_> =
            (0..cores).map(|_| scope.spawn(|| corpus.survey(files.len()))).collect();
        threads.into_iter().try_for_each(|one| one.join().expect("a surveying thread has panicked"))
    })?;

    let mut out = Channel::stdout();
    let failures = corpus.explain(&mut out, &mut host)?;
    let Tally { scores, skipped, .. } =
        corpus.tally.into_inner().unwrap_or_else(PoisonError::into_inner);
    print_scores(&mut out, &registry, &scores)?;
    let exit = out.finish(if failures == 0 { Exit::Clean } else { Exit::Pending })?;
    if skipped == files.len() {
        return Err(Fatal::usage(format!(
            "no file in {} can be read and parsed",
            folder.display()
        )));
    }
    if skipped > 0 {
        let skipped = count(skipped, "file");
        output::summary(format!(
            "Left out {skipped} that cannot be read or parsed; `--verbose` says why."
        ));
    }
    let rules = count(scores.len(), "rule");
    let files = count(files.len() - skipped, "file");
    output::summary(format!("Tried {rules} on {files}: {}.", count(failures, "failure")));
    Ok(exit)
}

fn list(workspace: &Workspace, folder: &Path) -> Result<Vec<SourceFile>, Fatal> {
    let listing = workspace.find_files(&[folder.to_owned()])?;
    let mut files = listing.files;
    files.retain(|file| !prose_core::notebook::is_notebook(&file.path));
    if files.is_empty() {
        return Err(match listing.errors.first() {
            Some(error) => Fatal::usage(error),
            None => Fatal::usage(format!("there is no Python file in {}", folder.display())),
        });
    }
    for error in &listing.errors {
        output::warning(error);
    }
    Ok(files)
}

impl<'a> Corpus<'a> {
    fn tally(&self) -> MutexGuard<'_, Tally<'a>> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn sample(&self, file: &SourceFile) -> Result<Sample, Fatal> {
        let source = Source::parse(encoding::decode(read::file(&file.path, file.state.size)?)?)?;
        let place = Place {
            path: file.place.path.clone(),
            module: file.place.module.clone(),
            others: None,
        };
        Ok(Sample::new(source, place, self.settings.clone()))
    }

    /// Takes files until none is left.
    fn survey(&self, total: usize) -> Result<(), Fatal> {
        let mut host = Isolated::start(self.project)?.with_index(&self.index);
        loop {
            let Some((file, rules)) = self.tally().take_file() else { return Ok(()) };
            let done = total - self.tally().left.len();
            output::events().send(Event::Progress { done, total });
            let sample = match self.sample(file) {
                Ok(sample) => sample,
                Err(error) => {
                    output::detail(format!("{}: {error}", file.path.display()));
                    self.tally().skipped += 1;
                    continue;
                }
            };
            let (findings, flaws) =
                sample.survey(&mut host, self.registry, &rules).map_err(Fatal::usage)?;
            let mut tally = self.tally();
            for (rule, score) in &mut tally.scores {
                let own = findings.iter().filter(|finding| finding.rule == *rule);
                score.findings += own.clone().count();
                if own.clone().next().is_some() {
                    score.files += 1;
                }
                score.fixes += own.filter(|finding| finding.fix.is_some()).count();
                score.failures +=
                    flaws.iter().filter(|flaw| flaw.fault.rules.contains(rule)).count();
                score.hangs += host.hung.extract_if(.., |hung| hung == rule).count();
                score.time +=
                    host.times.extract_if(.., |one| one.0 == *rule).map(|one| one.1).sum();
            }
            tally.flaws.extend(flaws.into_iter().map(|flaw| (file, flaw)));
        }
    }

    /// Prints the failures, those of one kind together, and returns their number.
    fn explain(&self, out: &mut Channel, host: &mut Isolated) -> Result<usize, Fatal> {
        let mut flaws = std::mem::take(&mut self.tally().flaws);
        flaws.sort_by_cached_key(|(file, flaw)| (flaw.kind(), file.state.size, file.path.clone()));
        let mut with_short_timeout = self.project.clone();
        with_short_timeout.config.rule_timeout =
            Some(SHORT_TIMEOUT.min(self.project.rule_timeout()));
        for alike in flaws.chunk_by(|a, b| a.1.kind() == b.1.kind()) {
            let shown = if output::is_verbose() { alike.len() } else { alike.len().min(EXPLAINED) };
            let (_, first_flaw) = &alike[0];
            let has_hung = first_flaw.fault.rules.iter().any(|rule| self.tally().has_hung(rule));
            let project = if has_hung { &with_short_timeout } else { self.project };
            let mut searcher = Isolated::start(project)?.with_index(&self.index);

            let mut printed = Vec::<Failure>::new();
            let mut others = Vec::new();
            for (nth, (file, flaw)) in alike.iter().enumerate() {
                let name = file.path.to_string_lossy();
                if nth < shown {
                    let failure = self.sample(file)?.explain(&name, flaw, host, &mut searcher);
                    if !printed.iter().any(|earlier| earlier.reads_like(&failure)) {
                        super::failure::print(out, &failure);
                        printed.push(failure);
                        continue;
                    }
                }
                others.push(format!("  {}\n", Escaped(&name)));
            }
            if !others.is_empty() {
                let more = count(others.len(), "more file");
                writeln!(out, "It fails in the same way on {more}:\n{}", others.concat())?;
            }
        }
        Ok(flaws.len())
    }
}

fn print_scores(
    out: &mut Channel,
    registry: &Registry,
    scores: &BTreeMap<RuleId, Score>,
) -> std::io::Result<()> {
    let rows = scores.iter().map(|(&rule, score)| {
        let slug = registry[rule].slug();
        if score.hangs >= MAX_HANGS {
            output::warning(format!(
                "rule `{slug}` kept timing out, and was not tried on every file"
            ));
        }
        let paint = if score.failures == 0 { Paint::Plain } else { Paint::Bad };
        let [findings, files, fixes] = [score.findings, score.files, score.fixes].map(plain);
        let time = plain(format!("{:.1} ms", score.time.as_secs_f64() * 1e3));
        [plain(slug), findings, files, fixes, (score.failures.to_string(), paint), time]
    });
    table::print(out, ["Rule", "Findings", "Files", "Fixes", "Failures", "Time"], rows)
}
