//! An organisation's house rules: the worked example of a prose plugin.

mod bare_except;
mod double_quotes;
mod mutable_default;
mod no_print;

prose_plugin_api::export_plugin!("policy", rules: [
    bare_except::BareExcept,
    double_quotes::DoubleQuotes,
    mutable_default::MutableDefault,
    no_print::NoPrint,
]);
