//! The findings of a run, counted for its summary and its exit code.

use super::run::File;
use crate::exit::Exit;
use prose_core::{Applicability, Level, Suppress};
use prose_engine::Task;
use prose_engine::text::count;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Tally {
    exit: Exit,
    lint: usize,
    lint_with_safe_fix: usize,
    lint_with_unsafe_fix: usize,
    pending_changes: usize,
    /// The format changes that are not reported, because their fixes are unsafe.
    unsafe_changes: usize,
    warnings: usize,
    hidden_by_baseline: usize,
    /// The `suppress` setting of each lint rule that has a finding.
    lint_rules: BTreeMap<String, Suppress>,
}

impl Tally {
    pub fn add(&mut self, file: &File) {
        let report = file.analysis.report();
        self.hidden_by_baseline += file.analysis.hidden_by_baseline;
        self.unsafe_changes += report.unsafe_changes;
        for finding in &report.findings {
            let rule = &file.registry[finding.rule];
            if rule.level == Level::Warning {
                self.warnings += 1;
            } else {
                self.exit = self.exit.max(if rule.is_lint() { Exit::Lint } else { Exit::Pending });
            }
            if !rule.is_lint() {
                self.pending_changes += 1;
                continue;
            }
            self.lint += 1;
            match finding.fix.as_ref().map(|fix| fix.applicability) {
                Some(Applicability::Safe) => self.lint_with_safe_fix += 1,
                Some(_) => self.lint_with_unsafe_fix += 1,
                None => {}
            }
            if !self.lint_rules.contains_key(rule.slug()) {
                self.lint_rules.insert(rule.slug().to_owned(), rule.suppress);
            }
        }
    }

    pub fn exit(&self) -> Exit {
        self.exit
    }

    /// The parts of the summary.
    pub fn describe(&self, task: Task) -> Vec<String> {
        let mut parts = Vec::new();
        if self.lint > 0 {
            let findings = count(self.lint, "lint finding");
            let left = if task == Task::Check { "" } else { " left" };
            parts.push(format!("{findings}{left}{}", self.describe_fixes()));
        }
        if self.pending_changes > 0 {
            parts.push(format!("{} pending", count(self.pending_changes, "format change")));
        }
        if parts.is_empty() && task == Task::Check {
            parts.push("no findings".to_owned());
        }
        if self.warnings > 0 {
            parts.push(format!("of which {}", count(self.warnings, "warning")));
        }
        if self.unsafe_changes > 0 && task != Task::AddIgnores {
            let changes = count(self.unsafe_changes, "unsafe format change");
            parts.push(format!("{changes} left out (`prose format --unsafe-fixes` applies them)"));
        }
        if self.hidden_by_baseline > 0 {
            parts.push(format!("{} in the baseline", self.hidden_by_baseline));
        }
        parts
    }

    fn describe_fixes(&self) -> String {
        let mut ways = Vec::new();
        if self.lint_with_safe_fix > 0 {
            ways.push(format!("{} fixable with `prose format`", self.lint_with_safe_fix));
        }
        if self.lint_with_unsafe_fix > 0 {
            let number = self.lint_with_unsafe_fix;
            ways.push(format!("{number} fixable with `prose format --unsafe-fixes`"));
        }
        if ways.is_empty() { String::new() } else { format!(" ({})", ways.join(", ")) }
    }

    /// After `--add-ignore`: for each rule that still has findings, why it does.
    pub fn obstacles_to_directives(&self, has_reason: bool) -> Vec<String> {
        let mut obstacles = Vec::new();
        for (slug, suppress) in &self.lint_rules {
            obstacles.push(match suppress {
                Suppress::Never => format!("`{slug}` can never be suppressed"),
                Suppress::Reason if !has_reason => {
                    format!("`{slug}` can be suppressed only with a reason: give `--reason TEXT`")
                }
                _ => format!("no directive could be placed for the findings of `{slug}` above"),
            });
        }
        obstacles
    }
}
