//! `prose rules`: the list of rules, or all about one.

use crate::args::Options;
use crate::exit::{Exit, Fatal};
use crate::output::table::{self, Cell, plain};
use crate::output::{self, Channel, Paint, json};
use prose_core::RuleInfo;
use prose_engine::text::Escaped;
use prose_engine::workspace::Workspace;
use prose_engine::{Driver, Project};
use serde_json::{Value, json};
use std::io::{self, Write};

pub fn run(options: &Options, slug: Option<&str>) -> Result<Exit, Fatal> {
    let as_json = options.wants_json("rules")?;
    let workspace = Workspace::open(options.for_engine(), output::events())?;
    let configuration = workspace.own_configuration()?;
    let mut driver = Driver::new(output::events());
    let project =
        driver.add(Project::open(&configuration, workspace.options(), driver.events())?)?;
    let registry = driver.registry(project);
    let mut out = Channel::stdout();
    let mut rules: Vec<_> = registry.iter().map(|(_, rule)| rule).collect();
    rules.sort_by_key(|rule| &rule.plugin);
    if let Some(slug) = slug {
        let id = registry.find(&slug.to_ascii_lowercase().replace('_', "-")).ok_or_else(|| {
            let near = registry.nearest(slug).map(|near| format!("; the nearest is `{near}`"));
            Fatal::usage(format!("unknown rule `{slug}`{}", near.unwrap_or_default()))
        })?;
        rules = vec![&registry[id]];
    }
    if as_json {
        for rule in rules {
            json::record(&mut out, &record(rule))?;
        }
    } else if slug.is_some() {
        explain(&mut out, rules[0])?;
    } else {
        let rows = rules.into_iter().map(row);
        table::print(&mut out, ["Rule", "Plugin", "Kind", "Runs", "Summary"], rows)?;
    }
    out.finish(Exit::Clean)
}

fn row(rule: &RuleInfo) -> [Cell; 5] {
    let runs = if rule.enabled {
        ("on".to_owned(), Paint::Good)
    } else {
        ("off".to_owned(), Paint::Doubtful)
    };
    let summary = plain(&rule.description.summary);
    [plain(rule.slug()), plain(&rule.plugin), plain(kind(rule)), runs, summary]
}

fn kind(rule: &RuleInfo) -> &'static str {
    if rule.is_lint() { "lint" } else { "format" }
}

fn record(rule: &RuleInfo) -> Value {
    let about = &rule.description;
    let options = about.options.iter().map(|option| {
        let default = serde_json::from_str::<Value>(&option.default).unwrap_or_default();
        json!({ "name": option.name, "documentation": option.documentation, "default": default })
    });
    json!({
        "code": about.slug,
        "plugin": rule.plugin,
        "severity": about.severity,
        "stage": about.stage,
        "enabled": rule.enabled,
        "level": rule.level,
        "summary": about.summary,
        "documentation": about.documentation,
        "options": options.collect::<Vec<_>>(),
        "valid": about.valid,
        "invalid": about.invalid,
    })
}

fn explain(out: &mut Channel, rule: &RuleInfo) -> io::Result<()> {
    let about = &rule.description;
    let slug = out.paint(Paint::Strong, rule.slug());
    let off = if rule.enabled { "" } else { ", switched off" };
    writeln!(out, "{slug} ({} rule of plugin {}{off})", kind(rule), Escaped(&rule.plugin))?;
    section(out, "", &format!("{}\n\n{}", about.summary, about.documentation))?;
    let options = about.options.iter().map(|option| {
        // The default is shown as the configuration would spell it, if it can.
        let default = serde_json::from_str::<toml::Value>(&option.default);
        let default = default.map_or(" (unset)".to_owned(), |value| format!(" = {value}"));
        format!("{}{default}\n    {}\n", option.name, option.documentation)
    });
    section(out, "Options, with their defaults", &options.collect::<String>())?;
    section(out, "Only in files", &about.include.join("\n"))?;
    section(out, "Not in files", &about.exclude.join("\n"))?;
    section(out, "The examples have these settings", &about.example_config)?;
    section(out, "The examples stand in", &about.example_path)?;
    for example in &about.invalid {
        section(out, "Invalid", &example.code)?;
        section(out, "Fixed", example.fixed.as_deref().unwrap_or_default())?;
    }
    for code in &about.valid {
        section(out, "Valid", code)?;
    }
    Ok(())
}

fn section(out: &mut Channel, title: &str, text: &str) -> io::Result<()> {
    if text.trim().is_empty() {
        return Ok(());
    }
    writeln!(out)?;
    if !title.is_empty() {
        let title = out.paint(Paint::Strong, title);
        writeln!(out, "{title}:")?;
    }
    for line in text.trim_end().trim_start_matches('\n').lines() {
        let indent = if title.is_empty() || line.is_empty() { "" } else { "    " };
        writeln!(out, "{indent}{}", Escaped(line))?;
    }
    Ok(())
}
