//! The clicks with which the wand has made one part, so that a later one corrects them.

use crate::editor::{Editor, Wand};
use crate::labels::{Label, TriangleId};

#[derive(Default)]
pub struct WandClicks {
    label: Label,
    clicks: Vec<TriangleId>,
}

impl WandClicks {
    /// None count once the label has changed, or their paint has been undone.
    fn earlier(&self, editor: &Editor) -> &[TriangleId] {
        let has_paint = self
            .clicks
            .iter()
            .any(|&click| editor.paint().label(click) == self.label);
        if self.label == editor.current_label() && has_paint {
            &self.clicks
        } else {
            &[]
        }
    }

    /// What a click there would be.
    pub fn next(&self, editor: &Editor, triangle: TriangleId, size: i32) -> Wand {
        Wand::click(triangle, size, self.earlier(editor).to_vec())
    }

    pub fn record(&mut self, editor: &Editor, triangle: TriangleId) {
        self.clicks = [self.earlier(editor), &[triangle]].concat();
        self.label = editor.current_label();
    }
}
