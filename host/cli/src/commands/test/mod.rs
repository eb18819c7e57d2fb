//! `prose test`: the authors' harness, with the plugin in a worker process.

mod corpus;
mod failure;
mod isolated;

use crate::args::{Format, Options, Test};
use crate::exit::{Exit, Fatal};
use crate::output::{self, Channel};
use isolated::Isolated;
use prose_core::harness::unstable::Suite;
use prose_engine::Project;
use prose_engine::files::{working_folder, write};
use prose_engine::plugins::Home;
use prose_engine::workspace::{self, Workspace};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Cases are small, so a rule that takes this long on one has hung.
const CASE_TIMEOUT: Duration = Duration::from_secs(5);

pub fn run(options: &Options, test: &Test) -> Result<Exit, Fatal> {
    if options.config.is_some() && test.corpus.is_none() {
        return Err(Fatal::usage("cases take no `--config`: give them `# config:` lines"));
    }
    if options.output_format != Format::Text {
        return Err(Fatal::usage("`prose test` prints `text` only"));
    }
    if !options.plugin.is_empty() {
        return Err(Fatal::usage("`prose test PLUGIN` tests that one plugin: remove `--plugin`"));
    }
    let mut options = options.for_engine();
    options.plugins = vec![test.plugin.clone()];
    if let Some(folder) = &test.corpus {
        return run_on_corpus(options, folder);
    }
    let mut project = open(&without_configuration(&working_folder()?, &options)?, &options)?;
    project.config.rule_timeout.get_or_insert(CASE_TIMEOUT);
    let paths = if test.paths.is_empty() { own_cases(&test.plugin) } else { test.paths.clone() };
    let suite = Suite { paths, selection: project.config.clone(), update: test.update };
    let mut host = Isolated::start(&project)?;
    let mut out = Channel::stdout();
    let outcome =
        suite.run(&mut host, &mut |one| failure::print(&mut out, &one)).map_err(Fatal::usage)?;
    for (path, content) in &outcome.updates {
        match content {
            Some(bytes) => save(path, bytes)?,
            None => remove(path)?,
        }
    }
    output::summary(&outcome);
    out.finish(if outcome.failures == 0 { Exit::Clean } else { Exit::Pending })
}

/// With no configuration, a case gives the same result in any folder.
fn without_configuration(root: &Path, options: &workspace::Options) -> Result<Workspace, Fatal> {
    let options = workspace::Options { isolated: true, ..options.clone() };
    Ok(Workspace::open_in(root, options, output::events())?)
}

/// The project of `workspace`, with the plugins as the command's `options` find them.
fn open(workspace: &Workspace, options: &workspace::Options) -> Result<Project, Fatal> {
    let configuration = workspace.own_configuration()?;
    let mut project = Project::without_plugins(&configuration, workspace.options());
    project.home = home(options)?;
    project.locate_plugins(workspace.options(), &output::events())?;
    Ok(project)
}

/// A plugin is tested in the environment of the project that the command is run in, and never in
/// that of a corpus. That project's settings do not matter here, so they need not be valid.
fn home(options: &workspace::Options) -> Result<Home, Fatal> {
    let configured = Workspace::open(options.clone(), output::events())
        .and_then(|workspace| workspace.own_configuration());
    let configuration = match configured {
        Ok(configuration) => configuration,
        Err(_) => without_configuration(&working_folder()?, options)?.own_configuration()?,
    };
    Ok(Home::new(&configuration, options.isolated))
}

/// A corpus is its own project, unless `--config` names one. Either way only the plugin's rules run.
fn run_on_corpus(mut options: workspace::Options, folder: &Path) -> Result<Exit, Fatal> {
    options.unsafe_fixes = true;
    let root = if folder.is_dir() { folder.to_owned() } else { working_folder()? };
    let mut workspace = without_configuration(&root, &options)?;
    if options.config.is_some() {
        if options.select.is_none() {
            let alone = Isolated::start(&open(&workspace, &options)?)?;
            let plugins = alone.registry().iter().map(|(_, rule)| rule.plugin.clone());
            options.select = Some(plugins.collect());
        }
        workspace = Workspace::open(options.clone(), output::events())?;
    }
    corpus::run(&open(&workspace, &options)?, &workspace, folder)
}

/// The `cases` folder of a plugin that is named by its crate.
fn own_cases(plugin: &str) -> Vec<PathBuf> {
    let folder = Path::new(plugin.strip_suffix("Cargo.toml").unwrap_or(plugin));
    let is_crate = plugin != "style" && folder.join("Cargo.toml").is_file();
    let cases = folder.strip_prefix(".").unwrap_or(folder).join("cases");
    if is_crate && cases.is_dir() { vec![cases] } else { Vec::new() }
}

fn save(path: &Path, bytes: &[u8]) -> Result<(), Fatal> {
    write::create_or_replace(path, bytes)
        .map_err(|error| Fatal::new(Exit::Failure, error.to_string()))?;
    output::summary(format!("Wrote {}", path.display()));
    Ok(())
}

fn remove(path: &Path) -> Result<(), Fatal> {
    std::fs::remove_file(path)
        .map_err(|error| Fatal::new(Exit::Failure, format!("{}: {error}", path.display())))?;
    output::summary(format!("Removed {}", path.display()));
    Ok(())
}
