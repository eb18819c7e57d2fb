//! Decides which recorded entry stands for which finding.

use super::document::Entry;
use std::collections::HashMap;

/// Which neighbouring lines two entries must share, beside their rule and code.
#[derive(Clone, Copy)]
struct Neighbours {
    above: bool,
    below: bool,
}

/// Of several copies of an offence, those that are still in the same place pair first.
const STRICTEST_FIRST: [Neighbours; 4] = [
    Neighbours { above: true, below: true },
    Neighbours { above: true, below: false },
    Neighbours { above: false, below: true },
    Neighbours { above: false, below: false },
];

/// For each entry `found`, the index of the `recorded` one that stands for it.
pub(super) fn pair(found: &[Entry], recorded: &[Entry]) -> Vec<Option<usize>> {
    let mut partners = vec![None; found.len()];
    let mut is_taken = vec![false; recorded.len()];
    for neighbours in STRICTEST_FIRST {
        let mut free: HashMap<_, Vec<usize>> = HashMap::new();
        for (index, entry) in recorded.iter().enumerate() {
            if !is_taken[index] {
                free.entry(key(entry, neighbours)).or_default().push(index);
            }
        }
        for (entry, partner) in found.iter().zip(&mut partners) {
            if partner.is_none()
                && let Some(index) = free.get_mut(&key(entry, neighbours)).and_then(Vec::pop)
            {
                *partner = Some(index);
                is_taken[index] = true;
            }
        }
    }
    partners
}

fn key(entry: &Entry, neighbours: Neighbours) -> [&str; 4] {
    let above = if neighbours.above { &entry.above } else { "" };
    let below = if neighbours.below { &entry.below } else { "" };
    [&entry.rule, &entry.code, above, below]
}
