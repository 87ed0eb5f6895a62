//! The labels of all of a model's triangles.

use super::ids::{Label, TriangleId};
use super::origin::Origin;
use super::palette::Palette;
use super::pieces::{PieceMap, Pieces};

/// A label for every triangle, and the palette that defines them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Labelling {
    pub(crate) labels: Vec<Label>,
    /// The triangles that are split. `labels` has the dominant label of each, for code that knows no pieces.
    pub(crate) split: PieceMap,
    pub(crate) palette: Palette,
    pub(crate) origin: Origin,
}

impl Labelling {
    /// Gives any label that the palette lacks its default definition.
    pub fn new(labels: Vec<Label>, palette: Palette) -> Self {
        Self::with_pieces(labels, PieceMap::new(), palette)
    }

    /// `pieces` take the place of their triangles' labels.
    pub(crate) fn with_pieces(labels: Vec<Label>, pieces: PieceMap, palette: Palette) -> Self {
        let mut labelling = Self {
            labels,
            split: PieceMap::new(),
            palette,
            origin: Origin::default(),
        };
        for (triangle, pieces) in pieces {
            labelling.set(triangle, pieces);
        }
        for label in labelling.used() {
            let info = labelling.palette.info(label);
            labelling.palette.set(label, Some(info));
        }
        labelling
    }

    /// No paint, and the starter palette.
    pub fn blank(triangle_count: usize) -> Self {
        Self {
            labels: bytemuck::zeroed_vec(triangle_count),
            split: PieceMap::new(),
            palette: Palette::starter(),
            origin: Origin::default(),
        }
    }

    pub(crate) fn pieces(&self, triangle: TriangleId) -> Pieces {
        self.split
            .get(&triangle)
            .cloned()
            .unwrap_or(Pieces::Whole(self.labels[triangle.index()]))
    }

    pub(crate) fn set(&mut self, triangle: TriangleId, pieces: Pieces) {
        self.labels[triangle.index()] = pieces.dominant();
        if pieces.is_split() {
            self.split.insert(triangle, pieces);
        } else {
            self.split.remove(&triangle);
        }
    }

    /// Each triangle whole, with the label that covers most of it.
    pub(crate) fn flattened(&self) -> Self {
        Self {
            split: PieceMap::new(),
            ..self.clone()
        }
    }

    /// The label of each triangle, by id. Where paint is finer, it is the one that covers most.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The palette.
    pub fn palette(&self) -> &Palette {
        &self.palette
    }

    /// The labels that some triangle has, in order. 0 is among them if a triangle is unpainted.
    pub fn used(&self) -> Vec<Label> {
        let mut seen = vec![false; 1 << 16];
        for label in self
            .labels
            .iter()
            .copied()
            .chain(self.split.values().flat_map(Pieces::labels))
        {
            seen[usize::from(label.0)] = true;
        }
        (0..=u16::MAX)
            .filter(|&number| seen[usize::from(number)])
            .map(Label)
            .collect()
    }
}
