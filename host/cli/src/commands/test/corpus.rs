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
const HANGS: usize = 3;
/// While a file is cut down, a rule that takes this long counts as hanging.
const HASTY: Duration = Duration::from_millis(250);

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
    let (rules, files) = (count(scores.len(), "rule"), count(files.len() - skipped, "file"));
    output::summary(format!("Tried {rules} on {files}: {}.", count(failures, "failure")));
    Ok(exit)
}

fn list(workspace: &Workspace, folder: &Path) -> Result<Vec<SourceFile>, Fatal> {
    let listing = workspace.find_files(&[folder.to_owned()])?;
    let mut files = listing.files;
    files.retain(|file| !prose_core::notebook::is_notebook(&file.path));
    let errors = listing.errors;
    match errors.first() {
        Some(error) if files.is_empty() => return Err(Fatal::usage(error)),
        None if files.is_empty() => {
            return Err(Fatal::usage(format!("there is no Python file in {}", folder.display())));
        }
        _ => errors.iter().for_each(output::warning),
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
        let next = || {
            let mut tally = self.tally();
            let fit = tally.scores.iter().filter(|(_, score)| score.hangs < HANGS);
            let rules: Vec<_> = fit.map(|(&rule, _)| rule).collect();
            tally.left.next().map(|file| (file, rules))
        };
        while let Some((file, rules)) = next() {
            let done = total - self.tally().left.len();
            output::events().send(Event::Progress { done, total });
            let sample = self.sample(file);
            let sample =
                sample.inspect_err(|e| output::detail(format!("{}: {e}", file.path.display())));
            let Ok(sample) = sample else {
                self.tally().skipped += 1;
                continue;
            };
            let (findings, flaws) =
                sample.survey(&mut host, self.registry, &rules).map_err(Fatal::usage)?;
            let mut tally = self.tally();
            for (rule, score) in &mut tally.scores {
                let own = findings.iter().filter(|finding| finding.rule == *rule);
                score.findings += own.clone().count();
                score.files += own.clone().take(1).count();
                score.fixes += own.filter(|finding| finding.fix.is_some()).count();
                score.failures +=
                    flaws.iter().filter(|flaw| flaw.fault.rules.contains(rule)).count();
                score.hangs += host.hung.extract_if(.., |hung| hung == rule).count();
                score.time +=
                    host.times.extract_if(.., |one| one.0 == *rule).map(|one| one.1).sum();
            }
            tally.flaws.extend(flaws.into_iter().map(|flaw| (file, flaw)));
        }
        Ok(())
    }

    /// Prints the failures, those of one kind together, and returns their number.
    fn explain(&self, out: &mut Channel, host: &mut Isolated) -> Result<usize, Fatal> {
        let mut flaws = std::mem::take(&mut self.tally().flaws);
        flaws.sort_by_cached_key(|(file, flaw)| (flaw.kind(), file.state.size, file.path.clone()));
        let mut hasty = self.project.clone();
        hasty.config.rule_timeout = Some(HASTY.min(hasty.rule_timeout()));
        for alike in flaws.chunk_by(|a, b| a.1.kind() == b.1.kind()) {
            let shown = if output::is_verbose() { alike.len() } else { alike.len().min(EXPLAINED) };
            let hangs = |rule| self.tally().scores.get(rule).is_some_and(|score| score.hangs > 0);
            let has_hung = alike[0].1.fault.rules.iter().any(hangs);
            let mut searcher = Isolated::start(if has_hung { &hasty } else { self.project })?
                .with_index(&self.index);
            let (mut printed, mut others) = (Vec::<Failure>::new(), Vec::new());
            for (nth, (file, flaw)) in alike.iter().enumerate() {
                let name = file.path.to_string_lossy();
                let sample = (nth < shown).then(|| self.sample(file)).transpose()?;
                let failure = sample.map(|sample| sample.explain(&name, flaw, host, &mut searcher));
                match failure.filter(|new| !printed.iter().any(|old| old.reads_like(new))) {
                    Some(failure) => super::failure::print(out, printed.push_mut(failure)),
                    None => others.push(format!("  {}\n", Escaped(&name))),
                }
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
        if score.hangs >= HANGS {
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
