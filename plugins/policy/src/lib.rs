//! An organisation's house rules: the worked example of a prose plugin.

mod aware_datetime;
mod banned_api;
mod bare_except;
mod double_quotes;
mod formatted_sql;
mod import_cycle;
mod layer_imports;
mod mutable_default;
mod no_print;
mod request_timeout;

prose_plugin_api::export_plugin!("policy", rules: [
    aware_datetime::AwareDatetime,
    banned_api::BannedApi,
    bare_except::BareExcept,
    double_quotes::DoubleQuotes,
    formatted_sql::FormattedSql,
    import_cycle::ImportCycle,
    layer_imports::LayerImports,
    mutable_default::MutableDefault,
    no_print::NoPrint,
    request_timeout::RequestTimeout,
], cacheable: true);

/// The manual's example rules must compile.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/names.md")]
#[doc = include_str!("../../../docs/fixes.md")]
#[doc = include_str!("../../../docs/across-files.md")]
struct Manual;
