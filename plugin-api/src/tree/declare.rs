//! The macros that turn the table of kinds into enums, typed views and a reference.

/// Declares `Field`.
macro_rules! fields {
    ($($variant:ident = $number:literal $name:literal,)*) => {
        $crate::numbered::numbered! {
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

/// Declares the method of a view that reads one field.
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

/// Declares `Kind`, `REFERENCE`, and a view for each row of the table.
macro_rules! kinds {
    ($($group:ident {$(
        #[doc = $doc:literal]
        $view:ident [$($kind:ident = $number:literal $($name:literal)?),+] {
            $(#[doc = $field_doc:literal] $method:ident: $count:ident $type:ident in $field:ident,)*
        }
    )*})*) => {
        $crate::numbered::numbered! {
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
            use $crate::ranged::Ranged;
            use $crate::tree::node::{Node, View};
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

pub(super) use {accessor, fields, kinds};
