//! The `loose-constants` rule.

use prose_plugin_api::prelude::*;

rule! {
    /// Flags module-level assignments to `SCREAMING_CASE` names.
    ///
    /// A constant reads better beside what it belongs to: as an enum member, a class field or a local.
    /// Type variables and assignments under `if TYPE_CHECKING:` are not flagged.
    pub struct LooseConstants {
        /// The names to leave alone.
        allow: Vec<String>,
    }
}

const TYPE_MAKERS: [&str; 5] = ["NewType", "ParamSpec", "TypeAliasType", "TypeVar", "TypeVarTuple"];

impl Rule for LooseConstants {
    const INFO: Info = Info::lint("loose-constants")
        .valid(&["class Limits:\n    RETRIES = 3", "T = TypeVar('T')", "__all__ = []"])
        .invalid(&["RETRIES = 3", "if windows:\n    PAGE_SIZE: int = 25"]);

    fn check(&self, file: &File, out: &mut Findings) {
        for statement in file.nodes_of(Kind::Assign).chain(file.nodes_of(Kind::AnnAssign)) {
            let target = statement.children().next().and_then(Node::cast::<Name>);
            let Some(name) = target.filter(|name| is_screaming(name.id())) else { continue };
            let maker = statement.child(Field::Value).and_then(Node::cast).map(Call::func);
            let is_exempt = statement.children_in(Field::Targets).count() > 1
                || maker.is_some_and(|maker| TYPE_MAKERS.contains(&last_name(maker)))
                || statement.ancestors().any(exempts_constants)
                || self.allow.iter().any(|allowed| name == allowed.as_str());
            if !is_exempt {
                out.report(
                    statement,
                    format!("move `{name}` into an enum, a class or the function that uses it"),
                );
            }
        }
    }
}

fn is_screaming(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_uppercase())
        && name.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'))
}

/// Whether a constant anywhere within `node` is left alone.
fn exempts_constants(node: Node) -> bool {
    node.is::<FunctionDef>()
        || node.is::<ClassDef>()
        || node.cast::<If>().is_some_and(|guard| last_name(guard.test()) == "TYPE_CHECKING")
}

fn last_name(node: Node<'_>) -> &str {
    node.cast::<Attribute>().map_or(node.text(), |attribute| attribute.attr().id())
}
