//! A plugin that emits the fixes it is told to, on the one text it is told to.

use prose_core::{Config, Pipeline, Plugin, Report, Source};
use prose_plugin_api::{Description, Setup, SetupError, Severity, Stage, link_plugin};
use serde::{Deserialize, Serialize};

/// Each edit's start, end and content.
pub type Fix = Vec<(usize, usize, String)>;

#[derive(Serialize, Deserialize)]
struct Script {
    text: String,
    fixes: Vec<Fix>,
}

fn setup(setup: &mut Setup) -> Result<(), SetupError> {
    let script = std::sync::Arc::new(setup.plugin_options::<Script>()?);
    for (slug, severity, stage) in [
        ("edit", Severity::Format, Stage::Code),
        ("space", Severity::Format, Stage::Spacing),
        ("lint", Severity::Lint, Stage::Code),
    ] {
        let mut description = Description::new(slug, "");
        description.severity = severity;
        description.stage = stage;
        let script = script.clone();
        setup.add(description, move |file, out| {
            if file.text() != script.text {
                return;
            }
            for edits in &script.fixes {
                let mut fix = prose_plugin_api::Fix::new();
                for (start, end, content) in edits {
                    fix = fix.replace(*start..*end, content);
                }
                let (start, end, _) = edits[0];
                out.report(start..end, "scripted").safe_fix(fix);
            }
        });
    }
    Ok(())
}

link_plugin!("scripted", setup: setup);

/// What `check` and `format` report when the rule `slug` emits `fixes` on `text`.
pub fn run(slug: &str, config: &str, text: &str, fixes: &[Fix]) -> (Report, Report) {
    run_on(slug, config, &Source::parse(text).unwrap(), fixes)
}

pub fn run_on(slug: &str, config: &str, source: &Source, fixes: &[Fix]) -> (Report, Report) {
    let script = Script { text: source.text().to_owned(), fixes: fixes.to_vec() };
    let options = serde_json::to_value(script).unwrap().as_object().unwrap().clone();
    let mut config = Config::from_toml("prose.toml", config).unwrap();
    config.select([slug]);
    let pipeline = Pipeline::new(&[Plugin::linked(PLUGIN).with_options(options)], &config).unwrap();
    (pipeline.check(source), pipeline.format(source))
}
