//! The rules of Prose 0.2, as a prose plugin.
//!
//! Each rule is a file in `rules`. The modules beside it hold what several rules share.

mod alignment;
mod colons;
mod docstring;
mod markup;
mod rules;
mod spacing;

prose_plugin_api::link_plugin!("style", rules: [
    rules::align_colons::AlignColons,
    rules::align_equals::AlignEquals,
    rules::align_imports::AlignImports,
    rules::alphabetize::Alphabetize,
    rules::bare_import_allowlist::BareImportAllowlist,
    rules::blank_lines::BlankLines,
    rules::collection_layout::CollectionLayout,
    rules::docstring_wrap::DocstringWrap,
    rules::legacy_union_syntax::LegacyUnionSyntax,
    rules::loose_constants::LooseConstants,
    rules::match_case_align::MatchCaseAlign,
    rules::multi_line_docstrings::MultiLineDocstrings,
    rules::no_single_line_docstrings::NoSingleLineDocstrings,
    rules::no_step_narration::NoStepNarration,
    rules::single_use_variables::SingleUseVariables,
    rules::singleton_rule::SingletonRule,
    rules::strip_trailing_commas::StripTrailingCommas,
    rules::unused_future_annotations::UnusedFutureAnnotations,
], cacheable: true);
