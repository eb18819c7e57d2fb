//! Gives each directive its status, from what it was seen to hold back.

use super::runner::Pipeline;
use crate::audit::{Audited, Status};
use crate::registry::RuleId;
use crate::report::{Failure, Finding};
use crate::source::Source;
use crate::suppression::directive::{Directive, DirectiveKind, Prefix, Slug};
use rustc_hash::FxHashMap;

/// The findings that one directive held back, and the rules for which it did not count.
#[derive(Clone, Default)]
pub(super) struct Effect {
    pub held: Vec<Finding>,
    pub refused: Vec<RuleId>,
}

/// A status, and why, where there is more to say.
struct Ruling {
    status: Status,
    note: Option<String>,
}

impl Ruling {
    fn plain(status: Status) -> Self {
        Self { status, note: None }
    }

    fn noted(status: Status, note: impl Into<String>) -> Self {
        Self { status, note: Some(note.into()) }
    }
}

/// A region that an `on` ends.
struct Closed<'a> {
    slug: Option<&'a str>,
    status: Status,
}

pub(super) struct Judge<'a> {
    pipeline: &'a Pipeline,
    source: &'a Source,
    failed: Vec<RuleId>,
}

impl<'a> Judge<'a> {
    pub fn new(pipeline: &'a Pipeline, source: &'a Source, failures: &[Failure]) -> Self {
        let failed = failures.iter().flat_map(|failure| &failure.rules).copied().collect();
        Self { pipeline, source, failed }
    }

    pub fn all(&self, directives: &[Directive], effects: &[Effect]) -> Vec<Audited> {
        let mut closed_by: FxHashMap<usize, Vec<Closed>> = FxHashMap::default();
        let mut all = Vec::new();
        for (index, (directive, effect)) in directives.iter().zip(effects).enumerate() {
            let closed = closed_by.remove(&index).unwrap_or_default();
            let audited = self.directive(directive, effect, &closed);
            for region in &directive.regions {
                let Some(on) = region.closed_by else { continue };
                closed_by.entry(on).or_default().push(Closed {
                    slug: region.slug.map(|position| directive.listed()[position].name.as_str()),
                    status: region.slug.map_or(audited.status, |position| audited.slugs[position]),
                });
            }
            all.push(audited);
        }
        all
    }

    fn directive(&self, directive: &Directive, effect: &Effect, closed: &[Closed]) -> Audited {
        let mut slugs = Vec::new();
        for (position, slug) in directive.listed().iter().enumerate() {
            slugs.push(self.slug(directive, position, slug, effect, closed));
        }
        let mut ruling = if let Some(fault) = fault(directive) {
            fault
        } else if directive.slugs.is_some() {
            worst_of(&slugs)
        } else if directive.kind == DirectiveKind::On {
            Ruling::plain(status_of_on(closed.iter()).unwrap_or(Status::Unused))
        } else if directive.reach.is_none() {
            without_reach(directive)
        } else {
            self.bare(directive, effect)
        };
        if ruling.status == Status::Unused && directive.prefix != Prefix::Prose {
            ruling = Ruling::noted(Status::Unchecked, "it may be there for another formatter");
        }

        let mut held = effect.held.clone();
        held.sort_by_key(|finding| (finding.range.start, finding.rule));
        Audited {
            directive: directive.clone(),
            status: ruling.status,
            note: ruling.note,
            slugs: slugs.iter().map(|slug| slug.status).collect(),
            held,
        }
    }

    fn bare(&self, directive: &Directive, effect: &Effect) -> Ruling {
        if let Some(&id) = effect.refused.iter().min() {
            return self.refusal(id);
        }
        if !effect.held.is_empty() {
            return Ruling::plain(Status::Used);
        }
        let mut concerned = Vec::new();
        for (id, rule) in self.pipeline.registry.iter() {
            if rule.is_lint() || !directive.is_ignore() {
                concerned.push(id);
            }
        }
        if concerned.iter().any(|&id| self.sat_out(id)) || !concerned.iter().any(|&id| self.ran(id))
        {
            return Ruling::noted(Status::Unchecked, "not all of its rules ran");
        }
        Ruling::plain(Status::Unused)
    }

