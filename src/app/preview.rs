//! The region that a click with the fill tool would paint.

use super::task::{Task, Waker};
use crate::editor::Editor;
use crate::mesh::{Color, TriangleId};
use crate::paint::next_revision;
use crate::scene::Highlight;
use crate::select;

/// What a region depends on besides its seed.
#[derive(Clone, Copy, PartialEq)]
struct Inputs {
    paint_state: u64,
    degrees: f64,
    color: Color,
}

struct Region {
    inputs: Inputs,
    highlight: Highlight,
}

#[derive(Default)]
pub struct Preview {
    shown: Option<Region>,
    task: Option<Task<Region>>,
}

impl Preview {
    /// Every seed within a region gives that same region, so moving about in it costs nothing.
    pub fn update(&mut self, editor: &Editor, seed: Option<TriangleId>, degrees: f64, color: Color, waker: &Waker) {
        if let Some(outcome) = self.task.as_ref().and_then(Task::poll) {
            self.shown = outcome.ok();
            self.task = None;
        }
        let Some(seed) = seed else {
            self.shown = None;
            return;
        };
        let inputs = Inputs { paint_state: editor.paint().state(), degrees, color };
        self.shown.take_if(|old| old.inputs != inputs || old.highlight.triangles.binary_search(&seed).is_err());
        if self.shown.is_none() && self.task.is_none() {
            let editor = editor.clone();
            self.task = Some(Task::spawn(waker, move || {
                let mut triangles = select::fill(editor.mesh(), editor.paint(), seed, degrees);
                triangles.sort_unstable();
                Ok(Region { inputs, highlight: Highlight { triangles, color, revision: next_revision() } })
            }));
        }
    }

    pub fn highlight(&self) -> Option<&Highlight> {
        self.shown.as_ref().map(|region| &region.highlight)
    }
}
