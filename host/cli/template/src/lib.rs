//! House rules for Python code, as a plugin for `prose`.

mod blocking_sleep;
mod renamed_call;

use prose_plugin_api::export_plugin;

export_plugin!("{{name}}", rules: [
    blocking_sleep::BlockingSleep,
    renamed_call::RenamedCall,
]);
