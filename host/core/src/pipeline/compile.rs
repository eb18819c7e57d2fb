//! Finds the fixes after which CPython would no longer compile a file.

use super::compatible::{alternate_halves, compatible, merged};
use super::trail::Trail;
use crate::report::{Edit, Fix};
use crate::source::{CompileError, CompileErrorKind, ParseError, Source};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;

/// Fixes that overlap are tried in turns. After this many, the rest wait until `format` applies them.
const TURNS: usize = 8;
/// Up to this many fixes are told apart by trying them. Of more, the errors' places say which failed.
const FEW: usize = 32;
/// How often a group of fixes that does not even parse is halved. `format` reports such a fix.
const HALVINGS_WITHOUT_A_TREE: usize = 2;

/// Why one of several fixes may not be applied.
pub(super) struct Refusal {
    /// The index of the fix.
    pub fix: usize,
    pub reason: String,
}

/// Judges rewritings of one source. It does no work until it is given one.
pub(super) struct Compiler<'a> {
    source: &'a Source,
    /// How many errors of each kind the source has already.
    known: OnceCell<FxHashMap<CompileErrorKind, usize>>,
}

impl<'a> Compiler<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, known: OnceCell::new() }
    }

    /// The source after `edits`, and its errors of each kind that has become more frequent.
    pub fn apply(&self, edits: &[&Edit]) -> Result<(Source, Vec<CompileError>), ParseError> {
        let text = Edit::apply(self.source.text(), edits.iter().copied());
        let (new, mut errors) = self.source.rewritten_and_compiled(text)?;
        if !errors.is_empty() {
            let before = self.known.get_or_init(|| self.count_known());
            let after = count_kinds(&errors);
            errors.retain(|error| after.get(&error.kind) > before.get(&error.kind));
        }
        Ok((new, errors))
    }

    fn count_known(&self) -> FxHashMap<CompileErrorKind, usize> {
        match self.source.rewritten_and_compiled(self.source.text().to_owned()) {
            Ok((_, errors)) => count_kinds(&errors),
            Err(_) => FxHashMap::default(),
        }
    }

    /// Those of `fixes` that add an error.
    pub fn refusals(&self, fixes: &[&Fix]) -> Vec<Refusal> {
        let mut refusals = Vec::new();
        let mut waiting: Vec<_> = (0..fixes.len()).collect();
        for _ in 0..TURNS {
            let group = compatible(self.source.text(), fixes, waiting.iter().copied());
            waiting.retain(|index| group.binary_search(index).is_err());
            if group.is_empty() {
                break;
            }
            let edits = merged(group.iter().map(|&index| fixes[index]));
            if !self.source.surely_compiles_with(&edits) {
                refusals.extend(self.refusals_among(fixes, &group));
            }
        }
        refusals
    }

    /// The same, for a `group` of compatible fixes.
    pub fn refusals_among(&self, fixes: &[&Fix], group: &[usize]) -> Vec<Refusal> {
        let mut refusals = Vec::new();
        let mut groups = vec![(group.to_vec(), HALVINGS_WITHOUT_A_TREE)];
        while let Some((mut group, halvings_left)) = groups.pop() {
            if group.is_empty() {
                continue;
            }
            let edits = merged(group.iter().map(|&index| fixes[index]));
            let Ok((_, errors)) = self.apply(&edits) else {
                if group.len() > 1 && halvings_left > 0 {
                    groups.extend(alternate_halves(&group).map(|half| (half, halvings_left - 1)));
                }
                continue;
            };
            let Some(first_error) = errors.first() else { continue };
            if let [fix] = group[..] {
                refusals.push(Refusal { fix, reason: reason(first_error) });
                continue;
            }
            let located =
                if group.len() > FEW { locate(fixes, &group, &edits, &errors) } else { Vec::new() };
            if located.is_empty() {
                groups.extend(alternate_halves(&group).map(|half| (half, halvings_left)));
            } else {
                let refused: FxHashSet<_> = located.iter().map(|refusal| refusal.fix).collect();
                group.retain(|index| !refused.contains(index));
                groups.push((group, halvings_left));
                refusals.extend(located);
            }
        }
        refusals
    }
}

/// Why a fix that adds `error` is withheld.
pub(super) fn reason(error: &CompileError) -> String {
    format!("the result would not compile: {}", error.message)
}

fn count_kinds(errors: &[CompileError]) -> FxHashMap<CompileErrorKind, usize> {
    let mut counts = FxHashMap::default();
    for error in errors {
        *counts.entry(error.kind).or_default() += 1;
    }
    counts
}

/// The fixes of `group` that have an edit where one of `errors` starts.
fn locate(
    fixes: &[&Fix],
    group: &[usize],
    edits: &[&Edit],
    errors: &[CompileError],
) -> Vec<Refusal> {
    let mut trail = Trail::default();
    trail.add(edits.iter().copied());
    let mut places: Vec<_> =
        errors.iter().map(|error| (trail.offset_before(error.range.start), error)).collect();
    places.sort_by_key(|(offset, _)| *offset);

    let mut refusals = Vec::new();
    for &fix in group {
        let error = fixes[fix].edits.iter().find_map(|edit| {
            let next = places.partition_point(|(offset, _)| *offset < edit.range.start);
            places.get(next).filter(|(offset, _)| *offset <= edit.range.end)
        });
        if let Some((_, error)) = error {
            refusals.push(Refusal { fix, reason: reason(error) });
        }
    }
    refusals
}
