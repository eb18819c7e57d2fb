//! `prose test`: the authors' harness, with the plugin in a worker process.

mod corpus;
mod isolated;

use crate::args::{Options, Test};
use crate::exit::{Exit, Fatal};
use crate::files::write;
use crate::output::{self, Channel, Escaped, Format, Paint};
use crate::project::{Project, Root, working_folder};
use crate::workers::Worker;
use isolated::Isolated;
use prose_core::harness::unstable::{Failure, Suite};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Cases are small, so a rule that takes this long on one has hung.
const CASE_TIMEOUT: Duration = Duration::from_secs(5);

pub fn run(options: &Options, test: &Test) -> Result<Exit, Fatal> {
    if options.config.is_some() && test.corpus.is_none() {
        return Err(Fatal::usage("cases take no `--config`: give them `# config:` lines"));
    }
    let mut project = open(options, &test.plugin)?;
    if let Some(folder) = &test.corpus {
        return corpus::run(&for_corpus(project, options, &test.plugin, folder)?, folder);
    }
    project.config.rule_timeout.get_or_insert(CASE_TIMEOUT);
    let paths = if test.paths.is_empty() { own_cases(&test.plugin) } else { test.paths.clone() };
    let suite = Suite { paths, selection: project.config.clone(), update: test.update };
    let (mut host, mut out) = (Isolated::start(&project)?, Channel::stdout());
    let outcome = suite.run(&mut host, &mut |one| print(&mut out, &one)).map_err(Fatal::usage)?;
    outcome.updates.iter().try_for_each(|(path, content)| save(path, content.as_deref()))?;
    output::summary(&outcome);
    out.finish(if outcome.failures == 0 { Exit::Clean } else { Exit::Pending })
}

/// The one plugin under test, with no configuration: a case gives the same result in any folder.
fn open(options: &Options, plugin: &str) -> Result<Project, Fatal> {
    if options.output_format != Format::Text {
        return Err(Fatal::usage("`prose test` prints `text` only"));
    }
    if !options.plugin.is_empty() {
        return Err(Fatal::usage("`prose test PLUGIN` tests that one plugin: remove `--plugin`"));
    }
    let options = Options { plugin: vec![plugin.to_owned()], isolated: true, ..options.clone() };
    let here = working_folder()?;
    let mut project = Project::configure(&options, &here)?;
    project.locate_plugins(&options, &here)?;
    Ok(project)
}

/// A corpus is its own project, unless `--config` names one. Either way only `plugin`'s rules run.
fn for_corpus(
    mut project: Project,
    options: &Options,
    plugin: &str,
    folder: &Path,
) -> Result<Project, Fatal> {
    if options.config.is_some() {
        let alone = Worker::start(project)?;
        project = Project::open(&Options { plugin: vec![plugin.to_owned()], ..options.clone() })?;
        if options.select.is_none() {
            project.config.select(alone.registry().iter().map(|(_, rule)| &rule.plugin));
        }
    } else if folder.is_dir() {
        project.root = Root::new(folder, &working_folder()?);
    }
    project.config.unsafe_fixes = true;
    Ok(project)
}

/// The `cases` folder of a plugin that is named by its crate.
fn own_cases(plugin: &str) -> Vec<PathBuf> {
    let folder = Path::new(plugin.strip_suffix("Cargo.toml").unwrap_or(plugin));
    let is_crate = plugin != "style" && folder.join("Cargo.toml").is_file();
    let cases = folder.strip_prefix(".").unwrap_or(folder).join("cases");
    Vec::from_iter((is_crate && cases.is_dir()).then_some(cases))
}

fn print(out: &mut Channel, failure: &Failure) {
    for (index, line) in failure.to_string().split('\n').enumerate() {
        let paint = match line.get(..3) {
            _ if index == 0 => Paint::Strong,
            Some("  -") => Paint::Bad,
            Some("  +") => Paint::Good,
            _ => Paint::Plain,
        };
        let line = out.paint(paint, Escaped(line));
        // A channel keeps its errors for `finish`.
        let _ = writeln!(out, "{line}");
    }
    out.send();
}

fn save(path: &Path, content: Option<&[u8]>) -> Result<(), Fatal> {
    let (verb, done) = match content {
        Some(bytes) => ("Wrote", write::create_or_replace(path, bytes).map_err(|e| e.to_string())),
        None => {
            ("Removed", std::fs::remove_file(path).map_err(|e| format!("{}: {e}", path.display())))
        }
    };
    done.map_err(|error| Fatal::new(Exit::Failure, error))?;
    output::summary(format!("{verb} {}", path.display()));
    Ok(())
}
