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
        let kinds = [Kind::Constant, Kind::JoinedStr, Kind::TemplateStr];
        let strings = kinds.into_iter().flat_map(|kind| file.nodes_of(kind));
        for string in strings.filter(|node| node.text().contains('\'') && !node.is_interpolated()) {
            for part in string.string_parts() {
                let (prefix, body) = (part.prefix(), part.body());
                if part.quotes() != "'" || body.contains(['"', '\\', '\n', '\r']) {
                    continue;
                }
                // Next to an empty string, a third `"` would open a triple-quoted one.
                let (before, after) = (&file.text()[..part.start()], &file.text()[part.end()..]);
                let lead = if prefix.is_empty() && before.ends_with("\"\"") { " " } else { "" };
                let trail = if body.is_empty() && after.starts_with('"') { " " } else { "" };
                out.report(part, "use double quotes")
                    .safe_fix(Fix::new().replace(part, format!("{lead}{prefix}\"{body}\"{trail}")));
            }
        }
    }
}
