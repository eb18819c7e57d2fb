//! Rules written as patterns in TOML, as a prose plugin.

prose_plugin_api::link_plugin!("patterns", setup: |_| Ok(()));
