//! The labels on a mesh, and what can be read from them.

mod layers;
mod writing;

use super::layer::{Annotation, Appearance, FIRST_LAYER, Layer, Status};

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::DVec3;
use rayon::prelude::*;

use super::hidden_objects::HiddenObjects;
use super::history::{Edit, History, Step};
use super::tallies::{Tallies, Tally};
use crate::labels::{ElementId, Label, Labelling, Palette, Pieces, TriangleId};
use crate::mesh::{Alpha, BLOCK, Mesh};

/// Never repeats within a process, so a stamp from one model or copy cannot match another's.
pub(crate) fn next_revision() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}

/// The labels on one mesh, with their history.
#[derive(Clone)]
pub struct Paint {
    mesh: Arc<Mesh>,
    /// The current one.
    layer: Layer,
    /// Shared, so that a copy for a background job costs only the current one.
    other_layers: Vec<Arc<Layer>>,
    /// Where the current layer comes among them.
    layer_place: usize,
    status: Option<Status>,
    history: History,
    /// Names the content: undoing back to a saved state gives the saved number again.
    state: u64,

    hidden_objects: HiddenObjects,

    /// When each block of triangles last changed its look, for renderers that mirror them. 0 is "never painted".
    block_revisions: Vec<u64>,
    /// When a triangle was last hidden or shown.
    visibility_revision: u64,
}

impl Paint {
    /// `labelling` has one label for each of the mesh's triangles.
    pub(crate) fn new(mesh: Arc<Mesh>, mut labelling: Labelling) -> Self {
        let pieces = std::mem::take(&mut labelling.split);
        let state = next_revision();
        let hidden_objects = HiddenObjects::as_the_file_says(&mesh);
        let block_revisions =
            vec![if hidden_objects.is_empty() { 0 } else { state }; mesh.geometry.element_block_count()];
        let entries = labelling
            .palette
            .iter()
            .map(|(label, _)| (label, labelling.palette.get(label).cloned()))
            .collect();
        let mut paint = Self {
            mesh,
            layer: Layer {
                name: FIRST_LAYER.into(),
                labelling: Labelling {
                    palette: Palette::default(),
                    ..labelling
                },
                appearances: vec![Appearance::Unpainted],
                tallies: Tallies::default(),
                piece_count: 0,
                is_spread: Vec::new(),
            },
            other_layers: Vec::new(),
            layer_place: 0,
            status: None,
            history: History::default(),
            state,
            hidden_objects,
            block_revisions,
            visibility_revision: 0,
        };
        paint.write(&Edit {
            palette: entries,
            ..Edit::default()
        });
        paint.count_labels();
        paint.write(&Edit {
            pieces,
            ..Edit::default()
        });
        paint
    }

    /// For new paint, whose tallies are still empty. A label that has no definition gets the default one.
    fn count_labels(&mut self) {
        let mesh = &self.mesh;
        let labels = &self.layer.labelling.labels;
        let count_block = |(block, labels): (usize, &[Label])| {
            let mut triangles = mesh.geometry.element_block(block);
            let mut tallies = BTreeMap::<Label, Tally>::new();
            for run in labels.chunk_by(|a, b| a == b) {
                if run[0] == Label::NONE {
                    triangles.nth(run.len() - 1);
                    continue;
                }
                let tally = tallies.entry(run[0]).or_default();
                tally.triangles += run.len();
                tally.area += triangles
                    .by_ref()
                    .take(run.len())
                    .map(|triangle| mesh.geometry.element_weight(triangle))
                    .sum::<f64>();
            }
            tallies
        };
        let blocks: Vec<_> = labels.par_chunks(BLOCK).enumerate().map(count_block).collect();
        for (block, tallies) in blocks.into_iter().enumerate() {
            for (label, tally) in tallies {
                self.define_if_new(label, &mut Edit::default());
                self.block_revisions[block] = self.state;
                self.layer.tallies.add(label, tally);
            }
        }
    }

