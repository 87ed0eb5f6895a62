//! Whether any other paint comes near a point, which tells a copy where it must split its pieces.

use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use glam::DVec3;

use crate::labels::{Label, Pieces, TriangleId};
use crate::pick::{Capsule, CapsuleTree, Picker, closest_on_triangle};

/// Once each triangle has been asked this often on average, a tree of all pieces has paid for itself. That happens
/// among slivers, where a ball of one's size holds thousands.
const MOST_QUESTIONS_PER_TRIANGLE: usize = 50;
/// Pieces are dealt out by their label, so that the two sides of a border are seldom in one tree.
const TREE_COUNT: usize = 5;

#[derive(Clone, Copy)]
pub struct Ball {
    pub center: DVec3,
    pub radius: f64,
}

impl Ball {
    fn touches(self, corners: [DVec3; 3]) -> bool {
        closest_on_triangle(self.center, corners).distance(self.center) <= self.radius
    }
}

pub struct Rivals<'a> {
    picker: &'a Picker,
    pieces_of: &'a (dyn Fn(TriangleId) -> Pieces + Sync),
    paints: &'a (dyn Fn(Label) -> Option<Label> + Sync),
    questions: AtomicUsize,
    trees: OnceLock<[PieceTree; TREE_COUNT]>,
}

struct PlacedPiece {
    triangle: TriangleId,
    corners: [DVec3; 3],
    paint: Option<Label>,
}

struct PieceTree {
    pieces: CapsuleTree<PlacedPiece>,
    /// For each piece, how often the paint has changed on the way to it. Where two agree, all between them are alike.
    changes_before: Vec<u32>,
}

impl<'a> Rivals<'a> {
    /// `paints` says what a label paints, if anything. The picker must be prepared.
    pub fn new(
        picker: &'a Picker,
        pieces_of: &'a (dyn Fn(TriangleId) -> Pieces + Sync),
        paints: &'a (dyn Fn(Label) -> Option<Label> + Sync),
    ) -> Self {
        Self {
            picker,
            pieces_of,
            paints,
            questions: AtomicUsize::new(0),
            trees: OnceLock::new(),
        }
    }

    /// Whether a triangle that `counts` has something within the ball that paints differently from `own`.
    pub fn any_within(&self, ball: Ball, own: Option<Label>, counts: impl Fn(TriangleId) -> bool) -> bool {
        let mesh = self.picker.mesh();
        if self.questions.load(Relaxed) > MOST_QUESTIONS_PER_TRIANGLE * mesh.triangle_count() {
            let trees = self.trees.get_or_init(|| self.trees_of_pieces());
            return trees.iter().any(|tree| tree.any_within(ball, own, &counts));
        }
        let mut questions = 0;
        let is_found = self.picker.any_near(ball.center, ball.radius, |near| {
            questions += 1;
            self.has_other(&(self.pieces_of)(near), mesh.geometry.piece_corners(near), own, ball) && counts(near)
        });
        self.questions.fetch_add(questions, Relaxed);
        is_found
    }

    fn has_other(&self, pieces: &Pieces, corners: [DVec3; 3], own: Option<Label>, ball: Ball) -> bool {
        if pieces.labels().all(|label| (self.paints)(label) == own) || !ball.touches(corners) {
            return false;
        }
        let Pieces::Split(split) = pieces else { return true };
        let mut children = split.children.iter().zip(split.cut.children(corners));
        children.any(|(child, corners)| self.has_other(child, corners, own, ball))
    }

    fn trees_of_pieces(&self) -> [PieceTree; TREE_COUNT] {
        let mesh = self.picker.mesh();
        let mut groups = [const { Vec::new() }; TREE_COUNT];
        for triangle in mesh
            .triangle_ids()
            .filter(|&triangle| mesh.corners(triangle).iter().all(|corner| corner.is_finite()))
        {
            (self.pieces_of)(triangle).for_each(mesh.geometry.piece_corners(triangle), &mut |label, corners| {
                let paint = (self.paints)(label);
                let group = usize::from(paint.unwrap_or(Label::NONE).0) % TREE_COUNT;
                groups[group].push((
                    Capsule::around_triangle(corners),
                    PlacedPiece {
                        triangle,
                        corners,
                        paint,
                    },
                ));
            });
        }
        groups.map(PieceTree::new)
    }
}

impl PieceTree {
    fn new(pieces: Vec<(Capsule, PlacedPiece)>) -> Self {
        let pieces = CapsuleTree::new(pieces);
        let mut changes_before = vec![0];
        for [earlier, later] in pieces.items.array_windows() {
            changes_before.push(changes_before[changes_before.len() - 1] + u32::from(earlier.paint != later.paint));
        }
        Self { pieces, changes_before }
    }
    fn any_within(&self, ball: Ball, own: Option<Label>, counts: impl Fn(TriangleId) -> bool) -> bool {
        let mut is_found = false;
        self.pieces.search(
            ball.radius,
            |capsule, range| {
                let is_uniform = self.changes_before[range.start] == self.changes_before[range.end - 1];
                let is_all_own = is_uniform && self.pieces.items[range.start].paint == own;
                (!is_all_own).then(|| capsule.distance_to(ball.center))
            },
            |piece| {
                is_found = is_found || piece.paint != own && ball.touches(piece.corners) && counts(piece.triangle);
                if is_found { f64::NEG_INFINITY } else { ball.radius }
            },
        );
        is_found
    }
}
