//! The orders in which the code of one scope can run, as a graph.
//!
//! Each node has a point where it starts and one where it ends. No condition is evaluated, apart
//! from that of `while True`, and within a `try` any point may raise.

use prose_plugin_api::NodeId;
use prose_plugin_api::prelude::*;
use rustc_hash::FxHashMap;
use std::mem::take;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Backward,
    Forward,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Event {
    Start,
    End,
    /// A loop is about to go round, for the first time or again.
    Round,
}

pub struct Point<'a> {
    pub event: Event,
    pub node: Node<'a>,
    previous: Vec<usize>,
    next: Vec<usize>,
}

/// Only an edge back to a `Round` leads to an earlier point.
#[derive(Default)]
pub struct Flow<'a> {
    pub points: Vec<Point<'a>>,
    /// A `finally` block is in the graph twice, so a node may have several points.
    by_node: FxHashMap<(NodeId, Event), Vec<usize>>,
}

impl<'a> Flow<'a> {
    /// The graph of the body of a module, class, function or lambda.
    pub fn of(scope: Node<'a>) -> Self {
        let mut builder = Builder::default();
        builder.visit_field(scope, Field::Body);
        builder.flow
    }

    pub fn points_of(&self, node: Node, event: Event) -> &[usize] {
        self.by_node.get(&(node.node_id(), event)).map_or(&[], Vec::as_slice)
    }

    pub fn neighbours(&self, point: usize, direction: Direction) -> &[usize] {
        match direction {
            Direction::Backward => &self.points[point].previous,
            Direction::Forward => &self.points[point].next,
        }
    }
}

pub fn opens_a_scope(node: Node) -> bool {
    node.is::<FunctionDef>() || node.is::<Lambda>() || node.is::<ClassDef>()
}

