//! The macros that turn the table of kinds into enums, typed views and a reference.

use crate::{Kind, Node};

/// A typed view of a node, such as [`Call`](crate::nodes::Call). Only the SDK implements it.
pub trait View<'a>: Copy + Into<Node<'a>> {
    #[doc(hidden)]
    const KINDS: &'static [Kind];

    #[doc(hidden)]
    fn wrap(node: Node<'a>) -> Self;
}

/// One row of the table of kinds, for the generated reference.
pub struct KindReference {
    /// The SDK's type.
    pub view: &'static str,
    /// The kinds that it stands for.
    pub kinds: &'static [Kind],
    /// `Statement`, `Expression`, `Pattern` or `Part`.
    pub group: &'static str,
    /// The Python that it matches.
    pub documentation: &'static str,
    /// Each field's method, its count (`one`, `maybe` or `many`), its type and its meaning.
    pub fields: &'static [[&'static str; 4]],
}

/// An enum whose numbers cross the ABI. A number from a later host reads as `Unknown`.
macro_rules! numbered {
    (
        $(#[$doc:meta])*
        pub enum $name:ident: $int:ty { $($(#[$variant_doc:meta])* $variant:ident = $number:literal,)* }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum $name {
            /// Something that is newer than this SDK.
            Unknown = 0,
            $($(#[$variant_doc])* $variant = $number,)*
        }

        impl $name {
            #[doc(hidden)]
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            #[doc(hidden)]
            #[inline]
            pub const fn from_number(number: $int) -> Self {
                match number {
                    $($number => Self::$variant,)*
                    _ => Self::Unknown,
                }
            }
        }
    };
}

macro_rules! fields {
    ($($variant:ident = $number:literal $name:literal,)*) => {
        $crate::tree::numbered! {
            /// The field of its parent that a node stands in.
            pub enum Field: u8 { $(#[doc = concat!("`", $name, "`")] $variant = $number,)* }
        }

        impl Field {
            /// The name, as in CPython's `ast`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                    Self::Unknown => "unknown",
                }
            }
        }
    };
}

macro_rules! accessor {
    (one $doc:literal $method:ident $field:ident $type:ident) => {
        #[doc = $doc]
        #[inline]
        pub fn $method(self) -> $type<'a> {
            $type::wrap(self.0.child(Field::$field).expect("the grammar requires this field"))
        }
    };
    (maybe $doc:literal $method:ident $field:ident $type:ident) => {
        #[doc = $doc]
        #[inline]
        pub fn $method(self) -> Option<$type<'a>> {
            self.0.child(Field::$field).map($type::wrap)
        }
    };
    (many $doc:literal $method:ident $field:ident $type:ident) => {
        #[doc = $doc]
        #[inline]
        pub fn $method(self) -> impl Iterator<Item = $type<'a>> + Clone + use<'a> {
            self.0.children_in(Field::$field).map($type::wrap)
        }
    };
}

macro_rules! kinds {
    ($($group:ident {$(
        #[doc = $doc:literal]
        $view:ident [$($kind:ident = $number:literal $($name:literal)?),+] {
            $(#[doc = $field_doc:literal] $method:ident: $count:ident $type:ident in $field:ident,)*
        }
    )*})*) => {
        $crate::tree::numbered! {
            /// What a [`Node`](crate::Node) is.
            pub enum Kind: u16 {
                $($($(
                    #[doc = concat!("See [`", stringify!($view), "`](crate::nodes::", stringify!($view), ").")]
                    $kind = $number,
                )+)*)*
            }
        }

        impl Kind {
            /// The name, as in CPython's `ast`.
            pub const fn name(self) -> &'static str {
                match self {
                    $($($(Self::$kind => [$($name,)? stringify!($kind)][0],)+)*)*
                    Self::Unknown => "Unknown",
                }
            }

            #[inline]
            pub(crate) const fn group(self) -> Group {
                match self {
                    $($($(Self::$kind)|+ => Group::$group,)*)*
                    Self::Unknown => Group::Part,
                }
            }
        }

        /// Every row of the table.
        pub const REFERENCE: &[KindReference] = &[$($(KindReference {
            view: stringify!($view),
            kinds: &[$(Kind::$kind),+],
            group: stringify!($group),
            documentation: $doc,
            fields: &[$([stringify!($method), stringify!($count), stringify!($type), $field_doc]),*],
        },)*)*];

        pub(super) mod views {
            use super::{Field, Kind};
            use $crate::{Node, Ranged, View};
            $($(
                #[doc = $doc]
                #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
                pub struct $view<'a>(Node<'a>);

                impl<'a> $view<'a> {
                    $($crate::tree::declare::accessor!($count $field_doc $method $field $type);)*
                }

                impl<'a> View<'a> for $view<'a> {
                    const KINDS: &'static [Kind] = &[$(Kind::$kind),+];

                    #[inline]
                    fn wrap(node: Node<'a>) -> Self {
                        Self(node)
                    }
                }

                impl<'a> std::ops::Deref for $view<'a> {
                    type Target = Node<'a>;

                    #[inline]
                    fn deref(&self) -> &Node<'a> {
                        &self.0
                    }
                }

                impl<'a> From<$view<'a>> for Node<'a> {
                    #[inline]
                    fn from(view: $view<'a>) -> Self {
                        view.0
                    }
                }

                impl Ranged for $view<'_> {
                    #[inline]
                    fn range(&self) -> std::ops::Range<usize> {
                        self.0.range()
                    }
                }
            )*)*
        }
    };
}

pub(crate) use numbered;
pub(super) use {accessor, fields, kinds};
