//! What each directive of a file does, and how much of the file each rule is switched off for.

use super::Pipeline;
use super::filter::{Filter, Verdict, counts, demand};
use crate::audit::{Audit, Audited, Coverage, Status};
use crate::suppression::{Directive, DirectiveKind, Slug};
use crate::{Failure, Finding, Lines, RuleId, Source, SuppressionMap};

/// The findings that one directive held back, and the rules for which it did not count.
#[derive(Clone, Default)]
struct Effect {
    held: Vec<Finding>,
    refused: Vec<RuleId>,
}

impl Pipeline {
    /// Checks a file, even a suppressed one, and records what each directive holds back.
    #[doc(hidden)]
    pub fn audit(&self, source: &Source) -> Audit {
        let map = source.suppression(self.registry.slugs());
        let rules = self.rules_to_run(source, &SuppressionMap::default(), None);
        let mut filter = Filter::new(self, source, &map);
        filter.trace = Some(Vec::new());
        let report = self.run(&rules, &mut filter);

        let lines = Lines::new(source.text()).count();
        let enabled = self.registry.iter().filter(|(_, rule)| rule.enabled);
        let mut coverage: Vec<_> =
            enabled.map(|(id, _)| self.coverage(id, source, &map, lines)).collect();
        let mut effects = vec![Effect::default(); map.directives().len()];
        for Verdict { finding, held_by, refused, reported } in filter.trace.into_iter().flatten() {
            if let Ok(index) = coverage.binary_search_by_key(&finding.rule, |rule| rule.rule) {
                coverage[index].suppressed += usize::from(!reported && !held_by.is_empty());
            }
            held_by.iter().for_each(|&index| effects[index].held.push(finding.clone()));
            if held_by.is_empty() {
                refused.iter().for_each(|&index| effects[index].refused.push(finding.rule));
            }
        }

        let judge = Judge { pipeline: self, source, failures: &report.failures.clone() };
        let directives = judge.all(&map, &effects);
        let mut audit = Audit { report, directives, coverage, lines };
        let overlooked = self.rehearse(source, &map, &audit);
        if !overlooked.is_empty() {
            overlooked.into_iter().for_each(|(index, finding)| effects[index].held.push(finding));
            audit.directives = judge.all(&map, &effects);
        }
        audit
    }

    fn coverage(
        &self,
        id: RuleId,
        source: &Source,
        map: &SuppressionMap,
        lines: usize,
    ) -> Coverage {
        let rule = &self.registry[id];
        let per_line = if rule.is_lint() { DirectiveKind::Ignore } else { DirectiveKind::Skip };
        let names = |slugs: &Vec<Slug>| slugs.iter().any(|slug| slug.rule == Some(id));
        let mut spans: Vec<_> = (map.iter())
            .filter(|one| one.kind == DirectiveKind::Off || one.kind == per_line)
            .filter(|one| counts(one, rule.suppress) && one.slugs.as_ref().is_none_or(names))
            .filter_map(|one| one.rows.clone().map(std::ops::RangeInclusive::into_inner))
            .collect();
        spans.sort_unstable();
        let (mut lines_off, mut counted) = (0, 0);
        for (first, last) in spans {
            lines_off += last.saturating_sub(counted.max(first - 1));
            counted = counted.max(last);
        }
        let file_off = !self.runs_on(id, source.path())
            || (map.file_is_suppressed() && rule.suppress == crate::Suppress::Any);
        Coverage {
            rule: id,
            suppressed: 0,
            lines_off: if file_off { lines } else { lines_off },
            file_off,
        }
    }
}

struct Judge<'a> {
    pipeline: &'a Pipeline,
    source: &'a Source,
    failures: &'a [Failure],
}

type Ruling = (Status, Option<String>);

