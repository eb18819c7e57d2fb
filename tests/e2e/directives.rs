//! The conformance cases for directives, through the binary and a loaded plugin.

use crate::workspace::Workspace;
use std::collections::BTreeMap;

#[derive(serde::Deserialize)]
struct Case {
    input: String,
    rewritten: Vec<usize>,
    reported: Vec<usize>,
}

#[test]
fn every_case_reports_and_rewrites_the_lines_that_it_lists() {
    let cases: BTreeMap<String, Case> =
        toml::from_str(include_str!("../cases/directives.toml")).unwrap();
    assert_eq!(cases.len(), 59);
    let workspace = Workspace::new(&[]);
    cases.iter().for_each(|(name, case)| workspace.write(&format!("{name}.py"), &case.input));

    let flags = "--plugin @policy --select double-quotes,no-print --output-format json";
    let findings = workspace.run(&format!("check {flags}")).exits(2).findings();
    workspace.run(&format!("format {flags}")).exits(2);

    for (name, case) in &cases {
        let file = format!("{name}.py");
        assert_eq!(rows_of(&findings, &file, "no-print"), case.reported, "{name}");
        assert_eq!(rows_of(&findings, &file, "double-quotes"), case.rewritten, "{name}");
        let mut expected = String::new();
        for (row, line) in (1..).zip(case.input.split_inclusive('\n')) {
            if case.rewritten.contains(&row) {
                expected += &line.replace('\'', "\"");
            } else {
                expected += line;
            }
        }
        assert_eq!(workspace.read(&file), expected, "{name}");
    }
}

/// The rows of `file` on which the rule `slug` has a finding.
fn rows_of(findings: &[String], file: &str, slug: &str) -> Vec<usize> {
    let mut rows = Vec::new();
    for finding in findings {
        let (place, rule) = finding.split_once(' ').unwrap();
        let (path, row) = place.split_once(':').unwrap();
        if path == file && rule == slug {
            rows.push(row.parse().unwrap());
        }
    }
    rows.dedup();
    rows
}
