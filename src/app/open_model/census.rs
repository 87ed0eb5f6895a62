//! What takes a walk over the whole model to count: each label's regions, and the agreement with other labels.

use std::collections::HashMap;

use crate::app::task::{Task, Waker};
use crate::dataset::Confusion;
use crate::editor::Editor;
use crate::labels::Label;
use crate::select;

/// On a larger model, counting regions after every stroke would keep a core busy for seconds.
const MOST_TRIANGLES_FOR_REGIONS: usize = 2_000_000;

#[derive(Clone, PartialEq)]
struct Inputs {
    paint_state: u64,
    layer: String,
    comparison: Option<u64>,
}

pub struct Counts {
    inputs: Inputs,
    pub regions: HashMap<Label, usize>,
    /// With the other side of the comparison as the truth.
    pub confusion: Option<Confusion>,
}

#[derive(Default)]
pub struct Census {
    counts: Option<Counts>,
    task: Option<Task<Counts>>,
}

impl Census {
    /// Old counts stay until the new ones are there, unless they are of something else altogether.
    pub fn update(&mut self, editor: &Editor, is_at_rest: bool, waker: &Waker) {
        if let Some(outcome) = self.task.as_ref().and_then(Task::poll) {
            self.counts = outcome.ok();
            self.task = None;
        }
        let inputs = Inputs {
            paint_state: editor.paint().state(),
            layer: editor.paint().current_layer().into(),
            comparison: editor.comparison.as_ref().map(|comparison| comparison.revision),
        };
        let counts_regions = !editor.paint().is_blank() && editor.mesh().element_count() <= MOST_TRIANGLES_FOR_REGIONS;
        let is_wanted = counts_regions || inputs.comparison.is_some();
        self.counts.take_if(|old| {
            !is_wanted || old.inputs.layer != inputs.layer || old.inputs.comparison != inputs.comparison
        });
        let is_outdated = self.counts.as_ref().is_none_or(|old| old.inputs != inputs);
        if is_wanted && is_outdated && is_at_rest && self.task.is_none() {
            let editor = editor.clone();
            self.task = Some(Task::spawn_idle(waker, move || {
                let (mesh, paint) = (editor.mesh(), editor.paint());
                let other = editor.comparison.as_ref().map(|comparison| comparison.labelling(paint));
                Ok(Counts {
                    inputs,
                    regions: if counts_regions {
                        select::region_counts(mesh, paint.labelling())
                    } else {
                        HashMap::new()
                    },
                    confusion: other.map(|other| Confusion::new(mesh, paint.labelling(), other)),
                })
            }));
        }
    }

    pub fn counts(&self) -> Option<&Counts> {
        self.counts.as_ref()
    }
}
