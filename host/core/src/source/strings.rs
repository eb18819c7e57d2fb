//! Lowers string literals, and the interiors of f-strings and t-strings.

use super::lower::Lowering;
use prose_plugin_api::abi::tag;
use prose_plugin_api::{Field as F, Kind as K};
use ruff_python_ast::{
    self as ast, ConversionFlag, Expr, FStringPart, InterpolatedStringElement as Element,
    StringFlags,
};
use ruff_text_size::{TextRange, TextSize};

/// Literal text that waits for more: CPython joins adjacent pieces into one `Constant`.
type Pending = Option<(TextRange, String)>;

fn with_lf(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Every escape is longer than what it stands for, so a value as long as its body is that body.
fn is_verbatim(range: TextRange, flags: impl StringFlags, value_length: usize) -> bool {
    (range.len() - flags.opener_len() - flags.closer_len()).to_usize() == value_length
}

impl Lowering<'_> {
    pub fn string(&mut self, field: F, node: &ast::ExprStringLiteral) {
        self.leaf(K::Constant, field, tag::STR, node.range);
        if let Some(Expr::StringLiteral(normal)) = self.reparsed_with_lf(node.range) {
            return self.store(normal.value.to_str().as_bytes());
        }
        let Some(part) = node.as_single_part_string() else {
            // `to_str` would keep the joined text in the parser's tree, which may never be dropped.
            let joined: String = node.value.iter().map(|part| part.as_str()).collect();
            return self.store(joined.as_bytes());
        };
        if !is_verbatim(part.range, part.flags, part.value.len()) {
            self.store(part.value.as_bytes());
        }
    }

    pub fn bytes(&mut self, field: F, node: &ast::ExprBytesLiteral) {
        self.leaf(K::Constant, field, tag::BYTES, node.range);
        if let Some(Expr::BytesLiteral(normal)) = self.reparsed_with_lf(node.range) {
            return self.store(&normal.value.bytes().collect::<Vec<_>>());
        }
        let Some(part) = node.as_single_part_bytestring() else {
            return self.store(&node.value.bytes().collect::<Vec<_>>());
        };
        if !is_verbatim(part.range, part.flags, part.value.len()) {
            self.store(&part.value);
        }
    }

    /// Python reads a line break in a string as `\n`. The parser keeps it as it is written.
    fn reparsed_with_lf(&self, range: TextRange) -> Option<Expr> {
        if !self.has_cr || !self.text[range].contains('\r') {
            return None;
        }
        let code = format!("({})", with_lf(&self.text[range]));
        let parsed = ruff_python_parser::parse_expression(&code).ok()?;
        Some(parsed.into_expr())
    }

    pub fn f_string(&mut self, node: &ast::ExprFString) {
        let mut pending = None;
        for part in &node.value {
            match part {
                FStringPart::Literal(plain) => {
                    self.text_piece(&mut pending, plain.range, &plain.value)
                }
                FStringPart::FString(part) => {
                    self.elements(K::FormattedValue, &part.elements, &mut pending);
                }
            }
        }
        self.flush(&mut pending);
    }

    pub fn t_string(&mut self, node: &ast::ExprTString) {
        let mut pending = None;
        for part in &node.value {
            self.elements(K::Interpolation, &part.elements, &mut pending);
        }
        self.flush(&mut pending);
    }

    fn elements(&mut self, kind: K, elements: &[Element], pending: &mut Pending) {
        for element in elements {
            match element {
                Element::Literal(text) => self.text_piece(pending, text.range, &text.value),
                Element::Interpolation(field) => {
                    self.flush(pending);
                    self.interpolation(kind, field);
                }
            }
        }
    }

    fn interpolation(&mut self, kind: K, node: &ast::InterpolatedElement) {
        let conversion = match node.conversion {
            ConversionFlag::None => 0,
            ConversionFlag::Str => 1,
            ConversionFlag::Repr => 2,
            ConversionFlag::Ascii => 3,
        };
        let debug = if node.debug_text.is_some() { tag::DEBUG } else { 0 };
        self.node(kind, F::Values, conversion | debug, node.range, |this| {
            this.expression(F::Value, &node.expression);
            let Some(spec) = &node.format_spec else { return };
            let with_colon = spec.range.sub_start(TextSize::of(':'));
            this.node(K::JoinedStr, F::FormatSpec, 0, with_colon, |this| {
                let mut pending = None;
                this.elements(K::FormattedValue, &spec.elements, &mut pending);
                this.flush(&mut pending);
            });
        });
    }

    fn text_piece(&self, pending: &mut Pending, range: TextRange, value: &str) {
        let (whole, text) = pending.get_or_insert((range, String::new()));
        *whole = whole.cover(range);
        if self.has_cr && self.text[range].contains('\r') {
            text.push_str(&with_lf(value));
        } else {
            text.push_str(value);
        }
    }

    fn flush(&mut self, pending: &mut Pending) {
        let Some((range, value)) = pending.take() else { return };
        if value.is_empty() {
            return;
        }
        self.leaf(K::Constant, F::Values, tag::TEXT, range);
        if value != self.text[range] {
            self.store(value.as_bytes());
        }
    }
}
