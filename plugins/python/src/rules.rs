//! Registers the rules that Python declares, and runs each of them on a file.

use crate::fixes;
use crate::interpreter::{Interpreter, Lost};
use crate::launch::Launch;
use crate::offsets::Offsets;
use crate::protocol::{Done, Failure, Found, LoadedRule, Options};
use crate::select::Selector;
use prose_plugin_api::{File, Findings, Settings, Setup, SetupError};
use std::sync::{Arc, Mutex, PoisonError};

/// One Python plugin, which all its rules share.
struct Plugin {
    launch: Launch,
    settings: Settings,
    /// Each rule's options, for an interpreter that has to be started again.
    options: Vec<Options>,
    reads_tree: bool,
    /// It is `None` after a rule has taken the interpreter down.
    interpreter: Mutex<Option<Interpreter>>,
}

pub fn set_up(setup: &mut Setup) -> Result<(), SetupError> {
    let launch: Launch = setup.plugin_options()?;
    let settings = *setup.settings();
    let mut interpreter = Interpreter::start(&launch).map_err(SetupError::new)?;
    setup.depends_on(&launch.interpreter);

    let mut loaded = accept(setup, interpreter.load(&launch, settings))?.0;
    let mut options = Vec::new();
    for rule in &mut loaded.rules {
        options.push(read_options(setup, rule)?);
    }
    let (configured, is_cacheable) = accept(setup, interpreter.configure(&options))?;
    if is_cacheable {
        setup.allow_caching();
    }
    setup.rename(loaded.name);

    let plugin = Arc::new(Plugin {
        launch,
        settings,
        options,
        reads_tree: loaded.reads_tree,
        interpreter: Mutex::new(Some(interpreter)),
    });
    for (number, (rule, configured)) in loaded.rules.into_iter().zip(configured).enumerate() {
        let selector = Selector::new(&rule.kinds, rule.names, configured.follows_imports);
        let mut description = rule.manifest;
        description.follows_imports = configured.follows_imports;
        description.expected_modules = configured.expected_modules;
        let plugin = Arc::clone(&plugin);
        setup.add(description, move |file, out| {
            if let Some(nodes) = selector.select(file) {
                plugin.check(number, file, &nodes, out);
            }
        });
    }
    Ok(())
}

/// The result of a step of the setup, and whether the plugin may still be cached after it.
fn accept<T>(setup: &mut Setup, reply: Result<Done<T>, Lost>) -> Result<(T, bool), SetupError> {
    let done = reply.map_err(|lost| SetupError::new(format!("while loading, it {lost}")))?;
    for path in &done.depends_on {
        setup.depends_on(path);
    }
    match (done.failure, done.result) {
        (Some(Failure::Exception(traceback)), _) => {
            Err(SetupError::new(format!("it raised an exception while loading\n{traceback}")))
        }
        (Some(Failure::Refusal(message)), _) => Err(SetupError::new(message)),
        (Some(Failure::BadOption(slug, option, problem)), _) => {
            Err(SetupError::bad_option(slug, option, problem))
        }
        (None, Some(result)) => Ok((result, done.cacheable)),
        (None, None) => Err(SetupError::new("Python gave no answer")),
    }
}

/// Declares a rule's options, and gives their configured values.
fn read_options(setup: &Setup, rule: &mut LoadedRule) -> Result<Options, SetupError> {
    let mut values = Options::new();
    for (name, meaning, default) in &rule.options {
        let value = setup.option(&mut rule.manifest, name, meaning, default.clone())?;
        values.insert(name.clone(), value);
    }
    Ok(values)
}

impl Plugin {
    fn check(&self, rule: usize, file: &File, nodes: &[u32], out: &mut Findings) {
        let done = match self.run(rule, file, nodes) {
            Ok(done) => done,
            Err(problem) => return out.fail(problem),
        };
        for path in &done.depends_on {
            out.depends_on(path);
        }
        if !done.cacheable {
            out.forbid_caching();
        }
        match done.failure {
            Some(Failure::Exception(traceback)) => {
                out.fail(format!("raised an exception\n{traceback}"));
            }
            Some(Failure::Refusal(message) | Failure::BadOption(_, _, message)) => {
                out.fail(message)
            }
            None => report(file, done.result.unwrap_or_default(), out),
        }
    }

    fn run(&self, rule: usize, file: &File, nodes: &[u32]) -> Result<Done<Vec<Found>>, String> {
        let mut slot = self.interpreter.lock().unwrap_or_else(PoisonError::into_inner);
        // It goes back only after a whole conversation, so one that broke off is never resumed.
        let mut interpreter = match slot.take() {
            Some(interpreter) => interpreter,
            None => self.restart().map_err(|cause| format!("could not start again: {cause}"))?,
        };
        let done = interpreter.check(rule, file, nodes, self.reads_tree);
        let done = done.map_err(|lost| lost.to_string())?;
        *slot = Some(interpreter);
        Ok(done)
    }

    fn restart(&self) -> Result<Interpreter, Box<dyn std::error::Error>> {
        let mut interpreter = Interpreter::start(&self.launch)?;
        let loaded = interpreter.load(&self.launch, self.settings)?.result;
        let has_same_rules = loaded.is_some_and(|it| it.rules.len() == self.options.len());
        if !has_same_rules || interpreter.configure(&self.options)?.failure.is_some() {
            return Err("the plugin has changed during the run".into());
        }
        Ok(interpreter)
    }
}

fn report(file: &File, findings: Vec<Found>, out: &mut Findings) {
    let offsets = Offsets::of(file);
    for found in findings {
        let range = offsets.byte_range(found.range);
        let finding = out.report(range, found.message);
        if let Some(offer) = found.fix {
            fixes::attach(file, offer, finding);
        }
    }
}
