use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::hidden_objects::HiddenObjects;
use super::history::{Edit, History, Step, StrokeId};
use crate::mesh::{BLOCK, Color, Label, LabelInfo, Labelling, Mesh, Palette, TriangleId};

/// Never repeats within a process, so a stamp from one model or copy cannot match another's.
pub(crate) fn next_revision() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}

/// How much of the model a label covers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    /// The number of triangles.
    pub triangles: usize,
    /// Their area, in the file's unit.
    pub area: f64,
}

/// What paint does to the look of a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Appearance {
    Unpainted,
    Painted(Color),
    Hidden,
}

/// The labels on one mesh, with their history.
#[derive(Clone)]
pub struct Paint {
    mesh: Arc<Mesh>,
    labelling: Labelling,
    history: History,
    /// Names the content: undoing back to a saved state gives the saved number again.
    state: u64,
    /// These two are indexed by label. Entry 0 of the tallies is not kept.
    appearances: Vec<Appearance>,
    tallies: Vec<Tally>,
    hidden_objects: HiddenObjects,
    /// For each triangle, whether its label came from spreading. Empty until any has.
    is_spread: Vec<bool>,
    /// When each block of triangles last changed its look, for renderers that mirror them. 0 is "never painted".
    block_revisions: Vec<u64>,
    /// When a triangle was last hidden or shown.
    visibility_revision: u64,
}

impl Paint {
    /// `labelling` has one label for each of the mesh's triangles.
    pub(crate) fn new(mesh: Arc<Mesh>, labelling: Labelling) -> Self {
        let state = next_revision();
        let hidden_objects = HiddenObjects::as_the_file_says(&mesh);
        let block_revisions = vec![if hidden_objects.is_empty() { 0 } else { state }; mesh.block_bounds.len()];
        let entries =
            labelling.palette.iter().map(|(label, _)| (label, labelling.palette.get(label).cloned())).collect();
        let (appearances, tallies) = (vec![Appearance::Unpainted], vec![Tally::default()]);
        let mut paint = Self {
            mesh,
            labelling: Labelling { palette: Palette::default(), ..labelling },
            history: History::default(),
            state,
            appearances,
            tallies,
            hidden_objects,
            is_spread: Vec::new(),
            block_revisions,
            visibility_revision: 0,
        };
        paint.write(&Edit { palette: entries, ..Edit::default() });
        paint.count_labels();
        paint
    }

    /// For new paint, whose tallies are still empty. A label that has no definition gets the default one.
    fn count_labels(&mut self) {
        let (mesh, labels) = (&self.mesh, &self.labelling.labels);
        let count_block = |(block, labels): (usize, &[Label])| {
            let (mut triangles, mut tallies) = (mesh.block(block), BTreeMap::<Label, Tally>::new());
            for run in labels.chunk_by(|a, b| a == b) {
                if run[0] == Label::NONE {
                    triangles.nth(run.len() - 1);
                    continue;
                }
                let tally = tallies.entry(run[0]).or_default();
                tally.triangles += run.len();
                tally.area +=
                    triangles.by_ref().take(run.len()).map(|triangle| mesh.triangle_area(triangle)).sum::<f64>();
            }
            tallies
        };
        let blocks: Vec<_> = labels.par_chunks(BLOCK).enumerate().map(count_block).collect();
        for (block, tallies) in blocks.into_iter().enumerate() {
            for (label, Tally { triangles, area }) in tallies {
                if self.palette().get(label).is_none() {
                    self.define(label, Some(LabelInfo::default_for(label)), &mut Edit::default());
                }
                self.block_revisions[block] = self.state;
                self.tallies[usize::from(label.0)].triangles += triangles;
                self.tallies[usize::from(label.0)].area += area;
            }
        }
    }

    pub(crate) fn moved_to(&self, mesh: Arc<Mesh>) -> Self {
        let mut moved = Self {
            history: self.history.clone(),
            state: self.state,
            is_spread: self.is_spread.clone(),
            ..Self::new(mesh, self.labelling.clone())
        };
        if !self.hidden_objects.is_empty() {
            moved.hide_objects(HiddenObjects::new(&moved.mesh, |run| self.hidden_objects.has_run(run)));
        }
        moved
    }

    pub(crate) fn mesh(&self) -> &Arc<Mesh> {
        &self.mesh
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.tally(Label::NONE).triangles == self.mesh.triangle_count()
    }