impl Judge<'_> {
    fn all(&self, map: &SuppressionMap, effects: &[Effect]) -> Vec<Audited> {
        let mut region = Status::Unused;
        let each = map.iter().zip(effects).map(|(directive, effect)| {
            let audited = self.directive(directive, effect, region);
            if directive.kind == DirectiveKind::Off && directive.reach.is_some() {
                region = audited.status;
            }
            audited
        });
        each.collect()
    }

    /// An `on` shares the status of the `region` that it closes.
    fn directive(&self, directive: &Directive, effect: &Effect, region: Status) -> Audited {
        let slugs: Vec<_> = directive
            .slugs
            .iter()
            .flatten()
            .map(|slug| self.slug(directive, slug, effect))
            .collect();
        let noted = |status, note: &str| (status, Some(note.to_owned()));
        let (status, note) = match directive.kind {
            DirectiveKind::Malformed => noted(
                Status::Malformed,
                "it does nothing; write it like `# prose: ignore[slug] the reason`",
            ),
            _ if directive.misplaced && directive.own_line => {
                noted(Status::Misplaced, "no region is open")
            }
            _ if directive.misplaced => noted(Status::Misplaced, "it needs a line of its own"),
            DirectiveKind::On => (region, None),
            _ if directive.reach.is_none() => noted(Status::Unused, "a region is already open"),
            _ if directive.slugs.is_none() => self.bare(directive, effect),
            _ => {
                let notes: Vec<_> = slugs.iter().filter_map(|(_, note)| note.as_deref()).collect();
                let worst =
                    slugs.iter().map(|(status, _)| *status).max_by_key(|status| status.rank());
                (worst.unwrap_or(Status::Unused), (!notes.is_empty()).then(|| notes.join("; ")))
            }
        };
        let slugs = slugs.into_iter().map(|(status, _)| status).collect();
        let mut held = effect.held.clone();
        held.sort_by_key(|finding| (finding.range.start, finding.rule));
        Audited { directive: directive.clone(), status, note, slugs, held }
    }

    fn bare(&self, directive: &Directive, effect: &Effect) -> Ruling {
        let Pipeline { registry, slots, .. } = self.pipeline;
        let concerned = || {
            let rules = registry.iter();
            rules.filter(|(_, rule)| rule.is_lint() || directive.kind != DirectiveKind::Ignore)
        };
        // A rule that the configuration switches off is no part of the project. One that sits out
        // this run may still need the directive.
        let sat_out = |id: RuleId| {
            self.failed(id) || (slots[id.index()].is_configured && !registry[id].enabled)
        };
        if let Some(&id) = effect.refused.iter().min() {
            self.refusal(id)
        } else if !effect.held.is_empty() {
            (Status::Used, None)
        } else if concerned().any(|(id, _)| sat_out(id)) || !concerned().any(|(id, _)| self.ran(id))
        {
            (Status::Unchecked, Some("not all of its rules ran".to_owned()))
        } else {
            (Status::Unused, None)
        }
    }

    fn slug(&self, directive: &Directive, slug: &Slug, effect: &Effect) -> Ruling {
        let (registry, name) = (&self.pipeline.registry, &slug.name);
        let Some(id) = slug.rule else {
            let near = registry.nearest(name).map(|near| format!(", the nearest is `{near}`"));
            return (
                Status::Unknown,
                Some(format!("no rule `{name}`{}", near.unwrap_or_default())),
            );
        };
        if directive.kind == DirectiveKind::Ignore && !registry[id].is_lint() {
            (Status::Misplaced, Some(format!("`{name}` is a format rule: use `skip[{name}]`")))
        } else if effect.held.iter().any(|finding| finding.rule == id) {
            (Status::Used, None)
        } else if effect.refused.contains(&id) {
            self.refusal(id)
        } else if self.ran(id) {
            (Status::Unused, Some(format!("nothing of `{name}` is held back")))
        } else {
            (Status::Unchecked, Some(format!("`{name}` did not run")))
        }
    }

    fn refusal(&self, id: RuleId) -> Ruling {
        let rule = &self.pipeline.registry[id];
        (Status::Refused, Some(demand(rule.slug(), rule.suppress)))
    }

    fn failed(&self, id: RuleId) -> bool {
        self.failures.iter().any(|failure| failure.rules.contains(&id))
    }

    fn ran(&self, id: RuleId) -> bool {
        self.pipeline.runs_on(id, self.source.path()) && !self.failed(id)
    }
}
