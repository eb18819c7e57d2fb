//! An organisation's house rules: the worked example of a prose plugin.
