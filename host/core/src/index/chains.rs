//! The shortest chain of imports from one module to another.

use super::location::Origin;
use super::modules::{Link, ModuleId, Reader};
use super::native::is_standard_library;
use super::provider::Part;
use prose_plugin_api::{ImportTiming, Route};
use std::sync::Arc;

/// What one file's searches along one route have learnt of each module.
#[derive(Default)]
pub(super) struct Marks(Vec<Mark>);

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unseen,
    /// The search under way starts here.
    Start,
    /// The search under way came here from this module.
    ReachedFrom(ModuleId),
    /// No chain leads on from here.
    DeadEnd,
}

impl Marks {
    fn get(&self, module: ModuleId) -> Mark {
        self.0.get(module.index()).copied().unwrap_or(Mark::Unseen)
    }

    fn set(&mut self, module: ModuleId, mark: Mark) {
        if module.index() >= self.0.len() {
            self.0.resize((module.index() + 1).next_power_of_two(), Mark::Unseen);
        }
        self.0[module.index()] = mark;
    }
}

/// A search by breadth, which reads no module beyond the level where it ends.
pub(super) struct Search<'a, 'r> {
    pub reader: &'a mut Reader<'r>,
    pub route: &'a Route,
    pub marks: &'a mut Marks,
    /// What the file that asks imports.
    pub own_links: &'a Arc<[Link]>,
}

impl Search<'_, '_> {
    pub fn shortest_chain(&mut self, from: &str) -> Option<Vec<String>> {
        if self.route.ends_at(from) {
            return Some(vec![from.to_owned()]);
        }
        let start = self.reader.id(from);
        if !self.route.passes_through(from) || self.marks.get(start) == Mark::DeadEnd {
            return None;
        }
        self.marks.set(start, Mark::Start);
        let mut reached = vec![start];
        let mut expanded = 0;
        let mut chain = None;
        while chain.is_none() && expanded < reached.len() {
            let level = self.passable(&reached[expanded..]);
            expanded = reached.len();
            chain = level
                .into_iter()
                .find_map(|(module, origin)| self.expand(module, origin, &mut reached));
        }
        // After a search in vain, the file's other imports need not look at these modules again.
        let mark = if chain.is_some() { Mark::Unseen } else { Mark::DeadEnd };
        for module in reached {
            self.marks.set(module, mark);
        }
        chain
    }

    /// Those of `modules` whose imports count, ready to be read.
    fn passable(&mut self, modules: &[ModuleId]) -> Vec<(ModuleId, Origin)> {
        // Nearly every installed package leads to most of the standard library.
        let takes_installed = !is_standard_library(self.route.goal());
        self.reader.prefetch(Part::Presence, modules);
        let mut passable = Vec::with_capacity(modules.len());
        for &module in modules {
            match self.reader.locate(module).map(|location| location.origin) {
                Some(Origin::Workspace) => passable.push((module, Origin::Workspace)),
                Some(Origin::Installed) if takes_installed => {
                    passable.push((module, Origin::Installed))
                }
                _ => {}
            }
        }
        let ids: Vec<ModuleId> = passable.iter().map(|&(module, _)| module).collect();
        self.reader.prefetch(Part::Imports, &ids);
        passable
    }

    /// Follows the imports of one module. Returns the whole chain if one of them is the goal.
    fn expand(
        &mut self,
        module: ModuleId,
        origin: Origin,
        reached: &mut Vec<ModuleId>,
    ) -> Option<Vec<String>> {
        let links = match module {
            ModuleId::OWN => Arc::clone(self.own_links),
            _ => self.reader.links(module)?,
        };
        for link in links.iter() {
            let next = self.reader.own_or(link.to);
            if self.marks.get(next) != Mark::Unseen {
                continue;
            }
            let is_optional =
                origin == Origin::Installed && link.timing != ImportTiming::ImportTime;
            if is_optional || !self.route.takes(link.timing) {
                continue;
            }
            let name = self.reader.name(next);
            if self.route.ends_at(name) {
                return Some(self.chain(module, next));
            }
            if link.is_guess || !self.route.passes_through(name) {
                self.marks.set(next, Mark::DeadEnd);
            } else {
                self.marks.set(next, Mark::ReachedFrom(module));
                reached.push(next);
            }
        }
        None
    }

    fn chain(&self, last_step: ModuleId, goal: ModuleId) -> Vec<String> {
        let mut chain = vec![goal, last_step];
        let mut module = last_step;
        while let Mark::ReachedFrom(previous) = self.marks.get(module) {
            chain.push(previous);
            module = previous;
        }
        chain.iter().rev().map(|&module| self.reader.name(module).to_string()).collect()
    }
}
