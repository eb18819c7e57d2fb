//! The steps that following a name has taken, so that none is taken twice and no circle is endless.

use super::found::{ClassId, Found};
use super::modules::ModuleId;
use rustc_hash::FxHashMap;

/// A name is followed through no more steps than this.
const LONGEST_WAY: usize = 1000;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Step {
    TopLevel(ModuleId, Box<str>),
    Alias(ModuleId, u32),
    Member(ClassId, Box<str>),
    /// To the lists that a module adds to its `__all__`.
    Lists(ModuleId),
}

/// Where steps have led.
pub(super) type Taken = FxHashMap<Step, Vec<Found>>;

pub(super) struct Trail<'a> {
    /// Results that hold for all of a file's questions.
    settled: &'a mut Taken,
    /// The steps under way, and those that met a circle. Their results depend on where the question
    /// started, so they hold for this question alone.
    unsettled: Taken,
    depth: usize,
    /// How often an unsettled result has been used.
    cuts: usize,
}

/// A step that is under way.
pub(super) struct Entered {
    step: Step,
    cuts_before: usize,
}

impl<'a> Trail<'a> {
    pub fn new(settled: &'a mut Taken) -> Self {
        Self { settled, unsettled: Taken::default(), depth: 0, cuts: 0 }
    }

    /// Starts a step, or gives its result if it is not to be taken.
    pub fn enter(&mut self, step: Step) -> Result<Entered, Vec<Found>> {
        if let Some(found) = self.settled.get(&step) {
            return Err(found.clone());
        }
        if let Some(found) = self.unsettled.get(&step) {
            self.cuts += 1;
            return Err(found.clone());
        }
        if self.depth == LONGEST_WAY {
            self.cuts += 1;
            return Err(Vec::new());
        }
        self.depth += 1;
        self.unsettled.insert(step.clone(), Vec::new());
        Ok(Entered { step, cuts_before: self.cuts })
    }

    pub fn leave(&mut self, entered: Entered, found: &[Found]) {
        self.depth -= 1;
        if self.cuts == entered.cuts_before {
            self.unsettled.remove(&entered.step);
            self.settled.insert(entered.step, found.to_vec());
        } else {
            self.unsettled.insert(entered.step, found.to_vec());
        }
    }
}