    pub(crate) fn is_spread(&self, triangle: TriangleId) -> bool {
        self.is_spread.get(triangle.index()) == Some(&true)
    }

    /// The labels and the palette.
    pub fn labelling(&self) -> &Labelling {
        &self.labelling
    }

    /// The palette.
    pub fn palette(&self) -> &Palette {
        &self.labelling.palette
    }

    /// One triangle's label.
    #[inline]
    pub fn label(&self, triangle: TriangleId) -> Label {
        self.labelling.labels[triangle.index()]
    }

    /// The triangles whose label is not 0, in order.
    pub fn painted(&self) -> Vec<TriangleId> {
        self.mesh.triangle_ids().filter(|&triangle| self.label(triangle) != Label::NONE).collect()
    }

    pub(crate) fn triangles_with(&self, label: Label) -> impl Iterator<Item = TriangleId> {
        self.mesh.triangle_ids().filter(move |&triangle| self.label(triangle) == label)
    }

    /// Those of the triangles that are not hidden.
    pub(crate) fn only_shown(&self, triangles: impl IntoIterator<Item = TriangleId>) -> Vec<TriangleId> {
        triangles.into_iter().filter(|&triangle| self.appearance(triangle) != Appearance::Hidden).collect()
    }

    /// The labels that are neither in use nor changed from their defaults, in order.
    pub(crate) fn free_labels(&self) -> impl Iterator<Item = Label> {
        let is_free = |&label: &Label| {
            self.tally(label).triangles == 0 && self.palette().info(label) == LabelInfo::default_for(label)
        };
        (1..=u16::MAX).map(Label).filter(is_free)
    }

    /// How much a label covers.
    pub fn tally(&self, label: Label) -> Tally {
        if label != Label::NONE {
            return self.tallies.get(usize::from(label.0)).copied().unwrap_or_default();
        }
        let painted = &self.tallies[1..];
        let triangles = self.mesh.triangle_count() - painted.iter().map(|tally| tally.triangles).sum::<usize>();
        let area = self.mesh.area() - painted.iter().map(|tally| tally.area).sum::<f64>();
        Tally { triangles, area: if triangles == 0 { 0.0 } else { area.max(0.0) } }
    }

