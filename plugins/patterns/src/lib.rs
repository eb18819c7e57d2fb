//! Rules written as patterns in TOML, as a prose plugin.
