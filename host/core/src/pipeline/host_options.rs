//! The keys of a rule's table that the host reads, unless the rule has an option of that name.

use crate::config::{Config, ConfigError};
use crate::registry::{Level, RuleInfo};
use crate::suppression::noqa::code_length;
use serde::Deserialize;
use serde_json::Value;

pub(super) const OPTIONAL_KEYS: [&str; 2] = ["level", "noqa"];

/// Sets the rule's `level` and `noqa` from its table.
pub(super) fn read_optional_keys(config: &Config, rule: &mut RuleInfo) -> Result<(), ConfigError> {
    if let Some(value) = given(config, rule, "level") {
        let Ok(level) = Level::deserialize(value) else {
            return Err(bad_value(config, rule, "level", r#""error" or "warning""#, value));
        };
        rule.level = level;
    }
    if let Some(value) = given(config, rule, "noqa") {
        let codes = Vec::<String>::deserialize(value).ok();
        if !codes.as_ref().is_some_and(|codes| codes.iter().all(|code| is_code(code))) {
            let expected = r#"a list of flake8 codes, such as ["T201"]"#;
            return Err(bad_value(config, rule, "noqa", expected, value));
        }
        rule.noqa = codes;
    }
    Ok(())
}

fn given<'a>(config: &'a Config, rule: &RuleInfo, key: &str) -> Option<&'a Value> {
    if rule.description.options.iter().any(|option| option.name == key) {
        return None;
    }
    config.rules.get(rule.slug())?.options.get(key)
}

fn is_code(text: &str) -> bool {
    code_length(text) == Some(text.len()) && !text.contains(char::is_lowercase)
}

fn bad_value(
    config: &Config,
    rule: &RuleInfo,
    key: &str,
    expected: &str,
    found: &Value,
) -> ConfigError {
    let message = format!("bad value for `{key}`: expected {expected}, found {found}");
    config.error(&["rules", rule.slug(), key], message)
}
