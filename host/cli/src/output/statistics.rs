//! `--statistics`: the number of findings of each rule.

use super::channel::Channel;
use super::findings::FileFindings;
use super::json;
use super::table::{self, plain};
use prose_core::Level;
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io;

pub(super) struct Statistics {
    as_json: bool,
    by_slug: BTreeMap<String, Record>,
}

#[derive(Serialize)]
struct Record {
    code: String,
    plugin: String,
    level: Level,
    count: usize,
    /// With a safe or an unsafe fix.
    fixable: usize,
}

impl Statistics {
    pub fn new(as_json: bool) -> Self {
        Self { as_json, by_slug: BTreeMap::new() }
    }

    pub fn add(&mut self, file: &FileFindings) {
        for finding in file.findings {
            let rule = &file.registry[finding.rule];
            let record = self.by_slug.entry(rule.slug().to_owned()).or_insert_with(|| Record {
                code: rule.slug().to_owned(),
                plugin: rule.plugin.clone(),
                level: rule.level,
                count: 0,
                fixable: 0,
            });
            record.count += 1;
            record.fixable += usize::from(finding.fix.is_some());
        }
    }

    /// The rule with the most findings comes first.
    pub fn print(self, out: &mut Channel) -> io::Result<()> {
        let mut records: Vec<_> = self.by_slug.into_values().collect();
        records.sort_by_key(|record| Reverse(record.count));
        if self.as_json {
            return records.iter().try_for_each(|record| json::record(out, record));
        }
        if records.is_empty() {
            return Ok(());
        }
        let rows =
            records.iter().map(|one| [plain(one.count), plain(&one.code), plain(one.fixable)]);
        table::print(out, ["Findings", "Rule", "Fixable"], rows)
    }
}
