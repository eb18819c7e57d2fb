//! A class's ancestors, and what it inherits from them.

use super::found::{ClassId, Found};
use super::namespace::Base;
use super::resolve::{Module, Resolver};
use super::trail::Step;
use prose_plugin_api::{Answer, Definition};
use rustc_hash::FxHashMap;

const OBJECT: &str = "builtins.object";

/// One class and all its ancestors. The class itself is the first.
struct Ancestry {
    members: Vec<Ancestor>,
    /// Positions in `members`, each after those of its bases. Reversed, this is the order in which
    /// Python looks for an attribute.
    bases_first: Vec<usize>,
}

struct Ancestor {
    found: Found,
    /// For each base, the positions of all that it may be.
    bases: Vec<Vec<usize>>,
}

impl Ancestry {
    /// Answers a question for each class from the answers for its bases, and returns the first's.
    ///
    /// `own` answers for one ancestor by itself, or gives `None` to leave that to its bases.
    fn decide(&self, mut own: impl FnMut(usize, &Found) -> Option<Answer>) -> Answer {
        // A base that is still unknown when it is needed is part of a circle.
        let mut answers = vec![Answer::Unknown; self.members.len()];
        for &position in &self.bases_first {
            let ancestor = &self.members[position];
            answers[position] = own(position, &ancestor.found).unwrap_or_else(|| {
                any(ancestor.bases.iter().map(|base| unanimous(base.iter().map(|&it| answers[it]))))
            });
        }
        answers[0]
    }

    fn nearest_first(&self) -> impl Iterator<Item = &Found> {
        self.bases_first.iter().rev().map(|&position| &self.members[position].found)
    }
}

fn any(answers: impl Iterator<Item = Answer>) -> Answer {
    let mut result = Answer::No;
    for answer in answers {
        match answer {
            Answer::Yes => return Answer::Yes,
            Answer::Unknown => result = Answer::Unknown,
            Answer::No => {}
        }
    }
    result
}

/// The answer on which all agree, or else unknown.
fn unanimous(mut answers: impl Iterator<Item = Answer>) -> Answer {
    let first = answers.next().unwrap_or_default();
    if answers.all(|answer| answer == first) { first } else { Answer::Unknown }
}

fn is_among(found: &Found, goals: &[Found]) -> bool {
    !found.is_nameless() && goals.iter().any(|goal| goal.name() == found.name())
}

/// Of all that a name may stand for, keeps what it would stand for if the code ran.
fn likeliest(mut meanings: Vec<Found>, goals: &[Found]) -> Vec<Found> {
    if meanings.len() < 2 {
        return meanings;
    }
    // An `except ImportError` clause does not run if the import that it guards works.
    if meanings.iter().any(|it| !it.is_fallback && (!it.is_unknown() || is_among(it, goals))) {
        meanings.retain(|it| !it.is_fallback);
    }
    // The goal need not be installed, so it is preferred to other modules that were not found.
    if meanings.iter().any(|it| is_among(it, goals) && (it.is_guess || it.is_fallback)) {
        meanings.retain(|it| !it.is_unknown() || is_among(it, goals));
    }
    // A compiled class that replaces one in Python is taken to be its twin.
    if meanings.iter().any(|it| it.class.is_some()) {
        let is_twin = |it: &Found| it.is_unknown() && (it.is_compiled || it.is_standard);
        meanings.retain(|it| !is_twin(it) || is_among(it, goals));
    }
    meanings
}

impl Resolver<'_, '_> {
    /// The ancestors of any of `classes`, nearest first.
    pub fn ancestors(&mut self, classes: Vec<Found>) -> Vec<Definition> {
        let mut ancestors: Vec<Definition> = Vec::new();
        for class in likeliest(classes, &[]) {
            let ancestry = self.ancestry(class, &[]);
            let earlier = ancestors.len();
            for found in ancestry.nearest_first().skip(1) {
                if found.name() != OBJECT && !ancestors[..earlier].contains(&found.definition) {
                    ancestors.push(found.definition.clone());
                }
            }
        }
        ancestors
    }

    pub fn inherits_from(&mut self, classes: Vec<Found>, base: &str) -> Answer {
        let goals = self.qualified(base);
        let is_object = goals.iter().all(|goal| goal.name() == OBJECT);
        // The standard library does not inherit from anything outside it.
        let is_standard = goals.iter().any(|goal| goal.is_standard);
        let mut answers = Vec::new();
        for class in likeliest(classes, &[]) {
            if is_object && class.class.is_some() && class.name() != OBJECT {
                answers.push(Answer::Yes);
                continue;
            }
            answers.push(self.ancestry(class, &goals).decide(|position, found| {
                if position > 0 && is_among(found, &goals) {
                    Some(Answer::Yes)
                } else if found.is_standard && !is_standard {
                    Some(Answer::No)
                } else {
                    found.class.is_none().then_some(Answer::Unknown)
                }
            }));
        }
        unanimous(answers.into_iter())
    }

