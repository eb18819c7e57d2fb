//! The command line.

use crate::exit::{Exit, Fatal};
use crate::habits;
use clap::{Args, ColorChoice, CommandFactory, Parser, Subcommand};
use prose_engine::workspace;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::time::Duration;

const EXIT_CODES: &str = "\
Exit codes (the highest wins):
  0  clean, or `format` wrote all its changes
  1  a format rule's change is pending, `--diff` shows one, a test failed, or a search found nothing
  2  lint findings
  3  a file could not be read or parsed
  4  bad arguments, configuration or plugin; nothing was run
  5  a rule failed, or a file could not be written";

/// A Python lint and format host whose rules come from plugins.
#[derive(Parser)]
#[command(name = "prose", version, propagate_version = true)]
#[command(after_help = EXIT_CODES, args_override_self = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report findings and pending changes
    Check(Check),
    /// Apply fixes, then report the lint findings that are left
    Format(Reformat),
    /// List every directive and what it suppresses
    Audit(Audit),
    /// Find the code that a pattern matches, with no file of rules
    Search(Search),
    /// List the rules, or explain one
    Rules {
        /// The rule to explain
        slug: Option<String>,
    },
    /// List the files that a run takes, each with its module name and configuration
    Files(Files),
    /// Print a file's tree as rules see it
    Tree {
        /// A Python file, or `-` for standard input
        file: PathBuf,
    },
    /// Make a plugin, with two rules and their tests
    New {
        /// A .toml file of patterns, a .py file of rules, or the folder of a Rust crate
        #[arg(value_name = "PATH")]
        folder: PathBuf,
    },
    /// Test a plugin on its examples and case files
    Test(Test),
    /// Run the language server, over standard input and output
    Server {
        /// Changes nothing: some editors always pass it
        #[arg(long, hide = true)]
        stdio: bool,
        /// Changes nothing: VS Code passes it, and the server ends when its input does
        #[arg(long = "clientProcessId", hide = true, value_name = "PID")]
        client_process_id: Option<String>,
    },
    /// Look after the cache of results
    Cache {
        #[command(subcommand)]
        command: CacheCommand,
    },
    /// Print a completion script
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
}

#[derive(Subcommand)]
pub enum CacheCommand {
    /// Remove the files that prose has written to its cache folder
    Clean,
}

/// The flags that every command takes, before or after its name.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Global options")]
pub struct Options {
    /// Load a .toml or .py file of rules, a folder of .toml files, a library, a crate's folder, an installed plugin, `flake8:NAME` or `style`
    #[arg(long, global = true, value_name = "PATH")]
    pub plugin: Vec<String>,
    /// Run only these rules or plugins, comma-separated
    #[arg(long, global = true, value_name = "NAMES", value_delimiter = ',')]
    pub select: Option<Vec<String>>,
    /// Do not run these rules or plugins, comma-separated
    #[arg(long, global = true, value_name = "NAMES", value_delimiter = ',')]
    pub ignore: Vec<String>,
    /// Also apply fixes that may change what the program does
    #[arg(long, global = true)]
    pub unsafe_fixes: bool,
    /// Use this configuration, not the nearest prose.toml or pyproject.toml
    #[arg(long, global = true, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Ignore all configuration, as for a checkout that you do not trust
    #[arg(long, global = true, conflicts_with = "config")]
    pub isolated: bool,
    /// How long one rule may take on one file [default: 30]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub rule_timeout: Option<Duration>,
    /// Neither read nor write the cache of results
    #[arg(long, global = true)]
    pub no_cache: bool,
    /// How to print findings
    #[arg(long, global = true, value_name = "FORMAT", value_enum, default_value_t)]
    pub output_format: Format,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value_t)]
    pub color: ColorChoice,
    /// Print findings and errors only
    #[arg(long, short, global = true, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Also say what was loaded, and give errors in full
    #[arg(long, short, global = true)]
    pub verbose: bool,
    /// `prose search` sets it, and no flag does.
    #[arg(skip)]
    pub search: Option<workspace::Search>,
}

