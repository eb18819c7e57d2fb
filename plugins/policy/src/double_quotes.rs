//! The `double-quotes` rule.

use prose_plugin_api::prelude::*;

rule! {
    /// Puts one-line strings in double quotes.
    ///
    /// A string is left alone if it is triple-quoted, holds a `"` or a backslash, or stands within the
    /// braces of an f-string.
    pub struct DoubleQuotes;
}

impl Rule for DoubleQuotes {
    const INFO: Info = Info::format("double-quotes", Stage::Layout)
        .valid(&[r#"name = "a""#, r#"quote = 'say "a"'"#, r#"f"{row['id']}""#])
        .fixed(&[("name = 'a'", r#"name = "a""#), ("f'{name}!'", r#"f"{name}!""#)]);

    fn check(&self, file: &File, out: &mut Findings) {
        for kind in [Kind::Constant, Kind::JoinedStr, Kind::TemplateStr] {
            for string in file.nodes_of(kind) {
                if string.text().contains('\'') && !string.is_interpolated() {
                    check_string(file, string, out);
                }
            }
        }
    }
}

fn check_string(file: &File, string: Node, out: &mut Findings) {
    for part in string.string_parts() {
        let prefix = part.prefix();
        let body = part.body();
        if part.quotes() != "'" || body.contains(['"', '\\', '\n', '\r']) {
            continue;
        }
        // Next to an empty string, a third `"` would open a triple-quoted one.
        let before = &file.text()[..part.start()];
        let after = &file.text()[part.end()..];
        let lead = if prefix.is_empty() && before.ends_with("\"\"") { " " } else { "" };
        let trail = if body.is_empty() && after.starts_with('"') { " " } else { "" };
        let fix = Fix::new().replace(part, format!("{lead}{prefix}\"{body}\"{trail}"));
        out.report(part, "use double quotes").safe_fix(fix);
    }
}
