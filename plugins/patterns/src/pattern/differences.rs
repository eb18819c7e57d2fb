//! How code may differ from a pattern that matches it: in order, and in parts that the pattern leaves out.

use prose_plugin_api::{Field, Kind};

#[derive(Default)]
pub struct AllowedDifferences {
    /// Fields whose nodes match in any order, and may be more than the pattern names.
    pub optional_fields: Vec<Field>,
    pub keywords_in_any_order: bool,
    /// Another kind that matches too, as `async def` does for `def`.
    pub other_kind: Option<Kind>,
}

impl AllowedDifferences {
    /// For a pattern that is matched with the code itself.
    pub fn for_code(kind: Kind) -> Self {
        use Field::*;
        let optional_fields = match kind {
            Kind::FunctionDef | Kind::AsyncFunctionDef => vec![DecoratorList, TypeParams, Returns],
            Kind::ClassDef => vec![DecoratorList, TypeParams],
            Kind::Arg => vec![Annotation],
            Kind::Import | Kind::ImportFrom => vec![Names],
            Kind::Alias => vec![Asname],
            _ => vec![],
        };
        Self {
            optional_fields,
            keywords_in_any_order: matches!(kind, Kind::Call | Kind::ClassDef),
            other_kind: (kind == Kind::FunctionDef).then_some(Kind::AsyncFunctionDef),
        }
    }

    /// For a pattern of `inside` or `scope`, which may leave out more.
    pub fn for_surroundings(kind: Kind) -> Self {
        use Field::*;
        let mut allowed = Self::for_code(kind);
        allowed.optional_fields.extend_from_slice(match kind {
            Kind::ClassDef => &[Bases, Keywords],
            Kind::If | Kind::For | Kind::AsyncFor | Kind::While => &[Orelse],
            Kind::Try | Kind::TryStar => &[Handlers, Orelse, Finalbody],
            Kind::With | Kind::AsyncWith => &[Items],
            Kind::WithItem => &[OptionalVars],
            Kind::ExceptHandler => &[Name],
            _ => &[],
        });
        allowed.other_kind = match kind {
            Kind::For => Some(Kind::AsyncFor),
            Kind::With => Some(Kind::AsyncWith),
            Kind::Try => Some(Kind::TryStar),
            _ => allowed.other_kind,
        };
        allowed
    }

    /// Makes the nodes of `field` match in order, with none left over.
    pub fn require(&mut self, field: Field) {
        self.optional_fields.retain(|&optional| optional != field);
    }

    pub fn is_optional(&self, field: Field) -> bool {
        self.optional_fields.contains(&field)
    }

    pub fn is_unordered(&self, field: Field) -> bool {
        self.is_optional(field) || (self.keywords_in_any_order && field == Field::Keywords)
    }
}
