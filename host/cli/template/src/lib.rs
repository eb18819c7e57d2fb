//! House rules for Python code, as a plugin for `prose`.

mod blocking_sleep;
mod renamed_call;

use prose_plugin_api::export_plugin;

// `cacheable` promises that the rules read nothing but the file that they are given. Remove it if
// one reads another file, the clock or the network.
export_plugin!("{{name}}", rules: [
    blocking_sleep::BlockingSleep,
    renamed_call::RenamedCall,
], cacheable: true);
