//! The SDK for writing prose plugins.
