//! What is computed from a mesh in the background, and only once it is needed.

use std::sync::Arc;

use crate::app::task::{Deferred, Waker};
use crate::editor::Editor;
use crate::mesh::Proxy;
use crate::pick::Picker;
use crate::select::{CadFaces, PartFinder};

/// Up to this size, whatever a tool does fits between two frames.
pub const SMALL_MESH: usize = 200_000;
/// Quick enough for a software adapter, and for the CPU renderer.
pub const SMALLEST_PROXY: usize = 16_000;

/// Asking for something starts the work on it.
pub struct Derived {
    picker: Arc<Picker>,
    waker: Waker,
    bvh: Deferred<()>,
    fingerprint: Deferred<u64>,
    adjacency: Deferred<()>,
    normals: Deferred<()>,
    parts: Deferred<()>,
    cad_faces: Deferred<()>,
    proxy: Deferred<Option<Proxy>>,
}

impl Derived {
    pub fn new(picker: &Arc<Picker>, waker: &Waker) -> Self {
        Self {
            picker: picker.clone(),
            waker: waker.clone(),
            bvh: Deferred::default(),
            fingerprint: Deferred::default(),
            adjacency: Deferred::default(),
            normals: Deferred::default(),
            parts: Deferred::default(),
            cad_faces: Deferred::default(),
            proxy: Deferred::default(),
        }
    }

    /// Starts what painting will need. Until the BVH is there, picks scan.
    pub fn prepare_to_paint(&self) {
        let mesh = self.picker.mesh().clone();
        self.fingerprint.request(&self.waker, move || mesh.fingerprint());
        let picker = self.picker.clone();
        self.bvh.request(&self.waker, move || picker.prepare());
    }

    pub fn has_adjacency(&self) -> bool {
        let mesh = self.picker.mesh().clone();
        self.adjacency
            .request(&self.waker, move || mesh.prepare_neighbours())
            .is_some()
    }

    pub fn has_parts(&self, finder: &Arc<PartFinder>) -> bool {
        let finder = finder.clone();
        self.parts.request(&self.waker, move || _ = finder.parts()).is_some()
    }

    pub fn has_cad_faces(&self, editor: &Editor) -> bool {
        let (faces, mesh) = (editor.cad_faces.clone(), self.picker.mesh().clone());
        self.cad_faces
            .request(&self.waker, move || _ = faces.get_or_init(|| CadFaces::of(&mesh)))
            .is_some()
    }

    pub fn has_smooth_normals(&self) -> bool {
        let mesh = self.picker.mesh().clone();
        if mesh.normals.are_ready() || mesh.triangle_count() <= SMALL_MESH {
            return true;
        }
        let compute = move || {
            mesh.normals.computed();
        };
        self.normals.request(&self.waker, compute).is_some()
    }

    /// `None` while it is being built. The first request decides its size.
    pub fn proxy(&self, triangles: usize) -> Option<&Proxy> {
        let mesh = self.picker.mesh().clone();
        self.proxy
            .request(&self.waker, move || Proxy::new(&mesh, triangles))?
            .as_ref()
    }
}
