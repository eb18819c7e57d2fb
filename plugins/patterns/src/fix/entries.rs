//! The finished items of a list, and the order that Python needs them in.

use super::arguments::{has_effects, was_keyword};
use super::withheld::Withheld;
use prose_plugin_api::Node;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Entry<'a> {
    pub text: String,
    pub is_keyword: bool,
    pub is_from_a_run: bool,
    /// The captured code in it.
    pub captured: Vec<Node<'a>>,
    /// The indentation of its line, if it starts one.
    pub indent: Option<String>,
    pub comments_above: Vec<&'a str>,
    pub comment_beside: Option<&'a str>,
    pub comments_below: Vec<&'a str>,
}

impl Entry<'_> {
    /// A bare `*` or `/` among parameters.
    pub fn marker(text: &str) -> Self {
        Self { text: text.to_owned(), ..Self::default() }
    }
}

/// Moves positional arguments before keywords, and gives keywords the order that they had.
pub fn order_arguments(entries: &mut [Entry]) -> Result<(), Withheld> {
    let mut names = FxHashSet::default();
    for keyword in entries.iter().filter(|entry| entry.is_keyword && !entry.text.starts_with('*')) {
        let name = keyword.text.split('=').next().unwrap_or_default().trim();
        if !names.insert(name) {
            return Err(Withheld::RepeatsKeyword(name.to_owned()));
        }
    }
    entries.sort_by_key(|entry| entry.is_keyword);

    let places = places_to_reorder(entries);
    let mut keywords: Vec<_> = places.iter().map(|&at| std::mem::take(&mut entries[at])).collect();
    keywords.sort_by_key(|entry| entry.captured[0].node_id());
    for (at, keyword) in places.into_iter().zip(keywords) {
        entries[at] = keyword;
    }
    Ok(())
}

/// Where the keywords stand that are to follow the source's order. The others keep the template's.
fn places_to_reorder(entries: &[Entry]) -> Vec<usize> {
    let mut places: Vec<_> = (0..entries.len())
        .filter(|&at| entries[at].is_keyword && !entries[at].captured.is_empty())
        .collect();
    let sources: Vec<_> = places.iter().map(|&at| entries[at].captured[0]).collect();
    if sources.is_sorted_by_key(|node| node.node_id()) {
        return Vec::new();
    }
    // Where the order cannot be noticed, only a keyword that a run has overtaken gets its place back.
    if !sources.into_iter().any(has_effects) {
        let has_run = places.iter().any(|&at| entries[at].is_from_a_run);
        places.retain(|&at| has_run && was_keyword(entries[at].captured[0]));
    }
    places
}

/// Drops each bare `*` or `/` that has no parameter to apply to, or that another has made needless.
pub fn drop_needless_markers(entries: &mut Vec<Entry>) {
    let last_slash = entries.iter().rposition(|entry| entry.text == "/");
    let mut has_star = false;
    let mut kept = Vec::new();
    for (at, entry) in entries.iter().enumerate() {
        let next = entries[at + 1..].iter().find(|next| next.text != "*");
        let is_needed = match entry.text.as_str() {
            "/" => at > 0 && Some(at) == last_slash,
            "*" => !has_star && next.is_some_and(|next| !next.text.starts_with('*')),
            _ => true,
        };
        has_star |= is_needed && entry.text.starts_with('*');
        kept.push(is_needed);
    }
    let mut kept = kept.into_iter();
    entries.retain(|_| kept.next().unwrap_or(true));
}
