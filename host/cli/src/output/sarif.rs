//! SARIF 2.1.0 output. Results are written as they come, and the rest of the log after them.

use super::checkout::Checkout;
use super::findings::{FileFindings, Problem, annotation_level, rule_identity};
use super::json::value;
use super::messages::warning;
use super::places::Places;
use prose_core::{Applicability, Finding, Fix, RuleInfo};
use prose_engine::baseline::line_digest;
use prose_engine::files::uri;
use prose_engine::text::markdown;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

const OPENING: &str = concat!(
    r#"{"$schema":"https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/"#,
    r#"sarif-schema-2.1.0.json","version":"2.1.0","runs":[{"results":["#
);
const BASE: &str = "%SRCROOT%";
/// GitHub's code scanning rejects a run with more results.
const GITHUB_LIMIT: usize = 25_000;

pub(super) struct Log {
    checkout: Checkout,
    /// Sorted by their identity.
    rules: Vec<RuleInfo>,
    /// How many have been written.
    results: usize,
}

impl Log {
    pub fn new(rules: &[&RuleInfo]) -> Self {
        let rules = rules.iter().map(|&rule| rule.clone()).collect();
        Self { checkout: Checkout::find(), rules, results: 0 }
    }

    fn index_of(&self, rule: &RuleInfo) -> usize {
        self.rules.partition_point(|listed| rule_identity(listed) < rule_identity(rule))
    }

    pub fn findings(&mut self, out: &mut impl Write, file: &FileFindings) -> io::Result<()> {
        let FileFindings { path, places, findings, registry, .. } = *file;
        let artifact = self.artifact(path);
        let mut fingerprints = Fingerprints::default();
        for finding in findings {
            let rule = &registry[finding.rule];
            let mut result = json!({
                "ruleId": rule.slug(),
                "ruleIndex": self.index_of(rule),
                "level": annotation_level(rule),
                "partialFingerprints": {
                    "primaryLocationLineHash": fingerprints.next(rule, finding, places),
                },
                "message": message(&describe(finding, places)),
                "locations": locations(&artifact, region(places, &finding.range)),
            });
            // A notebook's edits would have to be spelled as JSON, which `prose format` alone does.
            if let Some(one) = &finding.fix
                && !places.is_notebook()
            {
                result["fixes"] = json!([fix(one, rule, &artifact, places)]);
            }
            writeln!(out, "{}", if self.results > 0 { "," } else { OPENING })?;
            self.results += 1;
            value(out, &result)?;
        }
        Ok(())
    }

    pub fn finish(self, out: &mut impl Write, problems: &[Problem]) -> io::Result<()> {
        if self.results > GITHUB_LIMIT {
            warning(format!(
                "the SARIF log has {} results, and GitHub's code scanning takes at most 25,000\n\
                 Report fewer with `--select`, `--since` or a baseline",
                self.results
            ));
        }
        let notifications = problems.iter().map(|problem| {
            let mut told = json!({ "level": "error", "message": message(&problem.message) });
            if let Some((path, at)) = &problem.place {
                let region = json!({ "startLine": at.row, "startColumn": at.column });
                told["locations"] = locations(&self.artifact(path), region);
            }
            told
        });
        let invocation = json!({
            "executionSuccessful": problems.iter().all(|problem| problem.is_bad_code),
            "toolExecutionNotifications": Value::from_iter(notifications),
        });
        let driver = json!({
            "name": "prose",
            "version": env!("CARGO_PKG_VERSION"),
            "rules": Value::from_iter(self.rules.iter().map(descriptor)),
        });
        let base = uri::from_path(self.checkout.folder());
        let base = if base.ends_with('/') { base } else { base + "/" };
        write!(out, "{}\n]", if self.results > 0 { "" } else { OPENING })?;
        for (key, content) in [
            ("tool", json!({ "driver": driver })),
            ("invocations", json!([invocation])),
            ("originalUriBaseIds", json!({ BASE: { "uri": base } })),
            ("columnKind", json!("unicodeCodePoints")),
            ("newlineSequences", json!(["\r\n", "\n", "\r"])),
        ] {
            write!(out, ",\n\"{key}\":")?;
            value(out, &content)?;
        }
        writeln!(out, "}}]}}")
    }

