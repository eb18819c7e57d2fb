//! Talking to the editor: its messages, its capabilities and its settings.

pub mod capabilities;
pub mod client;
pub mod settings;
pub mod wire;
