//! TOML values that remember where they stand.

use super::error::{Cause, Mistake, Warning};
use toml::Spanned;
use toml::de::DeValue;

/// Keys of Semgrep and ast-grep, each with ours for the same job.
const FOREIGN_KEYS: [(&str, &str); 14] = [
    ("any", "pattern"),
    ("constraints", "where"),
    ("files", "include"),
    ("focus-metavariable", "at"),
    ("follows", "after"),
    ("ignores", "exclude"),
    ("metavariable-pattern", "where"),
    ("metavariable-regex", "where"),
    ("paths", "include"),
    ("pattern-either", "pattern"),
    ("pattern-inside", "inside"),
    ("pattern-not", "not"),
    ("pattern-not-inside", "not-inside"),
    ("precedes", "before"),
];

/// A value, and the key that it stands under.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub key: &'a str,
    pub key_offset: usize,
    value: &'a Spanned<DeValue<'a>>,
    document: &'a str,
}

/// A string.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub value: &'a str,
    /// As the file spells it, with quotes and escapes.
    written: &'a str,
    offset: usize,
}

/// A table whose keys are all known.
pub struct Table<'a> {
    pub owner: Value<'a>,
    entries: Vec<Value<'a>>,
}

impl<'a> Value<'a> {
    pub fn root(value: &'a Spanned<DeValue<'a>>, document: &'a str) -> Self {
        Self { key: "", key_offset: 0, value, document }
    }

    pub fn expected(self, what: &'static str) -> Mistake {
        Cause::WrongType(self.key.to_owned(), what).at(self.value.span().start)
    }

    pub fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn flag(self) -> Result<bool, Mistake> {
        self.value.get_ref().as_bool().ok_or_else(|| self.expected("`true` or `false`"))
    }

    pub fn text(self) -> Result<Text<'a>, Mistake> {
        let value = self.value.get_ref().as_str().ok_or_else(|| self.expected("a string"))?;
        let span = self.value.span();
        Ok(Text { value, offset: span.start, written: &self.document[span] })
    }

    /// The items of an array. Any other value is its own only item.
    pub fn items(self) -> Vec<Self> {
        match self.value.get_ref() {
            DeValue::Array(items) => items.iter().map(|value| Self { value, ..self }).collect(),
            _ => vec![self],
        }
    }

    pub fn texts(self) -> Result<Vec<Text<'a>>, Mistake> {
        let text = |item: Self| item.text().or(Err(item.expected("a string or a list of strings")));
        self.items().into_iter().map(text).collect()
    }

    /// The entries of a table, in the order of the file.
    pub fn entries(self) -> Result<Vec<Self>, Mistake> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.expected("a table"))?;
        let mut entries: Vec<_> = (table.iter())
            .map(|(key, value)| Self {
                key: key.get_ref(),
                key_offset: key.span().start,
                value,
                ..self
            })
            .collect();
        entries.sort_by_key(|entry| entry.key_offset);
        Ok(entries)
    }

    pub fn table(self, known: &[&'static str]) -> Result<Table<'a>, Mistake> {
        let entries = self.entries()?;
        let Some(unknown) = entries.iter().find(|entry| !known.contains(&entry.key)) else {
            return Ok(Table { owner: self, entries });
        };
        let key = unknown.key.to_owned();
        let foreign =
            FOREIGN_KEYS.iter().find(|(theirs, ours)| *theirs == key && known.contains(ours));
        let closest = known.iter().min_by_key(|known| strsim::damerau_levenshtein(&key, known));
        let nearest = foreign.map(|(_, ours)| ours).or(closest).copied().unwrap_or_default();
        Err(Cause::UnknownKey { key, nearest, known: known.join(", ") }.at(unknown.key_offset))
    }
}

impl<'a> Table<'a> {
    pub fn get(&self, key: &str) -> Option<Value<'a>> {
        self.entries.iter().copied().find(|entry| entry.key == key)
    }

    pub fn require(&self, key: &'static str) -> Result<Value<'a>, Mistake> {
        let Value { key: owner, key_offset, .. } = self.owner;
        self.get(key).ok_or_else(|| Cause::MissingKey(owner.to_owned(), key).at(key_offset))
    }

    /// A flag that is off unless it is set.
    pub fn flag(&self, key: &str) -> Result<bool, Mistake> {
        self.get(key).map_or(Ok(false), Value::flag)
    }

    pub fn text(&self, key: &str) -> Result<Option<Text<'a>>, Mistake> {
        self.get(key).map(Value::text).transpose()
    }

    pub fn texts(&self, key: &str) -> Result<Vec<Text<'a>>, Mistake> {
        self.get(key).map_or(Ok(Vec::new()), Value::texts)
    }
}

impl Text<'_> {
    /// A mistake at byte `index` of the value.
    pub fn mistake(self, index: usize, cause: Cause) -> Mistake {
        cause.at(self.offset_of(index))
    }

    /// A warning at byte `index` of the value.
    pub fn warning(self, index: usize, message: String) -> Warning {
        Warning { offset: self.offset_of(index), message }
    }

    /// Where the file spells byte `index` of the value.
    fn offset_of(self, index: usize) -> usize {
        let is_long = self.written.starts_with("\"\"\"") || self.written.starts_with("'''");
        let mut rest = &self.written[if is_long { 3 } else { 1 }..];
        if is_long {
            rest = rest.strip_prefix("\r\n").or(rest.strip_prefix('\n')).unwrap_or(rest);
        }
        let has_escapes = self.written.starts_with('"');
        for character in self.value[..self.value.floor_char_boundary(index)].chars() {
            while has_escapes
                && rest.starts_with('\\')
                && rest[1..].starts_with(char::is_whitespace)
            {
                rest = rest[1..].trim_start();
            }
            let length = match rest.as_bytes() {
                [b'\\', b'x', ..] if has_escapes => 4,
                [b'\\', b'u', ..] if has_escapes => 6,
                [b'\\', b'U', ..] if has_escapes => 10,
                [b'\\', ..] if has_escapes => 2,
                [b'\r', b'\n', ..] if character == '\n' => 2,
                _ => character.len_utf8(),
            };
            rest = rest.get(length..).unwrap_or_default();
        }
        self.offset + self.written.len() - rest.len()
    }
}
