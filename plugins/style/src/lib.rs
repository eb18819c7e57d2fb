//! The rules of Prose 0.2, as a prose plugin.

prose_plugin_api::link_plugin!("style", setup: |_| Ok(()));