    pub(crate) fn moved_to(&self, mesh: Arc<Mesh>) -> Self {
        let Annotation { layers, status } = self.annotation();
        let layers = layers
            .into_iter()
            .map(|(name, labelling)| (name, labelling.clone()))
            .collect();
        let mut moved = Self {
            history: self.history.clone(),
            state: self.state,
            ..Self::with_layers(mesh, Annotation { layers, status })
        };
        moved.use_layer(self.current_layer());
        moved.layer.is_spread.clone_from(&self.layer.is_spread);
        if !self.hidden_objects.is_empty() {
            moved.hide_objects(HiddenObjects::new(&moved.mesh, |run| self.hidden_objects.has_run(run)));
        }
        moved
    }

    pub(crate) fn mesh(&self) -> &Arc<Mesh> {
        &self.mesh
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.tally(Label::NONE).triangles == self.mesh.element_count() && !self.has_pieces()
    }

    /// Whether some paint is finer than its triangle.
    pub(crate) fn has_pieces(&self) -> bool {
        self.layer.piece_count > 0
    }

    /// How many there would be after an edit.
    pub(crate) fn piece_count_after(&self, edit: &Edit) -> usize {
        let replaced = edit
            .pieces
            .keys()
            .filter_map(|&triangle| self.split(triangle))
            .map(Pieces::count);
        self.layer.piece_count - replaced.sum::<usize>()
            + edit.pieces.values().map(Pieces::count_if_split).sum::<usize>()
    }

    /// A triangle's pieces, unless it is whole.
    #[inline]
    pub(crate) fn split(&self, triangle: TriangleId) -> Option<&Pieces> {
        if self.has_pieces() {
            self.layer.labelling.split.get(&triangle)
        } else {
            None
        }
    }

    pub(crate) fn is_in_use(&self, label: Label) -> bool {
        self.tally(label).triangles > 0 || self.layer.tallies.has_lesser_parts(label)
    }

    pub(crate) fn is_spread(&self, triangle: TriangleId) -> bool {
        self.layer.is_spread.get(triangle.index()) == Some(&true)
    }

    /// The labels and the palette.
    pub fn labelling(&self) -> &Labelling {
        &self.layer.labelling
    }

    /// The palette.
    pub fn palette(&self) -> &Palette {
        &self.layer.labelling.palette
    }

    /// One triangle's label. Where paint is finer, it is the one that covers most.
    #[inline]
    pub fn label(&self, triangle: TriangleId) -> Label {
        self.layer.labelling.labels[triangle.index()]
    }

    /// The label at a point of a triangle, given by its barycentric weights.
    #[inline]
    pub fn label_at(&self, triangle: TriangleId, weights: DVec3) -> Label {
        self.split(triangle).map_or(self.label(triangle), |pieces| {
            pieces.piece_at(self.mesh.geometry.piece_weights(triangle, weights)).0
        })
    }

    /// The triangles whose label is not 0, in order. A cloud has none, and its points' labels are in the labelling.
    pub fn painted(&self) -> Vec<TriangleId> {
        if self.mesh.is_cloud() {
            Vec::new()
        } else {
            self.painted_elements().collect()
        }
    }

    pub(crate) fn painted_elements(&self) -> impl Iterator<Item = ElementId> {
        self.mesh
            .geometry
            .element_ids()
            .filter(|&element| self.label(element) != Label::NONE)
    }

    pub(crate) fn triangles_with(&self, label: Label) -> impl Iterator<Item = ElementId> {
        self.mesh
            .geometry
            .element_ids()
            .filter(move |&element| self.label(element) == label)
    }

    /// Those of the triangles that are not hidden.
    pub(crate) fn only_shown(&self, triangles: impl IntoIterator<Item = TriangleId>) -> Vec<TriangleId> {
        triangles
            .into_iter()
            .filter(|&triangle| self.appearance(triangle) != Appearance::Hidden)
            .collect()
    }

    /// The labels that are neither in use nor changed from their defaults, in order.
    pub(crate) fn free_labels(&self) -> impl Iterator<Item = Label> {
        let is_free = |&label: &Label| !self.is_in_use(label) && self.palette().info(label).is_default_for(label);
        (1..=u16::MAX).map(Label).filter(is_free)
    }

    /// How much a label covers.
    pub fn tally(&self, label: Label) -> Tally {
        if label != Label::NONE {
            return self.layer.tallies.of(label);
        }
        let painted = self.layer.tallies.of_all_painted();
        let triangles = self.mesh.element_count() - painted.triangles;
        let is_gone = triangles == 0 && !self.layer.tallies.has_lesser_parts(label);
        Tally {
            triangles,
            area: if is_gone {
                0.0
            } else {
                (self.mesh.total_weight() - painted.area).max(0.0)
            },
        }
    }

