//! The labels that we have written as the names of an OBJ's groups or an STL's solids.

use std::collections::HashMap;
use std::ops::Range;

use crate::labels::{Color, Label, LabelInfo, Labelling, Palette};

/// Consecutive triangles of one label.
pub struct NamedRun<'a> {
    pub triangles: Range<usize>,
    pub value: i64,
    /// The label's name, with `_` for its blanks.
    pub word: &'a str,
    pub color: Option<Color>,
}

/// `None` if there are no runs.
pub fn labelling_of_runs(triangle_count: usize, runs: Vec<NamedRun>) -> Option<Labelling> {
    runs.first()?;
    let run_of_value: HashMap<i64, &NamedRun> = runs.iter().map(|run| (run.value, run)).collect();
    let unlabelled = if run_of_value.contains_key(&0) { -1 } else { 0 };
    let mut values = vec![unlabelled; triangle_count];
    for run in &runs {
        values[run.triangles.clone()].fill(run.value);
    }
    let mut palette = Palette::starter();
    palette.set_value(Label::NONE, unlabelled);
    let labels = palette.labels_for(&values).ok()?;
    for label in palette.in_order_of_value() {
        if let Some(run) = run_of_value.get(&palette.value(label)) {
            let default = palette.info(label);
            let name = if default.name.replace(' ', "_") == run.word {
                default.name.clone()
            } else {
                run.word.to_owned()
            };
            palette.set(
                label,
                Some(LabelInfo {
                    name,
                    color: run.color.unwrap_or(default.color),
                    ..default
                }),
            );
        }
    }
    Some(Labelling::new(labels, palette))
}
