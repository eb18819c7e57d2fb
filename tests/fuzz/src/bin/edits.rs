//! The filter and the edit applier: whole fixes only, and no held line changes.
//!
//! An input is a text, a NUL, and four bytes for each edit: start, length, content and flags.
#![no_main]

use prose_core::suppression::DirectiveKind;
use prose_core::{Cause, Config, Edit, Pipeline, Plugin, Source};
use prose_plugin_api::prelude::*;
use std::cell::RefCell;
use std::sync::LazyLock;

const BREAKS: [char; 2] = ['\n', '\r'];
const CONTENTS: [&str; 16] = [
    "", "x", " ", "\n", "\r", "\r\n", "x\n", "\nx", "#", "é", "\\\n", "'", "'''", "(", ")",
    "# fmt: on\n",
];

thread_local! {
    /// The text under test, and the edits of each fix of it.
    static SCRIPT: RefCell<(String, Vec<Vec<Edit>>)> = RefCell::default();
}

rule! {
    /// Offers the scripted fixes, on the first pass only.
    struct Scripted;
}

impl Rule for Scripted {
    const INFO: Info = Info::lint("a");

    fn check(&self, file: &File, out: &mut Findings) {
        SCRIPT.with_borrow(|(text, fixes)| {
            for edits in fixes.iter().filter(|_| text == file.text()) {
                let add = |fix: Fix, edit: &Edit| fix.replace(edit.range.clone(), &edit.content);
                out.report(edits[0].range.clone(), "fix").safe_fix(edits.iter().fold(Fix::new(), add));
            }
        });
    }
}

prose_plugin_api::link_plugin!("fuzz", rules: [Scripted]);

static PIPELINE: LazyLock<Pipeline> = LazyLock::new(|| {
    let mut config = Config::default();
    config.unsafe_fixes = true;
    Pipeline::new(&[Plugin::linked(PLUGIN)], &config).unwrap()
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut halves = data.splitn(2, |&byte| byte == 0);
    let Some(Ok(text)) = halves.next().map(str::from_utf8) else { return };
    let Ok(source) = Source::parse(text) else { return };
    SCRIPT.set((text.into(), fixes(text, halves.next().unwrap_or_default())));
    check(&source);
});

fn fixes(text: &str, script: &[u8]) -> Vec<Vec<Edit>> {
    let mut fixes: Vec<Vec<Edit>> = Vec::new();
    for &[start, length, content, flags] in script.as_chunks().0.iter().take(6) {
        let start = text.floor_char_boundary(usize::from(start) % (text.len() + 1));
        let range = start..text.floor_char_boundary(start + usize::from(length));
        let old = |flag: u8| if flags & flag == 0 { "" } else { &text[range.clone()] };
        let content = [old(1), CONTENTS[usize::from(content) % CONTENTS.len()], old(2)].concat();
        match fixes.last_mut() {
            Some(edits) if flags & 4 != 0 => edits.push(Edit::new(range, content)),
            _ => fixes.push(vec![Edit::new(range, content)]),
        }
    }
    fixes
}

fn check(source: &Source) {
    let (text, report) = (source.text(), PIPELINE.format(source));
    assert!(!report.failures.iter().any(|failure| matches!(failure.cause, Cause::Panic(_))));
    let Some(fixed) = report.fixed else { return };
    assert_eq!(report.failures, []);
    assert!(Source::parse(&fixed).is_ok());
    assert_eq!(text.starts_with("#!"), fixed.starts_with("#!"));

    let offered: Vec<_> = PIPELINE.check(source).findings.into_iter().flat_map(|f| f.fix).collect();
    let is_made_by = |subset: usize| {
        let chosen = offered.iter().enumerate().filter(|(nth, _)| subset >> nth & 1 == 1);
        let mut edits: Vec<_> = chosen.flat_map(|(_, fix)| &fix.edits).collect();
        edits.sort_by_key(|edit| edit.range.start);
        edits.dedup();
        edits.is_sorted_by(|a, b| a.range.end <= b.range.start) && Edit::apply(text, edits) == fixed
    };
    assert!((0..1 << offered.len()).any(is_made_by), "not whole fixes: {fixed:?}");

    for directive in &source.suppression(["a"]) {
        let holds = directive.kind != DirectiveKind::Ignore
            && directive.slugs.as_ref().is_none_or(|all| all.iter().any(|s| s.rule.is_some()));
        let Some(reach) = directive.reach.clone().filter(|_| holds) else { continue };
        let held = &text[reach];
        let stands_at = |at: usize| {
            let rest = fixed.get(at..).and_then(|rest| rest.strip_prefix(held));
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(BREAKS))
                && (at == 0 || fixed[..at].ends_with(BREAKS))
        };
        assert!((0..fixed.len()).any(stands_at), "{held:?} changed in {fixed:?}");
    }
}