    pub fn defines(&mut self, classes: Vec<Found>, member: &str, except: Option<&str>) -> Answer {
        let goals = except.map(|base| self.qualified(base)).unwrap_or_default();
        let mut ignored = Vec::new();
        for goal in &goals {
            ignored.extend(self.ancestry(goal.clone(), &[]).members.into_iter().map(|it| it.found));
        }
        let mut answers = Vec::new();
        for class in likeliest(classes, &[]) {
            answers.push(self.ancestry(class, &goals).decide(|position, found| {
                if found.name() == OBJECT || (position > 0 && is_among(found, &ignored)) {
                    return Some(Answer::No);
                }
                match found.class {
                    Some(class) => self.own_body_defines(class, member).then_some(Answer::Yes),
                    None => Some(Answer::Unknown),
                }
            }));
        }
        unanimous(answers.into_iter())
    }

    fn own_body_defines(&mut self, class: ClassId, member: &str) -> bool {
        match class {
            ClassId::Native(class) => class.defines(member),
            ClassId::Source(module, position) => self.read(module).is_some_and(|module| {
                let class = module.namespace.classes.get(position as usize);
                class.is_some_and(|class| class.member(member, module.location.is_stub).is_some())
            }),
        }
    }

    /// What `owner.name` stands for, where `owner` is a class.
    pub fn class_member(&mut self, owner: &Found, name: &str) -> Vec<Found> {
        let Some(class) = owner.class else { return Vec::new() };
        self.once(Step::Member(class, name.into()), |this| {
            if let Some(found) = this.own_member(owner, name) {
                return found;
            }
            let ancestry = this.ancestry(owner.clone(), &[]);
            // An ancestor that cannot be read may define it first.
            let mut readable = ancestry.nearest_first().skip(1).take_while(|it| it.class.is_some());
            let mut inherited =
                readable.find_map(|it| this.own_member(it, name)).unwrap_or_default();
            for found in &mut inherited {
                found.known_as(&format!("{}.{name}", owner.name()));
                found.is_inherited = true;
            }
            inherited
        })
    }

    fn own_member(&mut self, owner: &Found, name: &str) -> Option<Vec<Found>> {
        match owner.class? {
            ClassId::Native(class) => {
                let mut found = Found::unknown(format!("{}.{name}", owner.name()));
                found.is_standard = true;
                class.defines(name).then(|| vec![found])
            }
            ClassId::Source(module, position) => {
                let module = self.read(module)?;
                let lookup = module.namespace.classes.get(position as usize)?.declared(name)?;
                Some(self.lookup(&module, owner.name(), name, lookup))
            }
        }
    }

    /// Finds the ancestors of `class`, and looks no further than any of `goals`.
    fn ancestry(&mut self, class: Found, goals: &[Found]) -> Ancestry {
        enum Visit {
            Enter(usize),
            Leave(usize),
        }
        let mut positions = FxHashMap::from_iter([((class.name().to_owned(), class.class), 0)]);
        let mut members = vec![Ancestor { found: class, bases: Vec::new() }];
        let mut is_entered = vec![false];
        let mut bases_first = Vec::new();
        // The last base is entered first, so that the reversed order has the first base first.
        let mut visits = vec![Visit::Enter(0)];
        while let Some(visit) = visits.pop() {
            let position = match visit {
                Visit::Enter(position) if is_entered[position] => continue,
                Visit::Enter(position) => position,
                Visit::Leave(position) => {
                    bases_first.push(position);
                    continue;
                }
            };
            is_entered[position] = true;
            visits.push(Visit::Leave(position));
            let Some(class) = members[position].found.class else { continue };
            if position > 0 && is_among(&members[position].found, goals) {
                continue;
            }
            for meanings in self.bases(class) {
                let mut base = Vec::new();
                for found in likeliest(meanings, goals) {
                    let key = (found.name().to_owned(), found.class);
                    let known = *positions.entry(key).or_insert(members.len());
                    if known == members.len() {
                        members.push(Ancestor { found, bases: Vec::new() });
                        is_entered.push(false);
                    }
                    visits.push(Visit::Enter(known));
                    base.push(known);
                }
                members[position].bases.push(base);
            }
        }
        Ancestry { members, bases_first }
    }

    /// For each base of `class`, all that it may be.
    fn bases(&mut self, class: ClassId) -> Vec<Vec<Found>> {
        match class {
            ClassId::Native(class) => class.bases().map(|base| self.qualified(base)).collect(),
            ClassId::Source(module, position) => {
                let Some(module) = self.read(module) else { return Vec::new() };
                let class = module.namespace.classes.get(position as usize);
                let bases = class.into_iter().flat_map(|class| &class.bases);
                bases.flat_map(|base| self.base(&module, base)).collect()
            }
        }
    }

    /// All that one base may be. A call may stand for two bases.
    fn base(&mut self, module: &Module, base: &Base) -> Vec<Vec<Found>> {
        let callee = match base {
            Base::Named(reference) => return vec![self.reference(module, reference)],
            Base::Computed => return vec![vec![Found::nameless()]],
            Base::Called(callee) => callee,
        };
        let functions = self.reference(module, callee);
        let mut results = Vec::new();
        for function in &functions {
            if matches!(function.name(), "collections.namedtuple" | "typing.NamedTuple") {
                results.extend(self.qualified("builtins.tuple"));
            } else if function.is_nameless() {
                results.push(Found::nameless());
            } else {
                results.push(Found::unknown(format!("{}()", function.name())));
            }
        }
        // What Django's `Manager.from_queryset(…)` adds is unknown, but it is a `Manager`.
        let mut owner = callee.clone();
        if owner.attributes.pop().is_some() && functions.iter().all(|it| it.is_subclasser) {
            return vec![results, self.reference(module, &owner)];
        }
        vec![results]
    }
}
