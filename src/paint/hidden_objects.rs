//! The objects that are out of sight whatever their paint. Like the camera, this is neither saved nor undone.

use std::sync::Arc;

use crate::labels::TriangleId;
use crate::mesh::{Mesh, ObjectRun};

#[derive(Clone, Default)]
pub(crate) struct HiddenObjects {
    /// For each item of the outline, whether nothing of it shows. Both lists are empty if all shows.
    items: Arc<[bool]>,
    triangles: Arc<[bool]>,
}

impl HiddenObjects {
    /// The helpers.
    pub fn as_the_file_says(mesh: &Mesh) -> Self {
        Self::new(mesh, |run| run.is_helper)
    }

    pub fn new(mesh: &Mesh, is_hidden: impl Fn(&ObjectRun) -> bool) -> Self {
        if !mesh.objects.runs().any(|run| is_hidden(&run)) {
            return Self::default();
        }
        let outline = mesh.outline();
        let mut triangles = Vec::new();
        let mut has_own_shown = vec![false; outline.items.len()];
        for run in mesh.objects.runs() {
            triangles.resize(run.triangles.end, is_hidden(&run));
            has_own_shown[outline.item_of(&run)] |= !is_hidden(&run);
        }
        let items = (0..outline.items.len()).map(|item| !has_own_shown[outline.family(item)].contains(&true));
        Self {
            items: items.collect(),
            triangles: triangles.into(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    pub fn has_item(&self, item: usize) -> bool {
        self.items.get(item) == Some(&true)
    }

    #[inline]
    pub fn has_triangle(&self, triangle: TriangleId) -> bool {
        self.triangles.get(triangle.index()) == Some(&true)
    }

    pub fn has_run(&self, run: &ObjectRun) -> bool {
        self.has_triangle(TriangleId(run.triangles.start as u32))
    }
}
