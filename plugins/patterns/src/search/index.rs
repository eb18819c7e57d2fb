//! Finds the nodes at which each rule is worth trying, in one pass for all rules.
//!
//! A pattern's anchor is one name or literal that every match must hold. The pass looks each name of
//! the file up among the anchors, and climbs from a hit to where the pattern would start.

use crate::compile::{Form, Head, Pattern, Rule};
use prose_plugin_api::NodeId;
use prose_plugin_api::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

#[derive(Default)]
pub struct Index {
    /// By the hash of the anchor. A collision only adds a node to try.
    anchors: FxHashMap<u64, Vec<Anchor>>,
    /// The kinds of node in which anchors stand.
    anchor_kinds: Vec<Kind>,
    /// For each rule, where its patterns that have no anchor start. `None` is any node.
    unanchored: Vec<Vec<Option<Kind>>>,
}

struct Anchor {
    rule: usize,
    /// How far below the pattern's first node it stands.
    depth: usize,
    /// It ends a dotted name, which may be spelled as a name or as an attribute.
    is_dotted: bool,
    /// It is the `module` of `module.$X`, so any name imported from there may stand for both.
    is_qualifier: bool,
    starts_at: [Option<Kind>; 2],
}

/// Rules, each with a node to try, in order.
struct Hits(Vec<(usize, NodeId)>);

impl Index {
    /// Adds the next rule.
    pub fn add(&mut self, rule: &Rule) {
        let mut unanchored = Vec::new();
        for pattern in &rule.alternatives {
            let first = if pattern.kind == Kind::Module { &pattern.children[0] } else { pattern };
            let starts_at = match first.form {
                Form::Name(_) => [Some(Kind::Name), Some(Kind::Attribute)],
                _ if first.as_member().is_some() => [Some(Kind::Name), Some(Kind::Attribute)],
                Form::Node(_) => first.kinds(),
                Form::One(_) | Form::Run(_) => {
                    unanchored.push(None);
                    continue;
                }
            };
            let Some(Choice { leaf, hash, depth, .. }) = best_anchor(first, 0) else {
                unanchored.extend(starts_at.into_iter().filter(Option::is_some));
                continue;
            };
            let is_dotted = matches!(leaf.form, Form::Name(_));
            let is_qualifier = matches!(&leaf.form, Form::Name(name) if name.is_qualifier);
            let rule = self.unanchored.len();
            let anchor = Anchor { rule, depth, is_dotted, is_qualifier, starts_at };
            self.anchors.entry(hash).or_default().push(anchor);
            let kinds = if is_dotted { [Kind::Name, Kind::Identifier] } else { [leaf.kind; 2] };
            self.anchor_kinds.extend(kinds);
        }
        self.anchor_kinds.sort_unstable();
        self.anchor_kinds.dedup();
        self.unanchored.push(unanchored);
    }

    /// The nodes at which a rule may match, in order.
    pub fn candidates<'a>(&self, rule: usize, file: &'a File) -> Vec<Node<'a>> {
        // The host lends each plugin a `File` of its own, so no other index shares this memo.
        let Hits(hits) = &*file.memo(|| self.hits(file));
        let own = hits[hits.partition_point(|hit| hit.0 < rule)..].iter();
        let mut nodes: Vec<_> =
            own.take_while(|hit| hit.0 == rule).map(|hit| file.node(hit.1)).collect();
        for kind in &self.unanchored[rule] {
            match kind {
                Some(kind) => nodes.extend(file.nodes_of(*kind)),
                None => nodes.extend(file.root().descendants()),
            }
        }
        nodes.sort_by_key(|node| node.node_id());
        nodes.dedup();
        nodes
    }

    fn hits(&self, file: &File) -> Hits {
        let mut hits = Vec::new();
        let mut climb = |node: Node, anchor: &Anchor, depth: usize| {
            let start = std::iter::once(node).chain(node.ancestors()).nth(depth);
            let start = start.filter(|start| anchor.starts_at.contains(&Some(start.kind())));
            hits.extend(start.map(|start| (anchor.rule, start.node_id())));
        };
        let anchors = |hash: u64| self.anchors.get(&hash).into_iter().flatten();

        // The names that imports make stand for an anchor, each with its depth.
        let mut imported = FxHashMap::<_, Vec<_>>::default();
        for alias in file.imports() {
            let Some(asname) = alias.asname() else { continue };
            for anchor in anchors(hash_word(last_part(alias.name().id()))) {
                imported.entry(hash_word(asname.id())).or_default().push((anchor, anchor.depth));
            }
        }
        for import in file.nodes::<ImportFrom>() {
            let module = import.absolute_module();
            for anchor in anchors(hash_word(&module)) {
                climb(*import, anchor, anchor.depth.saturating_sub(1));
            }
            for anchor in anchors(hash_word(last_part(&module))).filter(|it| it.is_qualifier) {
                let depth = anchor.depth - 1;
                for name in import.names().map(Alias::bound_name) {
                    match name {
                        Some(name) => {
                            imported.entry(hash_word(name)).or_default().push((anchor, depth))
                        }
                        None => {
                            file.nodes_of(Kind::Name).for_each(|name| climb(name, anchor, depth))
                        }
                    }
                }
            }
        }

        for node in self.anchor_kinds.iter().flat_map(|&kind| file.nodes_of(kind)) {
            let Some(hash) = hash_leaf(node) else { continue };
            for anchor in anchors(hash) {
                let is_attribute = anchor.is_dotted && node.is::<Identifier>();
                climb(node, anchor, anchor.depth + usize::from(is_attribute));
            }
            for &(anchor, depth) in imported.get(&hash).into_iter().flatten() {
                climb(node, anchor, depth);
            }
        }
        hits.sort_unstable();
        Hits(hits)
    }
}

struct Choice<'a> {
    leaf: &'a Pattern,
    hash: u64,
    depth: usize,
    /// A guess at how seldom it occurs.
    rarity: usize,
}

fn best_anchor(pattern: &Pattern, depth: usize) -> Option<Choice<'_>> {
    let choice = |hash, rarity| Some(Choice { leaf: pattern, hash, depth, rarity });
    match &pattern.form {
        Form::Name(name) => choice(hash_word(last_part(&name.text)), last_part(&name.text).len()),
        Form::Node(Head::Word(word)) if word == "self" || word == "cls" => {
            choice(hash_word(word), 0)
        }
        Form::Node(Head::Word(word)) => choice(hash_word(word), word.len()),
        Form::Node(head) if pattern.kind == Kind::Constant => choice(hash_head(head)?, 0),
        _ => (pattern.children.iter().filter_map(|child| best_anchor(child, depth + 1)))
            .max_by_key(|choice| choice.rarity),
    }
}

fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

fn hash_word(word: &str) -> u64 {
    FxBuildHasher.hash_one(word)
}

fn hash_leaf(node: Node) -> Option<u64> {
    let word = node.cast().map(Name::id).or_else(|| node.cast().map(Identifier::id));
    // Nearly every number is plain digits, which need no decoding. An f-string's text may be too.
    let plain =
        || node.text().parse().ok().filter(|_| node.field() != Field::Values).map(Head::Int);
    word.map(hash_word).or_else(|| hash_head(&plain().unwrap_or_else(|| Head::of(node))))
}

fn hash_head(head: &Head) -> Option<u64> {
    match head {
        Head::Word(text) | Head::Spelled(text) => Some(hash_word(text)),
        Head::Int(number) => Some(FxBuildHasher.hash_one(number)),
        _ => None,
    }
}