    /// The share of the area that has a label, helpers aside. `None` if there is no area.
    pub(crate) fn painted_share(&self) -> Option<f64> {
        let mut whole = self.mesh.total_weight();
        let mut unpainted = self.tally(Label::NONE).area;
        for triangle in self
            .mesh
            .objects
            .runs()
            .filter(|run| run.is_helper)
            .flat_map(|run| run.ids())
        {
            whole -= self.mesh.geometry.element_weight(triangle);
            if self.label(triangle) == Label::NONE {
                unpainted -= self.mesh.geometry.element_weight(triangle);
            }
        }
        // Areas are added up stroke by stroke, which leaves a little rounding.
        let is_all = unpainted <= 1e-10 * whole;
        (whole > 0.0).then(|| {
            if is_all {
                1.0
            } else {
                (1.0 - unpainted / whole).max(0.0)
            }
        })
    }

    /// Whether there is a step to undo.
    pub fn can_undo(&self) -> bool {
        !self.history.undo.is_empty()
    }

    /// Whether there is a step to redo.
    pub fn can_redo(&self) -> bool {
        !self.history.redo.is_empty()
    }

    /// How many triangles an undo would write.
    pub(crate) fn undo_size(&self) -> usize {
        self.history.undo.last().map_or(0, Step::size)
    }

    pub(crate) fn redo_size(&self) -> usize {
        self.history.redo.last().map_or(0, Step::size)
    }

    /// A split triangle is hidden only if all its pieces are.
    #[inline]
    pub(crate) fn appearance(&self, triangle: TriangleId) -> Appearance {
        if self.hidden_objects.has_triangle(triangle) {
            return Appearance::Hidden;
        }
        match self.appearance_of(self.label(triangle)) {
            Appearance::Hidden if let Some(pieces) = self.split(triangle) => {
                let mut appearances = pieces.labels().map(|label| self.appearance_of(label));
                appearances
                    .find(|&appearance| appearance != Appearance::Hidden)
                    .unwrap_or(Appearance::Hidden)
            }
            appearance => appearance,
        }
    }

    #[inline]
    pub(crate) fn appearance_of(&self, label: Label) -> Appearance {
        self.layer
            .appearances
            .get(usize::from(label.0))
            .copied()
            .unwrap_or(Appearance::Unpainted)
    }

    #[inline]
    pub(crate) fn appearance_at(&self, triangle: TriangleId, weights: DVec3) -> Appearance {
        if self.hidden_objects.has_triangle(triangle) {
            return Appearance::Hidden;
        }
        self.appearance_of(self.label_at(triangle, weights))
    }

    #[inline]
    pub(crate) fn has_hidden_pieces(&self, triangle: TriangleId) -> bool {
        self.split(triangle).is_some_and(|pieces| self.hides_some_of(pieces))
    }

    fn hides_some_of(&self, pieces: &Pieces) -> bool {
        pieces
            .labels()
            .any(|label| self.appearance_of(label) == Appearance::Hidden)
    }

    /// Whether a ray may pass through a triangle that is drawn. Paint is opaque, even over a see-through material.
    #[inline]
    pub(crate) fn has_holes(&self, triangle: TriangleId) -> bool {
        let shows_material = || self.appearance(triangle) == Appearance::Unpainted || self.split(triangle).is_some();
        self.has_hidden_pieces(triangle) || self.mesh.materials.of(triangle).alpha != Alpha::Opaque && shows_material()
    }

    pub(crate) fn hidden_objects(&self) -> &HiddenObjects {
        &self.hidden_objects
    }

    pub(crate) fn hide_objects(&mut self, hidden: HiddenObjects) {
        if hidden.is_empty() && self.hidden_objects.is_empty() {
            return;
        }
        self.hidden_objects = hidden;
        self.visibility_revision = next_revision();
        self.block_revisions.fill(self.visibility_revision);
    }

    pub(crate) fn state(&self) -> u64 {
        self.state
    }

    pub(crate) fn block_revisions(&self) -> &[u64] {
        &self.block_revisions
    }

    pub(crate) fn visibility_revision(&self) -> u64 {
        self.visibility_revision
    }
}
