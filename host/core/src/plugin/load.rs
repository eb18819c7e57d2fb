//! Opens a library, and checks step by step that it is a plugin for this host.

use super::LoadError;
use abi_stable::library::lib_header_from_path;
use prose_plugin_api::abi::{self, TableRef};
use std::error::Error;
use std::path::Path;

const REMEDY: &str = "Give a library built with `export_plugin!`, a plugin crate's folder, or a `.toml` file of pattern rules";

pub(super) fn table(path: &Path) -> Result<TableRef, LoadError> {
    let refuse = |problem: String| LoadError::plugin(path.display(), problem);
    // The system would look for a bare file name on its library path, not in the working folder.
    let path =
        &std::fs::canonicalize(path).map_err(|error| refuse(format!("{error}\n{REMEDY}")))?;
    let version = version(path).map_err(|cause| refuse(format!("{cause}\n{REMEDY}")))?;
    if version != abi::VERSION {
        let remedy = if version > abi::VERSION {
            "Upgrade prose, or rebuild the plugin with this version's SDK"
        } else {
            "Rebuild the plugin with this version's SDK"
        };
        let ours = abi::VERSION;
        return Err(refuse(format!(
            "it is built for ABI {version}, and this prose has ABI {ours}\n{remedy}"
        )));
    }
    let table = lib_header_from_path(path).and_then(|header| header.init_root_module::<TableRef>());
    table.map_err(|error| {
        let mut refusal = refuse(format!(
            "it says ABI {version}, but the layouts of its types do not match\n\
             Rebuild it with an unmodified prose-plugin-api 1.x; `--verbose` shows the difference"
        ));
        if let LoadError::Plugin { detail, .. } = &mut refusal {
            *detail = Some(error.to_string());
        }
        refusal
    })
}

fn version(path: &Path) -> Result<u32, String> {
    // SAFETY: opening a library runs its initialisers. Whoever names a plugin trusts its code.
    let library = unsafe { libloading::Library::new(path) }.map_err(|error| {
        let cause = error.source().map_or_else(|| error.to_string(), ToString::to_string);
        let cause = cause.trim_start_matches(&format!("{}: ", path.display()));
        format!("it is not a shared library that this system can load ({cause})")
    })?;
    // Unloading is never sound: thread-local destructors and static tables point into the library.
    let library = std::mem::ManuallyDrop::new(library);
    // SAFETY: by the ABI, a symbol of this name is a `u32`.
    let version = unsafe { library.get::<*const u32>(abi::VERSION_SYMBOL).map(|symbol| **symbol) };
    version.map_err(|_| "it is a shared library, but not a prose plugin".to_owned())
}
