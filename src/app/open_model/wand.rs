//! The clicks with which the wand has made each label's part, so that a later one corrects them.

use std::collections::HashMap;

use crate::editor::{Editor, Wand};
use crate::labels::{Label, TriangleId};

#[derive(Default)]
pub struct WandClicks {
    /// By the layer, and the label that they added to or took from.
    clicks: HashMap<(String, Label), Vec<TriangleId>>,
}

/// A click that erases is about the label under it, whichever is the current one.
fn subject(editor: &Editor, triangle: TriangleId, label: Label) -> (String, Label) {
    let label = if label == Label::NONE {
        editor.paint().label(triangle)
    } else {
        label
    };
    (editor.paint().current_layer().into(), label)
}

impl WandClicks {
    /// None count once their paint has been undone.
    fn earlier(&self, editor: &Editor, subject: &(String, Label)) -> Vec<TriangleId> {
        let has_paint =
            |clicks: &&Vec<TriangleId>| clicks.iter().any(|&click| editor.paint().label(click) == subject.1);
        self.clicks.get(subject).filter(has_paint).cloned().unwrap_or_default()
    }

    /// What a click there would be, if it paints with that label.
    pub fn next(&self, editor: &Editor, triangle: TriangleId, label: Label, size: i32) -> Wand {
        Wand::click(triangle, size, self.earlier(editor, &subject(editor, triangle, label)))
    }

    pub fn record(&mut self, editor: &Editor, triangle: TriangleId, label: Label) {
        let subject = subject(editor, triangle, label);
        let mut clicks = self.earlier(editor, &subject);
        clicks.push(triangle);
        self.clicks.insert(subject, clicks);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_erasing_click_goes_by_the_clicks_of_the_label_under_it() {
        let mut editor = Editor::cube(&Default::default()).unwrap();
        let mut clicks = WandClicks::default();
        for (label, triangles) in [(1, 0..=3), (2, 4..=7)] {
            clicks.record(&editor, TriangleId(*triangles.start()), Label(label));
            editor.apply(crate::editor::Command::UseLabel(Label(label))).unwrap();
            editor
                .apply(crate::editor::Command::Triangles(vec![triangles]))
                .unwrap();
        }
        clicks.record(&editor, TriangleId(7), Label::NONE);
        let leak = TriangleId(3);
        assert_eq!(
            clicks.next(&editor, leak, Label::NONE, 0),
            Wand::click(leak, 0, vec![TriangleId(0)])
        );
    }
}
