//! A triangle's paint as a tree of pieces, in the kinds of split that slicers use.

use std::collections::BTreeMap;
use std::ops::{Add, Mul};
use std::sync::Arc;

use glam::DVec3;
use smallvec::{SmallVec, smallvec};

use super::{Label, TriangleId};

pub(crate) const DEEPEST_SPLIT: usize = 32;
/// In all the triangles that are split.
pub(crate) const MOST_PIECES: usize = 4_000_000;

pub(crate) type PieceMap = BTreeMap<TriangleId, Pieces>;
/// Each label with its share of the area, in the order in which they are met.
pub(crate) type Shares = SmallVec<[(Label, f64); 2]>;

/// Halves one, two or three sides. The corners are first turned so that `first` is `a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cut {
    side_count: u8,
    first: u8,
}

impl Cut {
    /// As slicers number them. `None` for a digit that is no split.
    pub fn from_digit(digit: u8) -> Option<Self> {
        let cut = Self {
            side_count: digit % 4,
            first: digit / 4,
        };
        matches!((cut.side_count, cut.first), (1 | 2, 0..3) | (3, 0)).then_some(cut)
    }

    pub fn digit(self) -> u8 {
        4 * self.first + self.side_count
    }

    /// Side `k` runs from corner `k` to the next.
    pub fn of_sides(is_halved: [bool; 3]) -> Option<Self> {
        let opposite_of_the_only = |wanted: bool| {
            is_halved
                .iter()
                .position(|&is| is == wanted)
                .map(|side| (side as u8 + 2) % 3)
        };
        match is_halved.iter().filter(|&&is| is).count() {
            1 => Some(Self {
                side_count: 1,
                first: opposite_of_the_only(true)?,
            }),
            2 => Some(Self {
                side_count: 2,
                first: opposite_of_the_only(false)?,
            }),
            3 => Some(Self {
                side_count: 3,
                first: 0,
            }),
            _ => None,
        }
    }

    /// Of each child's area.
    pub fn shares(self) -> &'static [f64] {
        match self.side_count {
            1 => &[0.5, 0.5],
            2 => &[0.5, 0.25, 0.25],
            _ => &[0.25; 4],
        }
    }

    fn turned<P: Copy>(self, corners: [P; 3]) -> [P; 3] {
        [0, 1, 2].map(|step| corners[(usize::from(self.first) + step) % 3])
    }

    /// The children's corners, wound as the parent's.
    #[inline]
    pub fn children<P: Copy + Add<Output = P> + Mul<f64, Output = P>>(self, corners: [P; 3]) -> SmallVec<[[P; 3]; 4]> {
        let [a, b, c] = self.turned(corners);
        let ab = (a + b) * 0.5;
        let bc = (b + c) * 0.5;
        let ca = (c + a) * 0.5;
        match self.side_count {
            1 => smallvec![[bc, c, a], [a, b, bc]],
            2 => smallvec![[b, c, ca], [ab, b, ca], [a, ab, ca]],
            _ => smallvec![[ab, bc, ca], [bc, c, ca], [ab, b, bc], [a, ab, ca]],
        }
    }

    /// The child that holds a point, and the point's weights there. Twin: `child_at` in `shaders/pieces.wgsl`.
    pub fn child_at(self, weights: DVec3) -> (usize, DVec3) {
        let [a, b, c] = self.turned(weights.to_array());
        let (child, weights) = match self.side_count {
            1 if c > b => (0, [2.0 * b, c - b, a]),
            1 => (1, [a, b - c, 2.0 * c]),
            2 if a > b + c => (2, [a - b - c, 2.0 * b, 2.0 * c]),
            2 if c > a => (0, [b, c - a, 2.0 * a]),
            2 => (1, [2.0 * (a - c), b - a + c, 2.0 * c]),
            _ if a > b + c => (3, [a - b - c, 2.0 * b, 2.0 * c]),
            _ if b > a + c => (2, [2.0 * a, b - a - c, 2.0 * c]),
            _ if c > a + b => (1, [2.0 * b, c - a - b, 2.0 * a]),
            _ => (0, [a + b - c, b + c - a, c + a - b]),
        };
        (child, weights.into())
    }
}

