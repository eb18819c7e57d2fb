//! One pass of `format`: applies fixes that can stand together, and checks the result.

use super::compatible::{alternate_halves, compatible, merged};
use super::compile::{self, Compiler, Refusal};
use super::same_tree::first_difference;
use crate::preamble::Preamble;
use crate::registry::Registry;
use crate::report::{Cause, Edit, Fix};
use crate::source::{Lines, ParseError, Source};
use crate::suppression::directive::{Directive, DirectiveKind};
use crate::suppression::map::SuppressionMap;
use prose_plugin_api::Stage;

/// A text that a pass has made, with the directives in it.
pub(super) struct Draft {
    pub source: Source,
    pub map: SuppressionMap,
}

pub(super) enum Outcome {
    /// These fixes were applied, and made this.
    Applied(Vec<usize>, Box<Draft>),
    /// This fix is broken even by itself.
    Broken(usize, Cause),
    /// These fixes do a harm that shows only once they are applied.
    Refused(Vec<Refusal>),
}

/// What is wrong with the result of some fixes.
enum Fault {
    Broken(Cause),
    Uncompilable(String),
    Disturbing(&'static str),
}

/// The text that a pass starts from.
pub(super) struct Pass<'a> {
    source: &'a Source,
    map: &'a SuppressionMap,
    registry: &'a Registry,
    stage: Stage,
    compiler: Compiler<'a>,
}

impl<'a> Pass<'a> {
    pub fn new(
        source: &'a Source,
        map: &'a SuppressionMap,
        registry: &'a Registry,
        stage: Stage,
    ) -> Self {
        Self { source, map, registry, stage, compiler: Compiler::new(source) }
    }

    /// Applies as many of `fixes` as can stand together. There is at least one.
    pub fn apply(&self, fixes: &[&Fix]) -> Outcome {
        let mut chosen = compatible(self.source.text(), fixes, 0..fixes.len());
        let mut fault = match self.attempt(fixes, &chosen) {
            Ok(draft) => return Outcome::Applied(chosen, draft),
            Err(fault) => fault,
        };
        if matches!(fault, Fault::Uncompilable(_)) && chosen.len() > 1 {
            let refusals = self.compiler.refusals_among(fixes, &chosen);
            if !refusals.is_empty() {
                return Outcome::Refused(refusals);
            }
        }
        while chosen.len() > 1 {
            let [even, odd] = alternate_halves(&chosen);
            match self.attempt(fixes, &even) {
                Ok(draft) => return Outcome::Applied(even, draft),
                Err(of_even) => fault = of_even,
            }
            if let Ok(draft) = self.attempt(fixes, &odd) {
                return Outcome::Applied(odd, draft);
            }
            chosen = even;
        }
        let reason = match fault {
            Fault::Broken(cause) => return Outcome::Broken(chosen[0], cause),
            Fault::Uncompilable(reason) => reason,
            Fault::Disturbing(reason) => reason.to_owned(),
        };
        Outcome::Refused(vec![Refusal { fix: chosen[0], reason }])
    }

    /// Applies some compatible fixes.
    fn attempt(&self, fixes: &[&Fix], chosen: &[usize]) -> Result<Box<Draft>, Fault> {
        let edits = merged(chosen.iter().map(|&index| fixes[index]));
        let source = match self.stage {
            Stage::Code => self.change_code(&edits)?,
            _ => self.change_layout(&edits)?,
        };
        if Preamble::of(self.source.text()) != Preamble::of(source.text()) {
            return Err(Fault::Disturbing("it would move or change the shebang or coding line"));
        }
        let map = source.suppression(self.registry.slugs());
        let draft = Box::new(Draft { source, map });
        if !self.directives_survive(&draft) {
            return Err(Fault::Disturbing("it would change what a directive means"));
        }
        Ok(draft)
    }

    fn change_code(&self, edits: &[&Edit]) -> Result<Source, Fault> {
        let (new, errors) = self.compiler.apply(edits).map_err(broken_syntax)?;
        match errors.first() {
            Some(error) => Err(Fault::Uncompilable(compile::reason(error))),
            None => Ok(new),
        }
    }

    fn change_layout(&self, edits: &[&Edit]) -> Result<Source, Fault> {
        let old = self.source;
        let text = Edit::apply(old.text(), edits.iter().copied());
        let new = old.rewritten(text).map_err(broken_syntax)?;
        match old.view(|old| new.view(|new| first_difference(old, new))) {
            Some(offset) => {
                Err(Fault::Broken(Cause::ChangedTree(Lines::new(old.text()).row(offset))))
            }
            None => Ok(new),
        }
    }

    /// Whether `draft` has all of the old directives, in order and with the same meaning.
    fn directives_survive(&self, draft: &Draft) -> bool {
        let mut remaining = draft.map.iter().map(|new| Meaning::of(new, &draft.source));
        for old in self.map.iter().filter(|old| old.kind != DirectiveKind::Malformed) {
            let expected = Meaning::of(old, self.source);
            if !remaining.any(|found| found == expected) {
                return false;
            }
        }
        true
    }
}

fn broken_syntax(error: ParseError) -> Fault {
    let place = format!("line {} of the result: {error}", error.position.row);
    Fault::Broken(Cause::BrokenSyntax(place))
}

/// What must stay the same about a directive, wherever it moves.
#[derive(PartialEq)]
struct Meaning<'a> {
    text: &'a str,
    own_line: bool,
    misplaced: bool,
    covers_lines: bool,
    unclosed_regions: usize,
}

impl<'a> Meaning<'a> {
    fn of(directive: &Directive, source: &'a Source) -> Self {
        let unclosed = directive.regions.iter().filter(|region| region.closed_by.is_none());
        Self {
            text: &source.text()[directive.range.clone()],
            own_line: directive.own_line,
            misplaced: directive.misplaced,
            covers_lines: directive.reach.is_some(),
            unclosed_regions: unclosed.count(),
        }
    }
}
