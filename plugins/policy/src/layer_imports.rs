//! The `layer-imports` rule.

use prose_plugin_api::prelude::*;
use std::collections::BTreeMap;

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
    }
}

impl Rule for LayerImports {
    const INFO: Info = Info::lint("layer-imports")
        .example_config(r#"rules.layer-imports.forbid = { "app.models" = ["app.views"] }"#)
        .example_path("app/models/user.py")
        .valid(&["from app.models import order", "import app.viewsets"])
        .invalid(&["from app import views", "from ..views.home import index"]);

    fn check(&self, file: &File, out: &mut Findings) {
        for (layer, others) in self.forbid.iter().filter(|(layer, _)| file.is_within(layer)) {
            for alias in file.imports() {
                // A layer may be barred from the package around it, but not thereby from itself.
                let is_own = |other: &str| alias.is_within(layer) && other.len() < layer.len();
                if let Some(other) = others.iter().find(|it| alias.is_within(it) && !is_own(it))
                    && !(self.allow_type_checking && alias.is_type_checking_only())
                {
                    out.report(alias, format!("`{layer}` may not import `{other}`"));
                }
            }
        }
    }
}
