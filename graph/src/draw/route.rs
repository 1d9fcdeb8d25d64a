//! The curves of edges, as SVG path data in whole pixels.

use std::fmt::Write;

use lazyrun_term::picture::{Edge, EdgeKind};

use super::layout::Layout;
use super::scene::{Ink, Scene, Subject};

/// Half the height of a node, and what the ring of a shared node adds.
pub(super) const RADIUS: f64 = 12.0;
pub(super) const RING: f64 = 3.0;
/// The distance between the lines of several paths along one edge.
const TRACK: f64 = 3.0;

type Point = (f64, f64);

/// Path data. It keeps its position, so as to write the shorter relative commands.
#[derive(Default)]
pub(super) struct Pen {
    pub(super) data: String,
    at: (i64, i64),
}

impl Pen {
    fn command(&mut self, letter: char, points: &[Point]) {
        let origin = self.at;
        self.data.push(letter);
        for (x, y) in points {
            self.at = (x.round() as i64, y.round() as i64);
            for number in [self.at.0 - origin.0, self.at.1 - origin.1] {
                let needs_space = number >= 0 && !self.data.ends_with(letter);
                let _ = write!(self.data, "{}{number}", if needs_space { " " } else { "" });
            }
        }
    }

    fn jump(&mut self, to: Point) {
        self.command('m', &[to]);
    }

    /// A level stroke around a point. Its round or square caps make it the shape of a node.
    pub(super) fn dash(&mut self, (x, y): Point, reach: f64) {
        self.jump((x - reach, y));
        let length = (2.0 * reach).round() as i64;
        self.at.0 += length;
        let _ = write!(self.data, "h{length}");
    }

    /// A curve that leaves and arrives upright. A track to the side of the edge's middle bends
    /// earlier or later, so that tracks stay apart.
    fn sway(&mut self, to: Point, track: f64) {
        let from = (self.at.0 as f64, self.at.1 as f64);
        let (across, down) = (to.0 - from.0, to.1 - from.1);
        if across.abs() < 3.0 {
            return self.command('l', &[to]);
        }
        let y = from.1 + down / 2.0 - track * (across / down).clamp(-1.4, 1.4);
        self.command('c', &[(from.0, y), (to.0, y), to]);
    }

    /// An arrowhead at the pen, pointing along a unit vector.
    fn arrow(&mut self, (dx, dy): Point) {
        let (x, y) = (self.at.0 as f64, self.at.1 as f64);
        let barb = |side: f64| (x - 5.0 * dx + side * dy, y - 5.0 * dy + side * dx);
        self.jump(barb(-3.0));
        self.command('l', &[(x, y), barb(3.0)]);
    }
}

/// A layout in pixels.
pub(super) struct Router<'a> {
    scene: &'a Scene<'a>,
    layout: &'a Layout,
    /// How far the straight part of each node reaches from its centre.
    reaches: &'a [f64],
    /// The edges that leave each node, but for binder links.
    leaving: Vec<Vec<usize>>,
    arriving: Vec<Vec<usize>>,
}

impl<'a> Router<'a> {
    pub(super) fn new(scene: &'a Scene<'a>, layout: &'a Layout, reaches: &'a [f64]) -> Self {
        let none = vec![Vec::new(); reaches.len()];
        let mut router = Self { scene, layout, reaches, leaving: none.clone(), arriving: none };
        let mut order: Vec<_> = (0..layout.courses.len()).collect();
        order.retain(|&position| router.edge(position).kind != EdgeKind::Binder);
        order.sort_by(|&a, &b| router.origin(a).total_cmp(&router.origin(b)));
        for &position in order.iter().filter(|&&position| !layout.courses[position].is_back) {
            router.arriving[scene.picture.edges[position].to.0].push(position);
        }
        order.sort();
        if scene.subject != Subject::Term {
            order.sort_by(|&a, &b| router.heading(a).total_cmp(&router.heading(b)));
        }
        for position in order {
            router.leaving[scene.picture.edges[position].from.0].push(position);
        }
        router
    }

    pub(super) fn centre(&self, slot: usize) -> Point {
        let slot = &self.layout.slots[slot];
        (slot.x, slot.row as f64 * self.row_height())
    }

    pub(super) fn row_height(&self) -> f64 {
        if self.scene.subject == Subject::Term { 46.0 } else { 68.0 }
    }

    fn edge(&self, position: usize) -> &Edge {
        &self.scene.picture.edges[position]
    }

    /// Where an edge is, one row before its end.
    fn origin(&self, position: usize) -> f64 {
        let last = self.layout.courses[position].lanes.last();
        self.centre(*last.unwrap_or(&self.edge(position).from.0)).0
    }

