//! The spelling of slugs, and the known name that is nearest to a mistyped one.

pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name[..name.floor_char_boundary(100)].to_lowercase();
    let mut best = None;
    let mut best_likeness = f64::NEG_INFINITY;
    for other in known {
        let likeness = strsim::normalized_damerau_levenshtein(&name, other);
        if likeness > best_likeness {
            best = Some(other);
            best_likeness = likeness;
        }
    }
    best
}

pub(crate) fn is_slug(text: &str) -> bool {
    text.split('-').all(is_word)
}

fn is_word(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9'))
}
