//! Enums whose variants are numbers of the ABI.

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

pub(crate) use numbered;