    fn slug(
        &self,
        directive: &Directive,
        position: usize,
        slug: &Slug,
        effect: &Effect,
        closed: &[Closed],
    ) -> Ruling {
        let registry = &self.pipeline.registry;
        let name = slug.name.as_str();
        let Some(id) = slug.rule else {
            let note = match registry.nearest(name) {
                Some(near) => format!("no rule `{name}`, the nearest is `{near}`"),
                None => format!("no rule `{name}`"),
            };
            return Ruling::noted(Status::Unknown, note);
        };
        if directive.kind == DirectiveKind::On {
            return match status_of_on(closed.iter().filter(|region| region.slug == Some(name))) {
                Some(status) => Ruling::plain(status),
                None => Ruling::noted(Status::Misplaced, format!("no `off[{name}]` is open")),
            };
        }
        let opens_nothing = directive.kind == DirectiveKind::Off
            && !directive.misplaced
            && directive.regions.binary_search_by_key(&Some(position), |one| one.slug).is_err();
        if opens_nothing {
            Ruling::noted(Status::Unused, format!("`{name}` is already off"))
        } else if directive.is_ignore() && !registry[id].is_lint() {
            let note = format!("`{name}` is a format rule: use `skip[{name}]`");
            Ruling::noted(Status::Misplaced, note)
        } else if effect.held.iter().any(|finding| finding.rule == id) {
            Ruling::plain(Status::Used)
        } else if effect.refused.contains(&id) {
            self.refusal(id)
        } else if self.ran(id) {
            Ruling::noted(Status::Unused, format!("nothing of `{name}` is held back"))
        } else {
            Ruling::noted(Status::Unchecked, format!("`{name}` did not run"))
        }
    }

    fn refusal(&self, id: RuleId) -> Ruling {
        Ruling::noted(Status::Refused, self.pipeline.registry[id].demand())
    }

    fn ran(&self, id: RuleId) -> bool {
        self.pipeline.runs_on(id, self.source.path()) && !self.failed.contains(&id)
    }

    /// A rule that the configuration switches off is no part of the project. One that only sits out
    /// this run may still need the directive.
    fn sat_out(&self, id: RuleId) -> bool {
        let is_configured = self.pipeline.slots[id.index()].is_configured;
        self.failed.contains(&id) || (is_configured && !self.pipeline.registry[id].enabled)
    }
}

/// What is wrong with a directive whatever the rules find.
fn fault(directive: &Directive) -> Option<Ruling> {
    if directive.kind == DirectiveKind::Malformed {
        let note = "it does nothing; write it like `# prose: ignore[slug] the reason`";
        return Some(Ruling::noted(Status::Malformed, note));
    }
    if !directive.misplaced {
        return None;
    }
    let note = if directive.own_line { "no region is open" } else { "it needs a line of its own" };
    Some(Ruling::noted(Status::Misplaced, note))
}

fn without_reach(directive: &Directive) -> Ruling {
    match directive.kind {
        DirectiveKind::IgnoreNext => Ruling::noted(Status::Unused, "no code follows it"),
        _ => Ruling::noted(Status::Unused, "a region is already open"),
    }
}

/// A list has the status of the slug that most needs attention, and the notes of all.
fn worst_of(slugs: &[Ruling]) -> Ruling {
    let worst = slugs.iter().map(|slug| slug.status).max_by_key(|status| status.rank());
    let notes: Vec<_> = slugs.iter().filter_map(|slug| slug.note.as_deref()).collect();
    Ruling {
        status: worst.unwrap_or(Status::Unused),
        note: (!notes.is_empty()).then(|| notes.join("; ")),
    }
}

/// An `on` has the status of the region that it ends. Of several, it has that of the one that
/// needs it most.
fn status_of_on<'a>(closed: impl Iterator<Item = &'a Closed<'a>>) -> Option<Status> {
    closed.map(|region| region.status).max_by_key(|status| match status {
        Status::Used => 3,
        Status::Unchecked => 2,
        Status::Unused => 0,
        _ => 1,
    })
}
