//! The ABI stays as it was released, and the SDK stands what a later host may send.

use abi_stable::StableAbi;
use abi_stable::type_layout::{TLFunction, TypeLayout};
use prose_plugin_api::abi::services::{self, *};
use prose_plugin_api::abi::*;
use prose_plugin_api::nodes::{Expr, Name};
use prose_plugin_api::{
    BindingKind, Context, Field, Kind, Operator, ScopeKind, Settings, TokenKind,
};

/// A type's name, with that of its items if it is a slice.
fn spell(layout: &TypeLayout) -> String {
    let name = layout.full_type().to_string().replace("<'a>", "").replace("'a  ", "");
    let items = layout.get_fields().filter(|_| layout.name() == "RSlice").and_then(|it| it.get(0));
    name.trim().to_owned() + &items.map_or(String::new(), |it| format!("({})", spell(it.layout())))
}

fn signature(function: TLFunction) -> String {
    let parameters: Vec<_> = function.param_type_layouts.iter().map(|get| spell(get())).collect();
    let result = function.return_type_layout().map_or("()".to_owned(), |get| spell(get()));
    format!("fn({}) -> {result}", parameters.join(", "))
}

/// A type's size and alignment, then each field in order with its type.
fn layout(layout: &TypeLayout) -> Vec<String> {
    let name = layout.name();
    let mut lines = vec![format!("{name} size {} align {}", layout.size(), layout.alignment())];
    for (index, field) in layout.get_fields().unwrap().iter().enumerate() {
        let spelled = match field.function_range().iter().next() {
            Some(function) if field.is_function() => signature(function),
            _ => spell(field.layout()),
        };
        lines.push(format!("{name} {index} {}: {spelled}", field.name()));
    }
    lines
}

fn present() -> Vec<String> {
    let mut lines = Vec::new();
    macro_rules! describe {
        (types $($type:ident)*) => { $(lines.extend(layout($type::LAYOUT));)* };
        (enums $($type:ident)*) => {
            $(lines.extend($type::ALL.iter().map(|&one| {
                format!("{}::{one:?} = {}", stringify!($type), one as u32)
            }));)*
        };
        ($module:ident $($name:ident)*) => {
            $(lines.push(format!("{}::{} = {}", stringify!($module), stringify!($name), $module::$name));)*
        };
    }
    use prose_plugin_api::abi;
    describe!(abi VERSION VERSION_SYMBOL TABLE_SYMBOL NONE);
    describe!(services TEXT PARSE NAMES INDEX NOTES);
    lines.extend(layout(<TableFields as abi_stable::abi_stability::PrefixStableAbi>::LAYOUT));
    describe!(types Services Writer RawFile RawNode RawValue Sink RawFinding RawEdit);
    describe!(types TextService RawToken ParseService Parsed);
    describe!(types NamesService Visitor RawNames RawScope RawVariable RawBinding);
    describe!(types IndexService NotesService);
    describe!(note WITHHELD_FIX DEPENDS_ON FORBID_CACHING);
    describe!(RawFinding SAFE);
    describe!(reach UNBOUND BUILTIN);
    describe!(tag HAS_VALUE NONE TRUE FALSE ELLIPSIS INT FLOAT COMPLEX STR BYTES TEXT);
    describe!(tag CONVERSION DEBUG FLAG);
    describe!(enums Kind Field Operator Context TokenKind ScopeKind BindingKind);
    lines
}

#[test]
#[cfg(target_pointer_width = "64")]
fn every_layout_and_number_is_as_in_the_snapshot() {
    let frozen: Vec<_> = include_str!("../../../../tests/abi/snapshot.txt").lines().collect();
    let present = present();
    let lost: Vec<_> = frozen.iter().filter(|line| !present.iter().any(|it| it == *line)).collect();
    assert!(lost.is_empty(), "this breaks released plugins: {lost:#?}");
    let new: Vec<_> =
        present.iter().map(String::as_str).filter(|it| !frozen.contains(it)).collect();
    assert!(new.is_empty(), "add to tests/abi/snapshot.txt, for good:\n{}", new.join("\n"));
}

#[test]
#[allow(unsafe_code)]
fn a_node_of_a_later_kind_is_unknown_and_keeps_its_place_and_children() {
    extern "C" fn get(_: u32) -> *const Opaque {
        std::ptr::null()
    }
    fn node(kind: u16, field: u8, start: u32, parent: u32) -> RawNode {
        RawNode { kind, field, tag: 0, start, end: 5, parent, after: 3 }
    }
    fn read(file: &prose_plugin_api::File) {
        let later = file.nodes::<Name>().next().unwrap().parent().unwrap();
        assert_eq!((later.kind(), later.field()), (Kind::Unknown, Field::Unknown));
        assert_eq!((later.text(), later.children().count()), ("new x", 1));
        assert!(!later.is::<Expr>() && !later.is_statement());
    }

    let nodes = [
        node(Kind::Module as u16, Field::Root as u8, 0, NONE),
        node(500, 200, 0, 0),
        node(Kind::Name as u16, 201, 4, 1),
    ];
    let mut kind_starts = Vec::new();
    for kind in 0..=501 {
        kind_starts.push(nodes.iter().filter(|node| node.kind < kind).count() as u32);
    }
    let mut by_kind = [0, 1, 2];
    by_kind.sort_by_key(|&index| nodes[index as usize].kind);
    let raw = RawFile {
        handle: std::ptr::null(),
        text: "new x".into(),
        path: "".into(),
        module: "".into(),
        nodes: nodes[..].into(),
        by_kind: by_kind[..].into(),
        kind_starts: kind_starts[..].into(),
        values: Default::default(),
        value_bytes: Default::default(),
    };
    // SAFETY: the file is well formed, and nothing above asks for a service.
    unsafe { raw.view(Services { get }, Settings::default(), read) }
}
