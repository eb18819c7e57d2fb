//! A rule's documentation as Markdown, for code scanning and for editors.

use prose_core::RuleInfo;

pub fn rule(rule: &RuleInfo) -> String {
    let about = &rule.description;
    let kind = if rule.is_lint() { "lint" } else { "format" };
    let off = if rule.enabled { "" } else { ", switched off" };
    let mut parts = vec![
        format!("**{}** ({kind} rule of plugin {}{off})", about.slug, code(&rule.plugin)),
        about.summary.clone(),
        about.documentation.trim_end().to_owned(),
    ];
    if !about.options.is_empty() {
        let options = about.options.iter().map(|option| {
            let meaning = option.documentation.replace('\n', "\n  ");
            format!("\n- {} (default {}): {meaning}", code(&option.name), code(&option.default))
        });
        parts.push(format!("Options:{}", options.collect::<String>()));
    }
    if let Some(example) = about.invalid.first() {
        parts.push(block("Invalid", &example.code));
        parts.extend(example.fixed.as_ref().map(|fixed| block("Fixed", fixed)));
    }
    parts.extend(about.valid.first().map(|valid| block("Valid", valid)));
    parts.retain(|part| !part.is_empty());
    parts.join("\n\n")
}

/// More backticks than `text` has in a row, so that nothing in it ends the code.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or_default();
    "`".repeat(least.max(longest + 1))
}

fn code(text: &str) -> String {
    let fence = fence(text, 1);
    let gap = if text.contains('`') { " " } else { "" };
    format!("{fence}{gap}{}{gap}{fence}", text.replace(['\n', '\r'], " "))
}

fn block(title: &str, python: &str) -> String {
    let fence = fence(python, 3);
    format!("{title}:\n\n{fence}python\n{}\n{fence}", python.trim_end().trim_start_matches('\n'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn backticks_in_code_do_not_end_it() {
        assert_eq!(code("a`b"), "`` a`b ``");
        assert_eq!(block("Valid", "'''\n```\n'''\n"), "Valid:\n\n````python\n'''\n```\n'''\n````");
    }
}