/// A tree never changes, so an edit, its undo and a background job share all that they have in common.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Pieces {
    Whole(Label),
    /// It has more than one label.
    Split(Arc<Split>),
}

#[derive(Debug)]
pub(crate) struct Split {
    pub cut: Cut,
    pub children: Box<[Pieces]>,
    count: usize,
    shares: Shares,
}

impl PartialEq for Split {
    fn eq(&self, other: &Self) -> bool {
        self.count == other.count && self.cut == other.cut && self.children == other.children
    }
}

impl Eq for Split {}

impl Pieces {
    /// Children that all have one label join again.
    pub fn joined(cut: Cut, children: &[Self]) -> Self {
        if matches!(children[0], Self::Whole(_)) && children.iter().all(|child| *child == children[0]) {
            return children[0].clone();
        }
        let mut shares = Shares::new();
        for (child, size) in children.iter().zip(cut.shares()) {
            for (label, share) in child.shares() {
                match shares.iter_mut().find(|known| known.0 == label) {
                    Some(known) => known.1 += size * share,
                    None => shares.push((label, size * share)),
                }
            }
        }
        let count = children.iter().map(Self::count).sum();
        Self::Split(Arc::new(Split {
            cut,
            children: children.into(),
            count,
            shares,
        }))
    }

    pub fn is_split(&self) -> bool {
        matches!(self, Self::Split(_))
    }

    pub fn count(&self) -> usize {
        if let Self::Split(split) = self { split.count } else { 1 }
    }

    /// What it counts towards [`MOST_PIECES`].
    pub fn count_if_split(&self) -> usize {
        if self.is_split() { self.count() } else { 0 }
    }

    pub fn shares(&self) -> impl DoubleEndedIterator<Item = (Label, f64)> {
        let (whole, split) = match self {
            Self::Whole(label) => (Some((*label, 1.0)), &[][..]),
            Self::Split(split) => (None, split.shares.as_slice()),
        };
        whole.into_iter().chain(split.iter().copied())
    }

    pub fn labels(&self) -> impl Iterator<Item = Label> {
        self.shares().map(|(label, _)| label)
    }

    /// The label that covers most of it. Of equals, the first.
    pub fn dominant(&self) -> Label {
        self.shares()
            .rev()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(Label::NONE, |(label, _)| label)
    }

    /// The label at a point, and the number of its piece in the order of [`Pieces::for_each`].
    pub fn piece_at(&self, mut weights: DVec3) -> (Label, usize) {
        let mut node = self;
        let mut number = 0;
        loop {
            match node {
                Self::Whole(label) => return (*label, number),
                Self::Split(split) => {
                    let child;
                    (child, weights) = split.cut.child_at(weights);
                    number += split.children[..child].iter().map(Self::count).sum::<usize>();
                    node = &split.children[child];
                }
            }
        }
    }

    pub fn for_each(&self, corners: [DVec3; 3], visit: &mut impl FnMut(Label, [DVec3; 3])) {
        match self {
            Self::Whole(label) => visit(*label, corners),
            Self::Split(split) => {
                for (child, corners) in split.children.iter().zip(split.cut.children(corners)) {
                    child.for_each(corners, visit);
                }
            }
        }
    }

    /// Asks for the new label of each piece in turn.
    pub fn map_each(&self, new_label: &mut impl FnMut(Label) -> Label) -> Self {
        match self {
            Self::Whole(label) => Self::Whole(new_label(*label)),
            Self::Split(split) => {
                let children: SmallVec<[Self; 4]> =
                    split.children.iter().map(|child| child.map_each(new_label)).collect();
                Self::joined(split.cut, &children)
            }
        }
    }

    /// Leaves alone the branches in which nothing changes.
    pub fn relabelled(&self, new_label: &impl Fn(Label) -> Label) -> Self {
        let first = new_label(self.dominant());
        match self {
            Self::Split(_) if self.labels().all(|label| new_label(label) == label) => self.clone(),
            Self::Split(split) if self.labels().any(|label| new_label(label) != first) => {
                let children: SmallVec<[Self; 4]> =
                    split.children.iter().map(|child| child.relabelled(new_label)).collect();
                Self::joined(split.cut, &children)
            }
            _ => Self::Whole(first),
        }
    }

