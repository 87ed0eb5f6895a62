//! The region that a click would paint.

use glam::DVec3;

use crate::app::task::{Task, Waker};
use crate::editor::{Context, Editor, TriangleTool, Wand};
use crate::labels::{Color, Label, PieceMap, Pieces, TriangleId};
use crate::mesh::Mesh;
use crate::paint::next_revision;
use crate::scene::Highlight;

#[derive(Clone, PartialEq)]
pub enum Request {
    Tool(TriangleTool, TriangleId),
    /// With the angle, from a point of a triangle, where paint is finer than triangles.
    FillOfPieces(f64, TriangleId, DVec3),
    Wand(Wand),
}

/// What a region depends on besides its request.
#[derive(Clone, Copy, PartialEq)]
struct Inputs {
    paint_state: u64,
    visibility_revision: u64,
    label: Label,
    color: Color,
    is_mirrored: bool,
    is_only_over_unpainted: bool,
}

struct Region {
    request: Request,
    inputs: Inputs,
    highlight: Highlight,
}

impl Region {
    /// Every seed within a region gives that same region, so moving about in it costs nothing.
    fn answers(&self, request: &Request, mesh: &Mesh) -> bool {
        match (&self.request, request) {
            (Request::Tool(old, _), Request::Tool(tool, seed)) => {
                old == tool && self.highlight.triangles.binary_search(seed).is_ok()
            }
            (Request::FillOfPieces(old, ..), Request::FillOfPieces(degrees, seed, weights)) => {
                let is_masked =
                    |mask: &Pieces| mask.piece_at(mesh.geometry.piece_weights(*seed, *weights)).0 != Label::NONE;
                old == degrees
                    && self.highlight.triangles.binary_search(seed).is_ok()
                    && self.highlight.masks.get(seed).is_none_or(is_masked)
            }
            (old, new) => old == new,
        }
    }
}

#[derive(Default)]
pub struct Preview {
    shown: Option<Region>,
    task: Option<Task<Region>>,
}

impl Preview {
    pub fn update(&mut self, editor: &Editor, request: Option<Request>, label: Label, waker: &Waker) {
        if let Some(outcome) = self.task.as_ref().and_then(Task::poll) {
            self.shown = outcome.ok();
            self.task = None;
        }
        let Some(request) = request else {
            self.shown = None;
            return;
        };
        let paint = editor.paint();
        let is_mirrored = editor.paints_mirrored();
        let inputs = Inputs {
            paint_state: paint.state(),
            visibility_revision: paint.visibility_revision(),
            label,
            color: paint.palette().info(label).color,
            is_mirrored,
            is_only_over_unpainted: editor.context().is_only_over_unpainted,
        };
        // The wand's part stays until the next is known, because that is mostly the same, and it would flicker.
        self.shown.take_if(|old| {
            old.inputs != inputs || !old.answers(&request, editor.mesh()) && !matches!(request, Request::Wand(_))
        });
        if self.task.is_none()
            && !self
                .shown
                .as_ref()
                .is_some_and(|old| old.answers(&request, editor.mesh()))
        {
            let editor = editor.clone();
            self.task = Some(Task::spawn(waker, move || {
                let mut masks = PieceMap::new();
                let mut triangles = match &request {
                    Request::FillOfPieces(degrees, seed, weights) => {
                        let region = editor.region_of_fill(*seed, *weights, *degrees);
                        masks = region.masks;
                        region.triangles.into_iter().chain(masks.keys().copied()).collect()
                    }
                    Request::Tool(tool, seed) => editor.region_of(*tool, *seed),
                    Request::Wand(wand) => editor.on_both_sides(editor.wand_triangles(
                        wand,
                        &Context {
                            label,
                            ..editor.context()
                        },
                    )?),
                };
                triangles.retain(|&triangle| {
                    editor.paint().split(triangle).is_some() || !editor.spares(editor.paint().label(triangle), label)
                });
                triangles.sort_unstable();
                triangles.dedup();
                let highlight = Highlight {
                    triangles,
                    masks,
                    color: inputs.color,
                    revision: next_revision(),
                };
                Ok(Region {
                    request,
                    inputs,
                    highlight,
                })
            }));
        }
    }

    pub fn highlight(&self) -> Option<&Highlight> {
        self.shown.as_ref().map(|region| &region.highlight)
    }
}
