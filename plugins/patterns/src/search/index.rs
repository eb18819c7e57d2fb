//! Finds the nodes at which each rule is worth trying, in one pass for all rules.
//!
//! A pattern's anchor is one name or literal that every match must hold. The pass looks each name of
//! the file up among the anchors, and climbs from a hit to where the pattern would start.

use super::capture::word_of;
use super::names::hash_word;
use crate::pattern::head::Head;
use crate::pattern::query::Query;
use crate::pattern::tree::{Form, Pattern};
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
    /// For each rule, the candidates that the shared pass cannot find.
    others: Vec<Vec<OtherCandidates>>,
}

#[derive(Clone, Copy)]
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

enum OtherCandidates {
    AllNodes,
    NodesOf(Kind),
    /// Those around a name that other modules may re-export under any spelling.
    References(String, Anchor),
}

/// Rules, each with a node to try.
#[derive(Default)]
struct Hits(Vec<(usize, NodeId)>);

impl Hits {
    fn add(&mut self, anchor: &Anchor, node: Node, depth: usize) {
        if let Some(start) = anchor.start_above(node, depth) {
            self.0.push((anchor.rule, start.node_id()));
        }
    }
}

impl Anchor {
    /// The node `depth` levels above `node`, if the pattern can start there.
    fn start_above<'a>(&self, node: Node<'a>, depth: usize) -> Option<Node<'a>> {
        let start = std::iter::once(node).chain(node.ancestors()).nth(depth)?;
        self.starts_at.contains(&Some(start.kind())).then_some(start)
    }
}

