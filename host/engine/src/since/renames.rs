//! Pairs new files with the deleted files that they were, whether or not git has been told.

use crate::changed_rows::lines;
use std::collections::HashMap;

/// The share of the longer text, in percent, that two must have in common. It is git's default.
const LEAST_LIKENESS: usize = 50;

/// For each of the `new` texts, the index of the `deleted` one that it was. Each is used once, so
/// a second copy is new.
pub(super) fn pair(new: &[&str], deleted: &[&str]) -> Vec<Option<usize>> {
    let mut candidates = candidates(new, deleted);
    candidates.sort_by_key(|one| (std::cmp::Reverse(one.likeness), one.new, one.deleted));

    let mut origins = vec![None; new.len()];
    let mut is_taken = vec![false; deleted.len()];
    for candidate in candidates {
        if origins[candidate.new].is_none() && !is_taken[candidate.deleted] {
            origins[candidate.new] = Some(candidate.deleted);
            is_taken[candidate.deleted] = true;
        }
    }
    origins
}

struct Candidate {
    new: usize,
    deleted: usize,
    likeness: usize,
}

fn candidates(new: &[&str], deleted: &[&str]) -> Vec<Candidate> {
    // For each line, the deleted texts that have it, and the bytes that it takes up in each.
    let mut holders: HashMap<&str, Vec<(usize, usize)>> = HashMap::new();
    let mut sizes = Vec::new();
    for (index, text) in deleted.iter().enumerate() {
        let weights = weigh_lines(text);
        sizes.push(weights.values().sum::<usize>());
        for (line, weight) in weights {
            holders.entry(line).or_default().push((index, weight));
        }
    }

    let mut candidates = Vec::new();
    for (index, text) in new.iter().enumerate() {
        let weights = weigh_lines(text);
        let size = weights.values().sum::<usize>();
        let mut shared: HashMap<usize, usize> = HashMap::new();
        for (line, weight) in weights {
            for &(holder, held) in holders.get(line).into_iter().flatten() {
                *shared.entry(holder).or_default() += weight.min(held);
            }
        }
        for (holder, bytes) in shared {
            let likeness = 100 * bytes / size.max(sizes[holder]);
            if likeness >= LEAST_LIKENESS {
                candidates.push(Candidate { new: index, deleted: holder, likeness });
            }
        }
    }
    candidates
}

/// The bytes that all copies of each line take up.
fn weigh_lines(text: &str) -> HashMap<&str, usize> {
    let mut weights = HashMap::new();
    for line in lines(text) {
        *weights.entry(line).or_default() += line.len() + 1;
    }
    weights
}
