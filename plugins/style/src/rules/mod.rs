//! The rules, one to a file.

pub mod align_colons;
pub mod align_equals;
pub mod align_imports;
pub mod alphabetize;
pub mod bare_import_allowlist;
pub mod blank_lines;
pub mod collection_layout;
pub mod docstring_wrap;
pub mod legacy_union_syntax;
pub mod loose_constants;
pub mod match_case_align;
pub mod multi_line_docstrings;
pub mod no_single_line_docstrings;
pub mod no_step_narration;
pub mod single_use_variables;
pub mod singleton_rule;
pub mod strip_trailing_commas;
pub mod unused_future_annotations;
