//! Phrases for messages.

use prose_core::{Registry, RuleId};

/// "rule `a` of plugin `p`", for one rule or several.
pub fn name_rules(registry: &Registry, rules: &[RuleId]) -> String {
    let mut names = Vec::new();
    for &id in rules {
        let rule = &registry[id];
        names.push(format!("rule `{}` of plugin `{}`", rule.slug(), rule.plugin));
    }
    names.join(" and ")
}

/// "1 file", "2 files".
pub fn count(number: usize, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with(['x', 'h']) => "es",
        _ => "s",
    };
    format!("{number} {noun}{ending}")
}
