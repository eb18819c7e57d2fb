//! The ABI's types match the copies from 1.0, in layout and in every name.
//!
//! `abi_stable` compares the names of packages, types and fields as it loads a plugin, so a renaming
//! that no compiler minds would shut out every plugin that has been built.

#[path = "../../tests/abi/frozen/src/abi.rs"]
#[allow(dead_code, missing_docs, unexpected_cfgs, unsafe_code)]
#[rustfmt::skip]
mod frozen;

use abi_stable::StableAbi;
use abi_stable::abi_stability::abi_checking::check_layout_compatibility;
use abi_stable::library::RootModule;
use prose_plugin_api::abi::{self, services};

#[track_caller]
fn assert_same<Now: StableAbi, Frozen: StableAbi>() {
    // A new host loads old plugins, and an old host loads new ones.
    for (host, plugin) in [(Now::LAYOUT, Frozen::LAYOUT), (Frozen::LAYOUT, Now::LAYOUT)] {
        if let Err(difference) = check_layout_compatibility(host, plugin) {
            panic!("this breaks released plugins: {difference}");
        }
    }
}

#[test]
fn the_root_table_and_all_that_it_leads_to() {
    assert_same::<abi::TableRef, frozen::TableRef>();
    assert_eq!(abi::TableRef::NAME, frozen::TableRef::NAME);
    assert_eq!(abi::TableRef::VERSION_STRINGS, frozen::TableRef::VERSION_STRINGS);
}

#[test]
fn the_services_and_all_that_they_lead_to() {
    assert_same::<services::TextService, frozen::TextService>();
    assert_same::<services::ParseService, frozen::ParseService>();
    assert_same::<services::NamesService, frozen::NamesService>();
}

#[test]
fn a_renamed_field_is_a_difference() {
    #[repr(C)]
    #[derive(StableAbi)]
    struct RawValue {
        node_index: u32,
        start: u32,
        end: u32,
    }
    assert_same::<abi::RawValue, frozen::RawValue>();
    assert!(check_layout_compatibility(abi::RawValue::LAYOUT, RawValue::LAYOUT).is_err());
}
