//! The lowering: any text is an error with a place, or a tree that a rule can read all of.
#![no_main]

use prose_core::{Config, Pipeline, Plugin, Source};
use prose_plugin_api::prelude::*;
use std::sync::LazyLock;

rule! {
    /// Reads everything, and panics at what does not fit together.
    struct Reader;
}

impl Rule for Reader {
    const INFO: Info = Info::lint("reader");

    fn check(&self, file: &File, _: &mut Findings) {
        for node in file.root().descendants() {
            assert!(file.nodes_of(node.kind()).any(|other| other == node));
            assert!(node.children().all(|child| child.parent() == Some(node)));
            assert!(node.same_code(node));
            let outer = node.outer_range();
            assert!(outer.start <= node.start() && node.end() <= outer.end);
            // As in CPython, a definition starts after its decorators.
            if let Some(parent) = node.parent().filter(|_| node.field() != Field::DecoratorList) {
                assert!(parent.start() <= node.start() && node.end() <= parent.end(), "{node:?}");
            }
            let parts: Vec<_> = node.string_parts().map(|p| (p.prefix(), p.body())).collect();
            let tokens: Vec<_> = node.tokens().map(Token::text).collect();
            std::hint::black_box((node.text(), node.literal(), node.line().text(), parts, tokens));
            std::hint::black_box((node.qualified_names(), node.scope().kind()));
        }
        assert!(file.tokens().is_sorted_by(|a, b| a.end() <= b.start()));
        let lines: String = file.lines().map(|line| file.slice(line.full_range())).collect();
        assert_eq!(lines, file.text());
    }
}

prose_plugin_api::link_plugin!("fuzz", rules: [Reader]);

static PIPELINE: LazyLock<Pipeline> =
    LazyLock::new(|| Pipeline::new(&[Plugin::linked(PLUGIN)], &Config::default()).unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| match Source::parse(text) {
    Ok(source) => assert_eq!(PIPELINE.check(&source).failures, []),
    Err(error) => assert!(text.get(error.range).is_some()),
});
