//! The `layer-imports` rule.

use prose_plugin_api::prelude::*;
use prose_plugin_api::{ImportTiming, Route};
use std::collections::{BTreeMap, HashSet};

rule! {
    /// Flags imports that go against the project's layers.
    ///
    /// A layer is a module or a package with all that is in it. Relative imports and imports inside
    /// functions count too.
    pub struct LayerImports {
        /// Each layer, with the layers that it may not import.
        forbid: BTreeMap<String, Vec<String>>,
        /// Whether to allow imports under `if TYPE_CHECKING:`.
        allow_type_checking: bool,
        /// Whether to flag imports that lead to a forbidden layer through other modules.
        indirect: bool,
    }
}

impl Rule for LayerImports {
    const INFO: Info = Info::lint("layer-imports")
        .example_config(r#"rules.layer-imports.forbid = { "app.models" = ["app.views"] }"#)
        .example_path("app/models/user.py")
        .valid(&["from app.models import order", "import app.viewsets"])
        .invalid(&["from app import views", "from ..views.home import index"]);

    fn follows_imports(&self) -> bool {
        self.indirect
    }

    fn expected_modules(&self) -> Vec<String> {
        let mut modules: Vec<String> = self.forbid.keys().cloned().collect();
        // What a layer may not import can be another project's package, which need not be installed.
        for other in self.forbid.values().flatten() {
            if self.forbid.keys().any(|layer| top_package(layer) == top_package(other)) {
                modules.push(other.clone());
            }
        }
        modules.sort();
        modules.dedup();
        modules
    }

    fn check(&self, file: &File, out: &mut Findings) {
        for (layer, forbidden) in &self.forbid {
            if !file.is_within(layer) {
                continue;
            }
            for alias in file.imports() {
                if let Some(other) = imported_layer(alias, layer, forbidden)
                    && !(self.allow_type_checking && alias.is_type_checking_only())
                {
                    out.report(alias, format!("`{layer}` may not import `{other}`"));
                }
            }
            if self.indirect {
                self.check_indirect(file, layer, forbidden, out);
            }
        }
    }
}

impl LayerImports {
    fn check_indirect(&self, file: &File, layer: &str, forbidden: &[String], out: &mut Findings) {
        let project = file.project();
        let mut tried = HashSet::new();
        for (alias, import) in project.imports() {
            let is_allowed =
                self.allow_type_checking && import.timing == ImportTiming::TypeChecking;
            let is_direct = imported_layer(alias, layer, forbidden).is_some();
            // `from helpers import a, b` is one import of `helpers`.
            if is_allowed
                || is_direct
                || !tried.insert((alias.parent().map(Node::node_id), import.module.clone()))
            {
                continue;
            }
            for other in forbidden {
                // A chain through another module of the layer is reported in that module.
                let mut route = Route::to_package(other).avoiding(layer);
                if self.allow_type_checking {
                    route = route.without_type_checking();
                }
                if let Some(chain) = project.shortest_chain(&import.module, &route) {
                    let chain = format!("{} -> {}", file.module_name(), chain.join(" -> "));
                    out.report(alias, format!("`{layer}` may not import `{other}`: {chain}"));
                    break;
                }
            }
        }
    }
}

/// The first forbidden layer that `alias` imports from.
fn imported_layer<'a>(alias: Alias, layer: &str, forbidden: &'a [String]) -> Option<&'a String> {
    forbidden.iter().find(|other| {
        // A layer may be barred from the package around it, but not thereby from itself.
        let is_own = alias.is_within(layer) && other.len() < layer.len();
        alias.is_within(other) && !is_own
    })
}

fn top_package(module: &str) -> &str {
    module.split('.').next().unwrap_or(module)
}
