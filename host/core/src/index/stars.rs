//! What `from … import *` brings in.

use super::found::Found;
use super::modules::ModuleId;
use super::resolve::{Module, Resolver};
use super::trail::Step;
use prose_plugin_api::{Answer, DefinitionKind};
use std::ops::Range;

/// What some star imports give one name.
#[derive(Default)]
pub(super) struct Starred {
    pub found: Vec<Found>,
    /// The position of the last one that is sure to set the name, and so hides all before it.
    pub last_sure: Option<u32>,
}

impl Resolver<'_, '_> {
    /// Looks for `name` in the star imports of `importer` that stand at `positions`.
    pub fn through_stars(
        &mut self,
        importer: &Module,
        name: &str,
        positions: Range<u32>,
    ) -> Starred {
        let mut starred = Starred::default();
        for position in positions.rev() {
            let Some(star) = importer.namespace.stars.get(position as usize) else { continue };
            let mut is_sure = false;
            for source in self.imported_module(importer, &star.module) {
                let (found, is_exported) = self.exported(&source, name);
                is_sure |=
                    is_exported && !star.is_conditional && found.iter().any(|it| !it.is_guess);
                for mut one in found {
                    one.reached_through(&format!("{}.{name}", source.name()));
                    one.is_fallback |= star.is_fallback;
                    starred.found.push(one);
                }
            }
            if is_sure {
                starred.last_sure = Some(position);
                break;
            }
        }
        starred
    }

    /// What a star import from `source` may give `name`, and whether it surely exports that name.
    fn exported(&mut self, source: &Found, name: &str) -> (Vec<Found>, bool) {
        let is_public = !name.starts_with('_');
        let qualified = format!("{}.{name}", source.name());
        let id = self.reader.id(source.name());
        let Some(module) = self.read(id) else {
            let mut guess = Found::unknown(qualified);
            guess.is_guess = true;
            guess.is_standard = source.is_standard;
            guess.is_compiled = source.is_compiled;
            return (Vec::from_iter(is_public.then_some(guess)), false);
        };
        if module.namespace.exports.is_none() {
            let found = if is_public { self.top_level(id, name) } else { Vec::new() };
            return (found, true);
        }
        match self.lists(id, name) {
            Answer::Yes => {
                let mut found = self.module_member(&module.name, name);
                if found.is_empty() {
                    found.push(Found::unknown(qualified));
                }
                for one in &mut found {
                    one.is_guess = false;
                }
                (found, true)
            }
            Answer::Unknown if is_public => (self.top_level(id, name), false),
            _ => (Vec::new(), false),
        }
    }

    /// Whether a module's `__all__` holds `name`, itself or through the lists that it adds.
    fn lists(&mut self, module: ModuleId, name: &str) -> Answer {
        let mut answer = Answer::No;
        let mut modules = vec![module];
        let mut next = 0;
        while let Some(&id) = modules.get(next) {
            next += 1;
            let module = self.read(id);
            let exports = module.as_ref().and_then(|module| module.namespace.exports.as_ref());
            let (Some(module), Some(exports)) = (&module, exports) else {
                answer = Answer::Unknown;
                continue;
            };
            if exports.names.binary_search_by(|listed| (**listed).cmp(name)).is_ok() {
                return Answer::Yes;
            }
            if exports.is_open {
                answer = Answer::Unknown;
            }
            if exports.lists.is_empty() {
                continue;
            }
            let lists = self.once(Step::Lists(id), |this| {
                exports.lists.iter().flat_map(|list| this.reference(module, list)).collect()
            });
            if lists.is_empty() || !lists.iter().all(is_export_list) {
                answer = Answer::Unknown;
            }
            for list in lists.iter().filter(|list| is_export_list(list)) {
                let owner = self.reader.id(&list.definition.module);
                if !modules.contains(&owner) {
                    modules.push(owner);
                }
            }
        }
        answer
    }
}

fn is_export_list(found: &Found) -> bool {
    found.definition.kind == DefinitionKind::Variable && found.name().ends_with(".__all__")
}