    /// Where an edge goes first.
    fn heading(&self, position: usize) -> f64 {
        let course = &self.layout.courses[position];
        match (course.is_back, &course.lanes[..]) {
            (true, []) => f64::MAX,
            (true, [.., lane]) | (false, [lane, ..]) => self.centre(*lane).0,
            (false, []) => self.centre(self.edge(position).to.0).0,
        }
    }

    /// Where an edge meets a node, when the edges `among` which it is are spread along its width.
    fn port(&self, node: usize, position: usize, among: &[usize]) -> f64 {
        let rank = among.iter().position(|&other| other == position).unwrap_or(0) as f64;
        let half = self.reaches[node] + RADIUS;
        self.centre(node).0 + half * ((2.0 * rank + 1.0) / among.len() as f64 - 1.0)
    }

    /// Draws one of the `count` lines of an edge.
    pub(super) fn draw(&self, pen: &mut Pen, position: usize, ink: Ink, line: usize, count: usize) {
        let edge = self.edge(position);
        let (from, to) = (self.centre(edge.from.0), self.centre(edge.to.0));
        if ink == Ink::BINDER {
            return binder_link(pen, from, to);
        }
        let track = TRACK * (line as f64 - (count - 1) as f64 / 2.0);
        let start = self.port(edge.from.0, position, &self.leaving[edge.from.0]) + track;
        pen.jump((start, from.1 + RADIUS - 3.0));
        let course = &self.layout.courses[position];
        let clearance = RADIUS + if ink == Ink::SHARED { RING + 1.0 } else { 1.0 };
        if course.is_back {
            return self.climb(pen, position, track, clearance);
        }
        if ink == Ink::EDGE && edge.kind == EdgeKind::Part {
            return pen
                .command('l', &[(to.0 + ((start - to.0) / 4.0).clamp(-5.0, 5.0), to.1 - 9.0)]);
        }
        let lanes = course.lanes.iter().map(|&lane| self.centre(lane));
        let end =
            (self.port(edge.to.0, position, &self.arriving[edge.to.0]), to.1 - clearance - 4.0);
        // A lane in line with both its neighbours needs no point of its own.
        let stops: Vec<_> = lanes.chain([end]).collect();
        for (n, &(x, y)) in stops.iter().enumerate() {
            let is_in_line = |other: Option<&Point>| other.is_some_and(|p| (p.0 - x).abs() < 1.0);
            if !(is_in_line(stops.get(n.wrapping_sub(1))) && is_in_line(stops.get(n + 1))) {
                pen.sway((x + track, y), track);
            }
        }
        pen.command('l', &[(end.0 + track, to.1 - clearance)]);
        pen.arrow((0.0, 1.0));
    }

    /// Leads an edge that closes a cycle under its start, up its lanes, and into a side of its end.
    fn climb(&self, pen: &mut Pen, position: usize, track: f64, clearance: f64) {
        let (edge, lanes) = (self.edge(position), &self.layout.courses[position].lanes);
        let (from, to) = (self.centre(edge.from.0), self.centre(edge.to.0));
        let reach = self.reaches[edge.to.0] + clearance;
        let mut stops: Vec<_> = lanes.iter().rev().map(|&lane| self.centre(lane)).collect();
        if stops.is_empty() {
            stops.push((to.0 + reach + LOOP, from.1 + RADIUS));
        }
        let (start, turn) = (pen.at.0 as f64, stops[0]);
        let outward = track * (turn.0 - start).signum();
        let depth = from.1 + 3.0 * RADIUS - outward;
        pen.command('c', &[(start, depth), (turn.0 - track, depth), (turn.0 - track, turn.1)]);
        stops[1..].iter().for_each(|&(x, y)| pen.sway((x - track, y), -track));

        let x = pen.at.0 as f64;
        if (x - to.0).abs() < reach + 6.0 {
            pen.sway(
                (x.clamp(to.0 - reach + RADIUS, to.0 + reach - RADIUS), to.1 + clearance),
                0.0,
            );
            return pen.arrow((0.0, -1.0));
        }
        let side = (x - to.0).signum();
        let y = to.1 + track * side;
        pen.command('q', &[(x, y), (to.0 + side * reach, y)]);
        pen.arrow((-side, 0.0));
    }
}

/// How far an edge from a node to itself swings out.
pub(super) const LOOP: f64 = 16.0;

/// A bow from a variable to its abstraction, which keeps off the edges between them.
fn binder_link(pen: &mut Pen, variable: Point, binder: Point) {
    let side = if variable.0 < binder.0 { -1.0 } else { 1.0 };
    let bow = (30.0 - (variable.0 - binder.0).abs() / 2.0).max(8.0);
    pen.jump(variable);
    pen.command(
        'q',
        &[(variable.0 + side * bow, binder.1 + (variable.1 - binder.1) / 4.0), binder],
    );
}
