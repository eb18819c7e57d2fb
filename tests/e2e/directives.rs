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
        let rows = |slug: &str| {
            let ours = findings.iter().filter_map(|one| one.strip_prefix(&format!("{name}.py:")));
            let mut rows: Vec<usize> =
                ours.filter_map(|one| one.strip_suffix(slug)?.trim().parse().ok()).collect();
            rows.dedup();
            rows
        };
        assert_eq!(rows("no-print"), case.reported, "{name}");
        assert_eq!(rows("double-quotes"), case.rewritten, "{name}");
        let expected: String =
            ((1..).zip(case.input.split_inclusive('\n')))
                .map(|(row, line)| {
                    if case.rewritten.contains(&row) {
                        line.replace('\'', "\"")
                    } else {
                        line.into()
                    }
                })
                .collect();
        assert_eq!(workspace.read(&format!("{name}.py")), expected, "{name}");
    }
}
