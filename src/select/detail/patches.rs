//! Which pieces of one triangle hang together, and where they reach its sides.

use glam::DVec3;

use crate::labels::{Label, Pieces};
use crate::mesh::DisjointSets;

/// A piece's share of a side, which runs from 0 to 1. Halving is exact, so these can be compared.
#[derive(Clone, Copy)]
pub struct Span {
    pub start: f64,
    pub end: f64,
    pub piece: u32,
}

impl Span {
    pub fn reversed(self) -> Self {
        Self {
            start: 1.0 - self.end,
            end: 1.0 - self.start,
            ..self
        }
    }
}

/// The pairs of pieces that share some length of a side. Both lists are in order.
pub fn touching(first: &[Span], second: &[Span], mut visit: impl FnMut(u32, u32)) {
    let mut first = first.iter().peekable();
    let mut second = second.iter().peekable();
    while let (Some(&a), Some(&b)) = (first.peek(), second.peek()) {
        if a.start.max(b.start) < a.end.min(b.end) {
            visit(a.piece, b.piece);
        }
        if a.end <= b.end {
            first.next()
        } else {
            second.next()
        };
    }
}

pub fn reversed(side: &[Span]) -> Vec<Span> {
    side.iter().rev().map(|span| span.reversed()).collect()
}

/// The pieces of one label, numbered as [`Pieces::for_each`] visits them.
pub struct Patches {
    /// For each piece, the first of its patch.
    pub patch_of: Vec<u32>,
    /// Side `k` runs from corner `k` of the tree to the next. The spans name patches.
    pub sides: [Vec<Span>; 3],
}

impl Patches {
    pub fn new(pieces: &Pieces, label: Label) -> Self {
        let mut sets = DisjointSets::new(pieces.count());
        let mut sides = sides_of(pieces, label, 0, &mut sets);
        let patch_of = sets.into_roots();
        for span in sides.iter_mut().flatten() {
            span.piece = patch_of[span.piece as usize];
        }
        Self { patch_of, sides }
    }
}

/// Joins the touching pieces of a node, the first of which has the number `first`.
fn sides_of(node: &Pieces, label: Label, mut first: u32, sets: &mut DisjointSets) -> [Vec<Span>; 3] {
    if !node.labels().any(|own| own == label) {
        return Default::default();
    }
    let Pieces::Split(split) = node else {
        return [0; 3].map(|_| {
            vec![Span {
                start: 0.0,
                end: 1.0,
                piece: first,
            }]
        });
    };
    let mut outer: [Vec<Span>; 3] = Default::default();
    let mut inner: Vec<([DVec3; 2], Vec<Span>)> = Vec::new();
    for (child, corners) in split.children.iter().zip(split.cut.children(DVec3::AXES)) {
        for (side, spans) in sides_of(child, label, first, sets).into_iter().enumerate() {
            let from = corners[side];
            let to = corners[(side + 1) % 3];
            if let Some(own) = (0..3).find(|own| from[(own + 2) % 3] == 0.0 && to[(own + 2) % 3] == 0.0) {
                let along = |share: f64| from.lerp(to, share)[(own + 1) % 3];
                outer[own].extend(spans.into_iter().map(|span| Span {
                    start: along(span.start),
                    end: along(span.end),
                    ..span
                }));
            } else if let Some((_, other)) = inner.iter().find(|(ends, _)| *ends == [to, from]) {
                touching(&spans, &reversed(other), |a, b| sets.join(a, b));
            } else {
                inner.push(([from, to], spans));
            }
        }
        first += child.count() as u32;
    }
    for side in &mut outer {
        side.sort_by(|a, b| a.start.total_cmp(&b.start));
    }
    outer
}
