//! Lowers the patterns of `match` statements.

use super::lower::Lowering;
use prose_plugin_api::abi::tag;
use prose_plugin_api::{Field as F, Kind as K};
use ruff_python_ast::{Pattern, Singleton};
use ruff_text_size::Ranged;

impl Lowering<'_> {
    pub fn pattern(&mut self, field: F, pattern: &Pattern) {
        let (kind, tag) = kind_and_tag(pattern);
        self.node(kind, field, tag, pattern.range(), |this| this.pattern_children(pattern));
    }

    fn patterns(&mut self, patterns: &[Pattern]) {
        for pattern in patterns {
            self.pattern(F::Patterns, pattern);
        }
    }

    fn pattern_children(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::MatchValue(node) => self.expression(F::Value, &node.value),
            Pattern::MatchSingleton(_) => {}
            Pattern::MatchSequence(node) => self.patterns(&node.patterns),
            Pattern::MatchMapping(node) => {
                for (key, pattern) in node.keys.iter().zip(&node.patterns) {
                    self.expression(F::Keys, key);
                    self.pattern(F::Patterns, pattern);
                }
                self.identifiers(F::Rest, &node.rest);
            }
            Pattern::MatchClass(node) => {
                self.expression(F::Cls, &node.cls);
                self.patterns(&node.arguments.patterns);
                for keyword in &node.arguments.keywords {
                    self.identifier(F::KwdAttrs, &keyword.attr);
                    self.pattern(F::KwdPatterns, &keyword.pattern);
                }
            }
            Pattern::MatchStar(node) => self.identifiers(F::Name, &node.name),
            Pattern::MatchAs(node) => {
                if let Some(pattern) = &node.pattern {
                    self.pattern(F::Pattern, pattern);
                }
                self.identifiers(F::Name, &node.name);
            }
            Pattern::MatchOr(node) => self.patterns(&node.patterns),
        }
    }
}

fn kind_and_tag(pattern: &Pattern) -> (K, u8) {
    match pattern {
        Pattern::MatchValue(_) => (K::MatchValue, 0),
        Pattern::MatchSingleton(node) => match node.value {
            Singleton::None => (K::MatchSingleton, tag::NONE),
            Singleton::True => (K::MatchSingleton, tag::TRUE),
            Singleton::False => (K::MatchSingleton, tag::FALSE),
        },
        Pattern::MatchSequence(_) => (K::MatchSequence, 0),
        Pattern::MatchMapping(_) => (K::MatchMapping, 0),
        Pattern::MatchClass(_) => (K::MatchClass, 0),
        Pattern::MatchStar(_) => (K::MatchStar, 0),
        Pattern::MatchAs(_) => (K::MatchAs, 0),
        Pattern::MatchOr(_) => (K::MatchOr, 0),
    }
}