    /// The share of the area that has a label, helpers aside. `None` if there is no area.
    pub(crate) fn painted_share(&self) -> Option<f64> {
        let mut whole = self.mesh.area();
        let mut unpainted = self.tally(Label::NONE).area;
        for triangle in self.mesh.object_runs().filter(|run| run.is_helper).flat_map(|run| run.ids()) {
            whole -= self.mesh.triangle_area(triangle);
            if self.label(triangle) == Label::NONE {
                unpainted -= self.mesh.triangle_area(triangle);
            }
        }
        // Areas are added up stroke by stroke, which leaves a little rounding.
        let is_all = unpainted <= 1e-10 * whole;
        (whole > 0.0).then(|| if is_all { 1.0 } else { (1.0 - unpainted / whole).max(0.0) })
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

    #[inline]
    pub(crate) fn appearance(&self, triangle: TriangleId) -> Appearance {
        if self.hidden_objects.has_triangle(triangle) {
            return Appearance::Hidden;
        }
        self.appearances[usize::from(self.label(triangle).0)]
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

    /// The edit that turns this paint into `target`.
    pub(crate) fn difference_to(&self, target: &Labelling) -> Edit {
        let labels = self.mesh.triangle_ids().zip(target.labels.iter().copied());
        let entries = self.palette().iter().chain(target.palette.iter());
        Edit {
            labels: labels.filter(|&(triangle, label)| self.label(triangle) != label).collect(),
            palette: entries.map(|(label, _)| (label, target.palette.get(label).cloned())).collect(),
            origin: Some(target.origin.clone()),
            spread_marks: Vec::new(),
        }
    }

    /// Changes what the history starts from.
    pub(crate) fn amend(&mut self, edit: &Edit) {
        self.write(edit);
    }

    /// Returns how many triangles changed. An edit that changes nothing is not a step.
    pub(crate) fn edit(&mut self, edit: &Edit, stroke: Option<StrokeId>) -> usize {
        let mut inverse = self.write(edit);
        if edit.spread_marks.is_empty() && !self.is_spread.is_empty() {
            self.mark_spread(edit.labels.iter().map(|&(triangle, _)| (triangle, false)), &mut inverse);
        }
        let changed = inverse.labels.len();
        if !inverse.is_empty() {
            self.history.record(inverse, std::mem::replace(&mut self.state, next_revision()), stroke);
        }
        changed
    }

    pub(crate) fn undo(&mut self) -> bool {
        let Some(step) = self.history.undo.pop() else { return false };
        let back = self.take(&step);
        self.history.redo.push(back);
        true
    }

    pub(crate) fn redo(&mut self) -> bool {
        let Some(step) = self.history.redo.pop() else { return false };
        let back = self.take(&step);
        self.history.undo.push(back);
        true
    }

    fn take(&mut self, step: &Step) -> Step {
        let edits = step.edits.iter().rev().map(|edit| Arc::new(self.write(edit))).collect();
        Step { edits, leads_to: std::mem::replace(&mut self.state, step.leads_to), stroke: None }
    }

    /// Applies an edit and returns its inverse. A label that is painted without a definition gets the default one.
    fn write(&mut self, edit: &Edit) -> Edit {
        let (mut inverse, revision, mut is_recolored) = (Edit::default(), next_revision(), false);
        for (label, info) in &edit.palette {
            is_recolored |= self.define(*label, info.clone(), &mut inverse);
        }
        if let Some(origin) = edit.origin.as_ref().filter(|origin| **origin != self.labelling.origin) {
            inverse.origin = Some(std::mem::replace(&mut self.labelling.origin, origin.clone()));
        }
        let mut last_defined = Label::NONE;
        for &(triangle, label) in &edit.labels {
            let old = self.label(triangle);
            if old == label {
                continue;
            }
            if std::mem::replace(&mut last_defined, label) != label && self.palette().get(label).is_none() {
                self.define(label, Some(LabelInfo::default_for(label)), &mut inverse);
            }
            self.labelling.labels[triangle.index()] = label;
            self.block_revisions[triangle.index() / BLOCK] = revision;
            self.note_visibility(self.appearances[usize::from(old.0)], self.appearances[usize::from(label.0)]);
            let area = self.mesh.triangle_area(triangle);
            let gained = &mut self.tallies[usize::from(label.0)];
            gained.triangles += 1;
            gained.area += area;
            if old != Label::NONE {
                let lost = &mut self.tallies[usize::from(old.0)];
                *lost = if lost.triangles == 1 {
                    Tally::default()
                } else {
                    Tally { triangles: lost.triangles - 1, area: lost.area - area }
                };
            }
            inverse.labels.push((triangle, old));
        }
        if is_recolored {
            let hides_unpainted = self.appearances[0] == Appearance::Hidden;
            self.block_revisions
                .iter_mut()
                .filter(|stamp| hides_unpainted || **stamp != 0)
                .for_each(|stamp| *stamp = revision);
        }
        self.mark_spread(edit.spread_marks.iter().copied(), &mut inverse);
        inverse.labels.reverse();
        inverse.palette.reverse();
        inverse
    }

    fn mark_spread(&mut self, marks: impl Iterator<Item = (TriangleId, bool)>, inverse: &mut Edit) {
        for (triangle, mark) in marks {
            self.is_spread.resize(self.mesh.triangle_count(), false);
            if std::mem::replace(&mut self.is_spread[triangle.index()], mark) != mark {
                inverse.spread_marks.push((triangle, !mark));
            }
        }
    }

    /// Returns whether the look of some triangle changed.
    fn define(&mut self, label: Label, info: Option<LabelInfo>, inverse: &mut Edit) -> bool {
        let index = usize::from(label.0);
        self.appearances.resize(self.appearances.len().max(index + 1), Appearance::Unpainted);
        self.tallies.resize(self.appearances.len(), Tally::default());
        let appearance = match &info {
            Some(info) if info.hidden => Appearance::Hidden,
            Some(info) if label != Label::NONE => Appearance::Painted(info.color),
            _ => Appearance::Unpainted,
        };
        let old = self.labelling.palette.set(label, info);
        if old.as_ref() != self.palette().get(label) {
            inverse.palette.push((label, old));
        }
        let old_appearance = std::mem::replace(&mut self.appearances[index], appearance);
        self.note_visibility(old_appearance, appearance);
        old_appearance != appearance && (label == Label::NONE || self.tallies[index].triangles > 0)
    }

    fn note_visibility(&mut self, old: Appearance, new: Appearance) {
        if (old == Appearance::Hidden) != (new == Appearance::Hidden) {
            self.visibility_revision = next_revision();
        }
    }
}