/// The function, lambda or class whose body holds `node`, or else the module.
pub fn nearest_scope(node: Node<'_>) -> Node<'_> {
    let mut inner = node;
    for outer in node.ancestors() {
        if inner.field() == Field::Body && opens_a_scope(outer) {
            return outer;
        }
        inner = outer;
    }
    inner
}

/// A statement that catches the jumps or exceptions of the code in it.
#[derive(Default)]
struct Frame {
    kind: FrameKind,
    /// The points that may raise.
    raises: Vec<usize>,
    breaks: Vec<usize>,
    continues: Vec<usize>,
}

#[derive(Default, PartialEq)]
enum FrameKind {
    #[default]
    Loop,
    Except,
    Finally,
}

/// Expressions and `elif`s nest too deeply for recursion, so they are worked off a stack of these.
enum Task<'a> {
    Visit(Node<'a>),
    End(Node<'a>),
    /// Remembers the current points, where two branches part.
    Fork,
    /// Goes back to the fork for the second branch.
    OtherBranch,
    /// Brings the two branches together.
    Join,
}

#[derive(Default)]
struct Builder<'a> {
    flow: Flow<'a>,
    /// The points that lead to the next one. There are none after a jump.
    current: Vec<usize>,
    frames: Vec<Frame>,
    /// It is within the second copy of a `finally` block, where no further copies are made.
    is_copying: bool,
}

impl<'a> Builder<'a> {
    fn add_point(&mut self, event: Event, node: Node<'a>) -> usize {
        let point = self.flow.points.len();
        self.flow.points.push(Point { event, node, previous: Vec::new(), next: Vec::new() });
        self.flow.by_node.entry((node.node_id(), event)).or_default().push(point);
        self.lead_to(point);
        self.current.push(point);
        if let Some(frame) = self.frames.iter_mut().rfind(|frame| frame.kind != FrameKind::Loop) {
            frame.raises.push(point);
        }
        point
    }

    fn lead_to(&mut self, point: usize) {
        for from in take(&mut self.current) {
            self.flow.points[from].next.push(point);
            self.flow.points[point].previous.push(from);
        }
    }

    fn visit_field(&mut self, owner: Node<'a>, field: Field) {
        for child in owner.children_in(field) {
            self.visit(child);
        }
    }

    fn visit(&mut self, node: Node<'a>) {
        let mut tasks = vec![Task::Visit(node)];
        let mut forks = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(node) => {
                    self.add_point(Event::Start, node);
                    tasks.push(Task::End(node));
                    match node.kind() {
                        Kind::For | Kind::AsyncFor | Kind::While => self.visit_loop(node),
                        Kind::Try | Kind::TryStar => self.visit_try(node),
                        Kind::Match => self.visit_match(node),
                        _ => tasks.extend(plan(node).into_iter().rev()),
                    }
                }
                Task::End(node) => {
                    self.add_point(Event::End, node);
                    match node.kind() {
                        Kind::Return | Kind::Raise => self.current.clear(),
                        Kind::Break | Kind::Continue => self.jump(node.kind()),
                        _ => {}
                    }
                }
                Task::Fork => forks.push(self.current.clone()),
                Task::OtherBranch => {
                    let at_fork = forks.pop().unwrap_or_default();
                    forks.push(std::mem::replace(&mut self.current, at_fork));
                }
                Task::Join => self.current.extend(forks.pop().unwrap_or_default()),
            }
        }
    }

    /// Hands a `break` or `continue` to its loop, or to a `finally` that comes first.
    fn jump(&mut self, kind: Kind) {
        let points = take(&mut self.current);
        if let Some(frame) = self.frames.iter_mut().rfind(|frame| frame.kind != FrameKind::Except) {
            let jumps = if kind == Kind::Break { &mut frame.breaks } else { &mut frame.continues };
            jumps.extend(points);
        }
    }

    fn open_frame(&mut self, kind: FrameKind) {
        self.frames.push(Frame { kind, ..Frame::default() });
    }

    fn close_frame(&mut self) -> Frame {
        self.frames.pop().unwrap_or_default()
    }

    fn visit_loop(&mut self, node: Node<'a>) {
        self.visit_field(node, Field::Iter);
        let round = self.add_point(Event::Round, node);
        self.visit_field(node, Field::Test);
        let test = node.child(Field::Test).and_then(Node::literal);
        let is_endless = matches!(test, Some(Literal::Bool(true) | Literal::Int(1)));
        let exhausted = if is_endless { Vec::new() } else { self.current.clone() };

        self.open_frame(FrameKind::Loop);
        self.visit_field(node, Field::Target);
        self.visit_field(node, Field::Body);
        let frame = self.close_frame();
        self.current.extend(frame.continues);
        self.lead_to(round);

        self.current = exhausted;
        self.visit_field(node, Field::Orelse);
        self.current.extend(frame.breaks);
    }

    fn visit_try(&mut self, node: Node<'a>) {
        if node.child(Field::Finalbody).is_none() {
            return self.visit_guarded(node);
        }
        self.open_frame(FrameKind::Finally);
        self.visit_guarded(node);
        let frame = self.close_frame();
        if self.is_copying {
            self.current.extend(frame.raises);
            return self.visit_field(node, Field::Finalbody);
        }

        // A `finally` that runs for an exception or a jump does not lead to the next statement.
        let completed = std::mem::replace(&mut self.current, frame.raises);
        self.is_copying = true;
        self.visit_field(node, Field::Finalbody);
        self.is_copying = false;
        let interrupted = take(&mut self.current);
        for (jumps, kind) in [(frame.breaks, Kind::Break), (frame.continues, Kind::Continue)] {
            if !jumps.is_empty() {
                self.current.clone_from(&interrupted);
                self.jump(kind);
            }
        }
        self.current = completed;
        self.visit_field(node, Field::Finalbody);
    }

    /// All of a `try` but its `finally`.
    fn visit_guarded(&mut self, node: Node<'a>) {
        if node.child(Field::Handlers).is_none() {
            return self.visit_field(node, Field::Body);
        }
        self.open_frame(FrameKind::Except);
        self.visit_field(node, Field::Body);
        let raises = self.close_frame().raises;
        self.visit_field(node, Field::Orelse);
        let mut ends = take(&mut self.current);
        for handler in node.children_in(Field::Handlers) {
            self.current.clone_from(&raises);
            self.visit(handler);
            ends.append(&mut self.current);
        }
        self.current = ends;
    }

    fn visit_match(&mut self, node: Node<'a>) {
        self.visit_field(node, Field::Subject);
        let after_subject = take(&mut self.current);
        let mut ends = Vec::new();
        for case in node.children_in(Field::Cases) {
            self.current.clone_from(&after_subject);
            self.visit(case);
            ends.append(&mut self.current);
        }
        if !node.children().filter_map(Node::cast).any(matches_anything) {
            ends.extend(after_subject);
        }
        self.current = ends;
    }
}

fn matches_anything(case: MatchCase) -> bool {
    case.guard().is_none()
        && case.pattern().cast::<MatchAs>().is_some_and(|it| it.pattern().is_none())
}

/// The tasks for the children of `node`, in the order in which they run.
fn plan(node: Node<'_>) -> Vec<Task<'_>> {
    let visits = |field| node.children_in(field).map(Task::Visit);
    let mut tasks = Vec::new();
    match node.kind() {
        Kind::If | Kind::IfExp => {
            tasks.extend(visits(Field::Test));
            tasks.push(Task::Fork);
            tasks.extend(visits(Field::Body));
            tasks.push(Task::OtherBranch);
            tasks.extend(visits(Field::Orelse));
            tasks.push(Task::Join);
        }
        Kind::BoolOp => {
            tasks.extend(visits(Field::Values).take(1));
            tasks.push(Task::Fork);
            tasks.extend(visits(Field::Values).skip(1));
            tasks.push(Task::Join);
        }
        kind => {
            let runs_first = match kind {
                Kind::Assign | Kind::AugAssign | Kind::AnnAssign | Kind::NamedExpr => Field::Value,
                Kind::Comprehension => Field::Iter,
                _ => Field::Generators,
            };
            tasks.extend(visits(runs_first));
            for child in node.children().filter(|child| child.field() != runs_first) {
                // The body of a definition is a scope with a graph of its own.
                if child.field() != Field::Body || !opens_a_scope(node) {
                    tasks.push(Task::Visit(child));
                }
            }
        }
    }
    tasks
}