impl Options {
    pub fn for_engine(&self) -> workspace::Options {
        workspace::Options {
            plugins: self.plugin.clone(),
            select: self.select.clone(),
            ignore: self.ignore.clone(),
            unsafe_fixes: self.unsafe_fixes,
            config: self.config.clone(),
            isolated: self.isolated,
            rule_timeout: self.rule_timeout,
            search: self.search.clone(),
            ..workspace::Options::default()
        }
    }

    /// Whether a command that prints no findings is to print JSON, rather than text.
    pub fn wants_json(&self, command: &str) -> Result<bool, Fatal> {
        match self.output_format {
            Format::Text | Format::Concise => Ok(false),
            Format::Json => Ok(true),
            _ => Err(Fatal::usage(format!("`prose {command}` prints `text` or `json` only"))),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// The source, with the finding underlined and the fix as a diff
    #[default]
    Text,
    /// One line for each finding
    Concise,
    /// One record per line
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// A SARIF 2.1.0 log, for code scanning
    Sarif,
}

/// The code to work on.
#[derive(Args)]
pub struct Inputs {
    /// Files and folders, or `-` for standard input [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Read one file from standard input
    #[arg(long)]
    pub stdin: bool,
    /// The path that standard input stands for
    #[arg(long, value_name = "PATH")]
    pub stdin_filename: Option<PathBuf>,
    /// Also leave out the files that match this glob; repeatable
    #[arg(long, value_name = "GLOB")]
    pub exclude: Vec<String>,
}

impl Inputs {
    /// There are none if the code comes from standard input.
    pub fn paths_to_walk(&self) -> Result<Vec<PathBuf>, Fatal> {
        let mut paths = self.paths.clone();
        paths.retain(|path| path != Path::new("-"));
        let has_dash = paths.len() < self.paths.len();
        let reads_stdin = self.stdin || has_dash || self.stdin_filename.is_some();
        if reads_stdin && !paths.is_empty() {
            return Err(Fatal::usage("give paths or standard input, not both"));
        }
        if !reads_stdin && paths.is_empty() {
            paths.push(".".into());
        }
        Ok(paths)
    }
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    pub reporting: Reporting,
    /// Record today's lint findings in the baseline
    #[arg(long, conflicts_with_all = NO_WHOLE_BASELINE)]
    pub write_baseline: bool,
    /// Drop from the baseline what is no longer found, and add nothing
    #[arg(long, conflicts_with = "write_baseline", conflicts_with_all = NO_WHOLE_BASELINE)]
    pub prune_baseline: bool,
    /// Report only findings on lines changed since the merge base with this git revision
    #[arg(long, value_name = "REV")]
    pub since: Option<String>,
    /// Write a directive for each lint finding
    #[arg(long)]
    pub add_ignore: bool,
    /// The reason to give in those directives
    #[arg(long, value_name = "TEXT", requires = "add_ignore", value_parser = reason)]
    pub reason: Option<String>,
}

/// The flags under which a run cannot bring the baseline up to date.
const NO_WHOLE_BASELINE: [&str; 3] = ["no_baseline", "since", "add_ignore"];

/// Which findings are reported, and how.
#[derive(Args)]
pub struct Reporting {
    /// Report only the lint findings that this file does not record
    #[arg(long, value_name = "FILE")]
    pub baseline: Option<PathBuf>,
    /// Also report the findings that the configuration's baseline records
    #[arg(long, conflicts_with = "baseline")]
    pub no_baseline: bool,
    /// Count the findings of each rule, rather than list them
    #[arg(long)]
    pub statistics: bool,
}

impl Reporting {
    pub fn baseline(&self) -> workspace::BaselineChoice {
        match &self.baseline {
            Some(path) => workspace::BaselineChoice::File(path.clone()),
            None if self.no_baseline => workspace::BaselineChoice::None,
            None => workspace::BaselineChoice::Configured,
        }
    }
}

#[derive(Args)]
pub struct Reformat {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Print the changes as a patch, and write nothing
    #[arg(long)]
    pub diff: bool,
    #[command(flatten)]
    pub reporting: Reporting,
}

#[derive(Args)]
pub struct Audit {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Remove unused `prose:` directives, and unused slugs from lists
    #[arg(long)]
    pub fix: bool,
}

#[derive(Args)]
pub struct Files {
    /// Files and folders
    #[arg(value_name = "PATH", default_value = ".")]
    pub paths: Vec<PathBuf>,
    /// Also leave out the files that match this glob; repeatable
    #[arg(long, value_name = "GLOB")]
    pub exclude: Vec<String>,
}

#[derive(Args)]
pub struct Search {
    /// Python with holes, in single quotes: `$X` is one expression, and `$$$` any number of items
    pub pattern: String,
    #[command(flatten)]
    pub inputs: Inputs,
    /// Take these names for variables and not for modules, comma-separated
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub as_spelled: Vec<String>,
    /// Also match names that other modules re-export
    #[arg(long)]
    pub follow_imports: bool,
}

#[derive(Args)]
pub struct Test {
    /// The plugin, named as for --plugin
    #[arg(id = "tested", value_name = "PLUGIN")]
    pub plugin: String,
    /// Case files, and folders of them [default: `cases` in the plugin's crate]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Rewrite the case files to expect what is found
    #[arg(long)]
    pub update: bool,
    /// Try the plugin on the real code in this folder instead, and write nothing
    #[arg(long, value_name = "DIR", conflicts_with_all = ["paths", "update"])]
    pub corpus: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number of seconds above 0")
}

fn reason(text: &str) -> Result<String, &'static str> {
    prose_core::add_ignore::as_reason(text).ok_or("expected some words")
}

/// Parses the arguments, or prints the help or the error and says how to exit.
pub fn parse(mut words: Vec<OsString>) -> Result<Arguments, Exit> {
    put_command_first(&mut words);
    Arguments::try_parse_from(&words).map_err(|mut error| {
        if let Some(command) = words.get(1).and_then(|word| word.to_str()) {
            habits::add_hint(&mut error, command);
        }
        // With nowhere to print to, the exit code is all that can be said.
        let _ = error.print();
        if error.use_stderr() { Exit::Usage } else { Exit::Clean }
    })
}

/// clap lets a list after the command replace the one before it. With the command first, they add up.
fn put_command_first(words: &mut Vec<OsString>) {
    if !words.get(1).is_some_and(|word| is_flag(word)) {
        return;
    }
    let root = Arguments::command();
    let mut index = 1;
    while index < words.len() && is_flag(&words[index]) {
        if ["-h", "--help", "-V", "--version"].iter().any(|flag| words[index] == *flag) {
            return;
        }
        index += if takes_value(&root, &words[index]) { 2 } else { 1 };
    }
    let command = match words.get(index) {
        Some(word) if is_meant_as_command(&root, word) => words.remove(index),
        _ => "check".into(),
    };
    words.insert(1, command);
}

fn is_flag(word: &OsStr) -> bool {
    word.as_encoded_bytes().starts_with(b"-")
}

/// Whether `word` is a long flag, of any command, that takes the next word as its value.
fn takes_value(root: &clap::Command, word: &OsStr) -> bool {
    let Some(name) = word.to_str().and_then(|word| word.strip_prefix("--")) else { return false };
    let mut flags = root.get_subcommands().chain([root]).flat_map(clap::Command::get_arguments);
    flags.any(|flag| flag.get_long() == Some(name) && flag.get_action().takes_values())
}

/// A word that is neither a command nor a path is a mistyped command, and clap names the nearest.
fn is_meant_as_command(root: &clap::Command, word: &OsStr) -> bool {
    word == "help" || root.find_subcommand(word).is_some() || !Path::new(word).exists()
}