    fn artifact(&self, path: &Path) -> Value {
        match self.checkout.locate(path) {
            outside if outside.is_absolute() => json!({ "uri": uri::from_path(&outside) }),
            inside => json!({ "uri": uri::from_path(&inside), "uriBaseId": BASE }),
        }
    }
}

/// Names the results of one file, so that code scanning knows them again after lines have moved.
#[derive(Default)]
struct Fingerprints {
    /// How many results have had each digest.
    counts: HashMap<String, usize>,
}

impl Fingerprints {
    fn next(&mut self, rule: &RuleInfo, finding: &Finding, places: &Places) -> String {
        let lines = &places.lines;
        let line = &lines.text()[lines.range(lines.row(finding.range.start))];
        let digest = line_digest(rule.slug(), line);
        let count = self.counts.entry(digest.clone()).or_default();
        *count += 1;
        format!("{digest}:{count}")
    }
}

fn descriptor(rule: &RuleInfo) -> Value {
    let about = &rule.description;
    let summary = if about.summary.is_empty() { &about.slug } else { &about.summary };
    let full = format!("{summary}\n\n{}", about.documentation);
    json!({
        "id": about.slug,
        "shortDescription": { "text": summary },
        "fullDescription": { "text": full.trim_end() },
        "help": { "text": full.trim_end(), "markdown": markdown::rule(rule) },
        "defaultConfiguration": { "enabled": rule.enabled, "level": annotation_level(rule) },
        "properties": { "plugin": rule.plugin, "tags": [about.severity] },
    })
}

/// A region cannot name a notebook's cell, so the message does.
fn describe(finding: &Finding, places: &Places) -> String {
    if places.is_notebook() {
        format!("{}: {}", places.label(finding.range.start), finding.message)
    } else {
        finding.message.clone()
    }
}

/// SARIF reads `{0}` as a placeholder and `[a](b)` as a link. Many viewers show its escapes as they
/// are, so only a text that could be misread gets them.
fn message(text: &str) -> Value {
    let mut text = text.to_owned();
    let is_placeholder = |rest: &str| {
        let number = rest.split_once('}').map_or("", |(number, _)| number);
        number.parse::<u64>().is_ok()
    };
    if text.contains("{{") || text.contains("}}") || text.split('{').skip(1).any(is_placeholder) {
        text = text.replace('{', "{{").replace('}', "}}");
    }
    if text.contains("](") {
        text = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    }
    json!({ "text": text })
}

fn locations(artifact: &Value, region: Value) -> Value {
    json!([{ "physicalLocation": { "artifactLocation": artifact, "region": region } }])
}

fn region(places: &Places, range: &Range<usize>) -> Value {
    let start = places.in_file(range.start);
    let end = places.in_file(range.end);
    json!({
        "startLine": start.row,
        "startColumn": start.column,
        "endLine": end.row,
        "endColumn": end.column,
    })
}

fn fix(fix: &Fix, rule: &RuleInfo, artifact: &Value, places: &Places) -> Value {
    let replacements = fix.edits.iter().map(|edit| {
        let deleted = region(places, &edit.range);
        json!({ "deletedRegion": deleted, "insertedContent": { "text": edit.content } })
    });
    let kind = if fix.applicability == Applicability::Safe { "Fix" } else { "Unsafe fix" };
    json!({
        "description": { "text": format!("{kind} for {}", rule.slug()) },
        "artifactChanges": [
            { "artifactLocation": artifact, "replacements": Value::from_iter(replacements) },
        ],
        "properties": { "applicability": fix.applicability },
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_cannot_hold_a_placeholder_or_a_link() {
        assert_eq!(message("`{}` or `[]`")["text"], "`{}` or `[]`");
        assert_eq!(message("`{0}` or {a}")["text"], "`{{0}}` or {{a}}");
        assert_eq!(message(r"\[here](1)")["text"], r"\\\[here\](1)");
    }
}