    /// For a tree that was made from this one by [`Pieces::map_each`], the part over one of this one's children.
    pub fn over_child(&self, cut: Cut, child: usize) -> &Self {
        match self {
            Self::Split(split) if split.cut == cut => &split.children[child],
            _ => self,
        }
    }

    /// This tree, but as `old` is wherever that has a label that `is_kept`. Where the two are cut in different ways, all
    /// of that part of `old` stays.
    pub fn except_where(&self, old: &Self, is_kept: &impl Fn(Label) -> bool) -> Self {
        let fits = |cut: Cut| !matches!(self, Self::Split(own) if own.cut != cut);
        match old {
            _ if !old.labels().any(is_kept) => self.clone(),
            Self::Split(split) if fits(split.cut) => {
                let child = |(place, old): (usize, &Self)| self.over_child(split.cut, place).except_where(old, is_kept);
                Self::joined(
                    split.cut,
                    &split
                        .children
                        .iter()
                        .enumerate()
                        .map(child)
                        .collect::<SmallVec<[Self; 4]>>(),
                )
            }
            _ => old.clone(),
        }
    }

    /// `mask` was made from this tree, and has any label but 0 where to paint.
    pub fn painted_where(&self, mask: &Self, label: Label) -> Self {
        match (self, mask) {
            (Self::Split(split), Self::Split(_)) => {
                let painted =
                    |(place, child): (usize, &Self)| child.painted_where(mask.over_child(split.cut, place), label);
                Self::joined(
                    split.cut,
                    &split
                        .children
                        .iter()
                        .enumerate()
                        .map(painted)
                        .collect::<SmallVec<[Self; 4]>>(),
                )
            }
            (_, Self::Whole(Label::NONE)) => self.clone(),
            _ => Self::Whole(label),
        }
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use glam::DMat3;

    use super::*;

    pub fn random_pieces(rng: &mut fastrand::Rng, depth: u32, labels: &[u16]) -> Pieces {
        match Cut::from_digit(rng.u8(..13)) {
            Some(cut) if depth > 0 => Pieces::joined(
                cut,
                &cut.shares()
                    .iter()
                    .map(|_| random_pieces(rng, depth - 1, labels))
                    .collect::<Vec<_>>(),
            ),
            _ => Pieces::Whole(Label(*rng.choice(labels).unwrap())),
        }
    }

    #[test]
    fn pieces_tile_their_triangle() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let pieces = random_pieces(&mut rng, 6, &[0, 1, 2]);
            let mut leaves = Vec::new();
            pieces.for_each(DVec3::AXES, &mut |label, [a, b, c]| {
                leaves.push((label, DMat3::from_cols(a, b, c)))
            });
            assert_eq!(
                (leaves.len(), leaves.iter().map(|leaf| leaf.1.determinant()).sum()),
                (pieces.count(), 1.0)
            );
            for (label, share) in pieces.shares() {
                assert_eq!(
                    leaves
                        .iter()
                        .filter(|leaf| leaf.0 == label)
                        .map(|leaf| leaf.1.determinant())
                        .sum::<f64>(),
                    share
                );
            }
            for _ in 0..30 {
                let point = DVec3::new(rng.f64(), rng.f64(), rng.f64());
                let holds = |number: &usize| (leaves[*number].1.inverse() * point).min_element() > 0.0;
                let (label, number) = pieces.piece_at(point);
                assert_eq!(
                    ((0..leaves.len()).filter(holds).collect::<Vec<_>>(), leaves[number].0),
                    (vec![number], label)
                );
            }
            assert_eq!(pieces.map_each(&mut |_| Label(7)), Pieces::Whole(Label(7)));
            assert_eq!(
                pieces.relabelled(&|label| Label(label.0 / 2)),
                pieces.map_each(&mut |label| Label(label.0 / 2))
            );
        }
    }
}
