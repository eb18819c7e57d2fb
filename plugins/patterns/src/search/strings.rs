//! The value of a string, as far as the file shows it.

use prose_plugin_api::prelude::*;

/// Constants may be made of one another in a circle, or double with each step. These end the search.
const MAX_PIECES: usize = 20_000;
const MAX_LENGTH: usize = 1 << 24;

/// The value of a literal, of a sum or an f-string of known strings, or of a name that is assigned one once.
pub fn string_value(node: Node) -> Option<String> {
    let mut value = String::new();
    // The pieces still to add, last first.
    let mut pending = vec![node];
    for _ in 0..MAX_PIECES {
        let Some(piece) = pending.pop() else { return Some(value) };
        if let Some(text) = piece.string() {
            value += text;
        } else if let Some(sum) = piece.cast::<BinOp>().filter(|it| it.op() == Operator::Add) {
            pending.extend([sum.right(), sum.left()]);
        } else if piece.is::<JoinedStr>() {
            let parts: Vec<_> = piece.children().collect();
            pending.extend(parts.into_iter().rev());
        } else if let Some(field) = piece.cast::<FormattedValue>().filter(|&it| is_unformatted(it))
        {
            pending.push(field.value());
        } else {
            pending.push(only_value(piece.cast()?)?);
        }
        if value.len() > MAX_LENGTH {
            return None;
        }
    }
    None
}

fn is_unformatted(field: FormattedValue) -> bool {
    field.conversion().is_none_or(|it| it == 's')
        && field.format_spec().is_none()
        && !field.is_debug()
}

/// What is assigned to a name, if nothing else binds it.
fn only_value(name: Name<'_>) -> Option<Node<'_>> {
    let gives_a_value =
        |it: &Binding| !matches!(it.kind(), BindingKind::Annotation | BindingKind::Declaration);
    let mut bindings = name.variable()?.bindings().filter(gives_a_value);
    let only = bindings.next()?;
    if bindings.next().is_some() { None } else { only.value() }
}