impl Index {
    /// Rules are numbered in the order given.
    pub fn new<'q>(queries: impl Iterator<Item = &'q Query>) -> Self {
        let mut index = Self::default();
        for (rule, query) in queries.enumerate() {
            index.others.push(Vec::new());
            for pattern in &query.alternatives {
                index.add(rule, pattern, query.follows_imports);
            }
        }
        index.anchor_kinds.sort_unstable();
        index.anchor_kinds.dedup();
        index
    }

    fn add(&mut self, rule: usize, pattern: &Pattern, follows_imports: bool) {
        let others = &mut self.others[rule];
        let Some(starts_at) = pattern.starting_kinds() else {
            return others.push(OtherCandidates::AllNodes);
        };
        let Some(Choice { leaf, hash, depth, .. }) = best_anchor(pattern.first(), 0) else {
            return others.extend(starts_at.into_iter().flatten().map(OtherCandidates::NodesOf));
        };
        let mut anchor = Anchor { rule, depth, is_dotted: false, is_qualifier: false, starts_at };
        if let Form::Name(name) = &leaf.form {
            anchor.is_dotted = true;
            anchor.is_qualifier = name.is_qualifier;
            self.anchor_kinds.extend([Kind::Name, Kind::Identifier]);
            if follows_imports && name.is_qualified() {
                others.push(OtherCandidates::References(name.text.clone(), anchor));
            }
        } else {
            self.anchor_kinds.push(leaf.kind);
        }
        self.anchors.entry(hash).or_default().push(anchor);
    }

    /// The nodes at which a rule may match, in order.
    pub fn candidates<'a>(&self, rule: usize, file: &'a File) -> Vec<Node<'a>> {
        // The host lends each plugin a `File` of its own, so no other index shares this memo.
        let Hits(hits) = &*file.memo(|| self.hits(file));
        let own = hits[hits.partition_point(|hit| hit.0 < rule)..].iter();
        let mut nodes: Vec<_> =
            own.take_while(|hit| hit.0 == rule).map(|hit| file.node(hit.1)).collect();
        for others in &self.others[rule] {
            match others {
                OtherCandidates::AllNodes => nodes.extend(file.root().descendants()),
                OtherCandidates::NodesOf(kind) => nodes.extend(file.nodes_of(*kind)),
                OtherCandidates::References(name, anchor) => {
                    let references = file.project().references(name).into_iter();
                    nodes.extend(references.filter_map(|it| anchor.start_above(it, anchor.depth)));
                    if anchor.is_qualifier {
                        let members = file.project().references_within(name).into_iter();
                        nodes.extend(
                            members.filter_map(|it| anchor.start_above(it, anchor.depth - 1)),
                        );
                    }
                }
            }
        }
        nodes.sort_by_key(|node| node.node_id());
        nodes.dedup();
        nodes
    }

    fn anchors_for(&self, hash: u64) -> &[Anchor] {
        self.anchors.get(&hash).map_or(&[], Vec::as_slice)
    }

    /// The hits of all rules, by rule and then in source order.
    fn hits(&self, file: &File) -> Hits {
        let mut hits = Hits::default();
        let imported = self.imported_anchors(file, &mut hits);
        for &kind in &self.anchor_kinds {
            for node in file.nodes_of(kind) {
                let Some(hash) = hash_leaf(node) else { continue };
                for anchor in self.anchors_for(hash) {
                    let is_attribute = anchor.is_dotted && node.is::<Identifier>();
                    hits.add(anchor, node, anchor.depth + usize::from(is_attribute));
                }
                for &(anchor, depth) in imported.get(&hash).into_iter().flatten() {
                    hits.add(anchor, node, depth);
                }
            }
        }
        hits.0.sort_unstable();
        hits
    }

    /// By their hash, the names that imports make stand for an anchor, each with its depth.
    ///
    /// It also adds the hits that are import statements, or that a star import makes possible.
    fn imported_anchors(
        &self,
        file: &File,
        hits: &mut Hits,
    ) -> FxHashMap<u64, Vec<(&Anchor, usize)>> {
        let mut imported = FxHashMap::<_, Vec<_>>::default();
        for alias in file.imports() {
            let Some(asname) = alias.asname() else { continue };
            for anchor in self.anchors_for(hash_word(last_part(alias.name().id()))) {
                imported.entry(hash_word(asname.id())).or_default().push((anchor, anchor.depth));
            }
        }
        for import in file.nodes::<ImportFrom>() {
            let module = import.absolute_module();
            for anchor in self.anchors_for(hash_word(&module)) {
                hits.add(anchor, *import, anchor.depth.saturating_sub(1));
            }
            let anchors = self.anchors_for(hash_word(last_part(&module)));
            for anchor in anchors.iter().filter(|anchor| anchor.is_qualifier) {
                let depth = anchor.depth - 1;
                for name in import.names().map(Alias::bound_name) {
                    match name {
                        Some(name) => {
                            imported.entry(hash_word(name)).or_default().push((anchor, depth))
                        }
                        None => {
                            file.nodes_of(Kind::Name).for_each(|name| hits.add(anchor, name, depth))
                        }
                    }
                }
            }
        }
        imported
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
    let (hash, rarity) = match &pattern.form {
        Form::Name(name) => (hash_word(last_part(&name.text)), last_part(&name.text).len()),
        Form::Node(Head::Word(word)) if word == "self" || word == "cls" => (hash_word(word), 0),
        Form::Node(Head::Word(word)) => (hash_word(word), word.len()),
        Form::Node(head) if pattern.kind == Kind::Constant => (hash_head(head)?, 0),
        _ => {
            let choices = pattern.children.iter().filter_map(|child| {
                // In the code, an `if` clause is a child of the `for` clause before it.
                let is_lifted = child.field == Field::Ifs && pattern.kind != Kind::Comprehension;
                best_anchor(child, depth + 1 + usize::from(is_lifted))
            });
            return choices.max_by_key(|choice| choice.rarity);
        }
    };
    Some(Choice { leaf: pattern, hash, depth, rarity })
}

fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

fn hash_leaf(node: Node) -> Option<u64> {
    if let Some(word) = word_of(node) {
        return Some(hash_word(word));
    }
    // Nearly every number is plain digits, which need no decoding. An f-string's text may be too.
    match node.text().parse() {
        Ok(number) if node.field() != Field::Values => hash_head(&Head::Int(number)),
        _ => hash_head(&Head::of(node)),
    }
}

fn hash_head(head: &Head) -> Option<u64> {
    match head {
        Head::Word(text) | Head::Spelled(text) => Some(hash_word(text)),
        Head::Int(number) => Some(FxBuildHasher.hash_one(number)),
        _ => None,
    }
}
