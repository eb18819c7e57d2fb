//! Opens a library, and checks step by step that it is a plugin for this host.

use abi_stable::library::lib_header_from_path;
use abi_stable::prefix_type::PrefixTypeTrait;
use abi_stable::std_types::{RSlice, RStr};
use libloading::Library;
use prose_plugin_api::abi::{self, Opaque, RawFile, Services, Sink, Table, TableRef, Writer};
use std::error::Error;
use std::mem::ManuallyDrop;
use std::path::Path;

const REMEDY: &str = "Give a library built with `export_plugin!` or prose_plugin.h, a plugin crate's folder, or a `.toml` file of pattern rules";

/// Why a library was not loaded.
pub(super) struct Refused {
    /// The cause and the remedy.
    pub problem: String,
    /// The full comparison of two layouts.
    pub detail: Option<String>,
}

impl From<String> for Refused {
    fn from(problem: String) -> Self {
        Self { problem, detail: None }
    }
}

/// `ProseTable` in the C header: a [`Table`] whose functions may be null.
#[repr(C)]
#[derive(Clone, Copy)]
struct CTable {
    configure: Option<unsafe extern "C" fn(RStr<'_>, Services, &Writer) -> *const Opaque>,
    check: Option<unsafe extern "C" fn(*const Opaque, &RawFile<'_>, RSlice<'_, u32>, &Sink)>,
    release: Option<unsafe extern "C" fn(*const Opaque)>,
}

pub(super) fn table(path: &Path) -> Result<TableRef, Refused> {
    // The system would look for a bare file name on its library path, not in the working folder.
    let path = std::fs::canonicalize(path).map_err(|error| format!("{error}\n{REMEDY}"))?;
    let library = open(&path)?;

    // SAFETY: by the ABI, a symbol of this name is a `u32`.
    let Some(version) = (unsafe { read_symbol::<u32>(&library, abi::VERSION_SYMBOL) }) else {
        return Err(format!("it is a shared library, but not a prose plugin\n{REMEDY}").into());
    };
    check_version(version)?;

    // SAFETY: in this version of the ABI, a symbol of this name is a `ProseTable`.
    if let Some(table) = unsafe { read_symbol::<CTable>(&library, abi::TABLE_SYMBOL) } {
        return from_c(table);
    }
    from_rust(&path)
}

/// Unloading is never sound: thread-local destructors and static tables point into the library.
fn open(path: &Path) -> Result<ManuallyDrop<Library>, String> {
    // SAFETY: opening a library runs its initialisers. Whoever names a plugin trusts its code.
    let opened = unsafe { Library::new(path) };
    opened.map(ManuallyDrop::new).map_err(|error| {
        let cause = error.source().map_or_else(|| error.to_string(), ToString::to_string);
        let cause = cause.trim_start_matches(&format!("{}: ", path.display()));
        format!("it is not a shared library that this system can load ({cause})\n{REMEDY}")
    })
}

/// # Safety
/// If the library has a symbol called `name`, that is a static `T`.
unsafe fn read_symbol<T: Copy>(library: &Library, name: &str) -> Option<T> {
    // SAFETY: the caller's promise.
    unsafe { library.get::<*const T>(name).ok().map(|symbol| **symbol) }
}

fn check_version(version: u32) -> Result<(), String> {
    let ours = abi::VERSION;
    if version == ours {
        return Ok(());
    }
    let remedy = if version > ours {
        "Upgrade prose, or rebuild the plugin with this version's SDK"
    } else {
        "Rebuild the plugin with this version's SDK"
    };
    Err(format!("it is built for ABI {version}, and this prose has ABI {ours}\n{remedy}"))
}

fn from_c(table: CTable) -> Result<TableRef, Refused> {
    extern "C" fn release_nothing(_: *const Opaque) {}

    let CTable { configure: Some(configure), check: Some(check), release } = table else {
        let symbol = abi::TABLE_SYMBOL;
        let problem = format!("`configure` or `check` is null in its {symbol}\nGive it both");
        return Err(problem.into());
    };
    let release = release.unwrap_or(release_nothing);
    Ok(Table { configure, check, release }.leak_into_prefix())
}

/// Has `abi_stable` compare the library's types with ours.
fn from_rust(path: &Path) -> Result<TableRef, Refused> {
    let Ok(header) = lib_header_from_path(path) else {
        let symbol = abi::TABLE_SYMBOL;
        return Err(format!(
            "it has neither a {symbol} nor the layouts of an SDK that this prose knows\n\
             Rebuild it with `export_plugin!` in Rust, or `PROSE_EXPORT_PLUGIN` in C"
        )
        .into());
    };
    header.init_root_module::<TableRef>().map_err(|error| Refused {
        problem: format!(
            "it says ABI {}, but the layouts of its types do not match\n\
             Rebuild it with an unmodified prose-plugin-api 1.x; `--verbose` shows the difference",
            abi::VERSION
        ),
        detail: Some(error.to_string()),
    })
}
