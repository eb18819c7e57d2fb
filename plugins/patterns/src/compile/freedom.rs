//! Where code may differ from a pattern that matches it: in order, and in parts left unsaid.

use super::snippet::Role;
use prose_plugin_api::{Field, Kind};

#[derive(Clone, Copy, Default)]
pub struct Freedom {
    /// Fields whose nodes match in any order, and may be more than the pattern names.
    pub open: &'static [Field],
    /// Whether keywords match in any order.
    pub has_keywords: bool,
    /// Another kind that matches too.
    pub also: Option<Kind>,
}

impl Freedom {
    pub fn of(kind: Kind, role: Role) -> Self {
        use Field::*;
        let around = role == Role::Surroundings;
        let open: &[Field] = match kind {
            Kind::FunctionDef | Kind::AsyncFunctionDef => &[DecoratorList, TypeParams, Returns],
            Kind::ClassDef if around => &[DecoratorList, TypeParams, Bases, Keywords],
            Kind::ClassDef => &[DecoratorList, TypeParams],
            Kind::Arg => &[Annotation],
            Kind::Import | Kind::ImportFrom => &[Names],
            Kind::Alias => &[Asname],
            Kind::If | Kind::For | Kind::AsyncFor | Kind::While if around => &[Orelse],
            Kind::Try | Kind::TryStar if around => &[Handlers, Orelse, Finalbody],
            Kind::With | Kind::AsyncWith if around => &[Items],
            Kind::WithItem if around => &[OptionalVars],
            Kind::ExceptHandler if around => &[Name],
            _ => &[],
        };
        let also = match kind {
            Kind::FunctionDef => Some(Kind::AsyncFunctionDef),
            Kind::For if around => Some(Kind::AsyncFor),
            Kind::With if around => Some(Kind::AsyncWith),
            Kind::Try if around => Some(Kind::TryStar),
            _ => None,
        };
        let has_keywords = matches!(kind, Kind::Call | Kind::ClassDef);
        if role == Role::Fix { Self::default() } else { Self { open, has_keywords, also } }
    }

    pub fn is_unordered(self, field: Field) -> bool {
        self.open.contains(&field) || (self.has_keywords && field == Field::Keywords)
    }
}
