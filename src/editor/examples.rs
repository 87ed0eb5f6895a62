//! The labelled models of a folder, as examples to learn from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::state::Editor;
use crate::Result;
use crate::formats::listing::models_in;
use crate::io::paths;
use crate::learn::{CloudExample, Example, example_of};
use crate::paint::{PaintFile, Status};

/// More add little but time.
const MOST_EXAMPLES: usize = 32;

#[derive(Default)]
pub(crate) struct Examples {
    list: Vec<(PathBuf, Example)>,
    /// On the models that could not be read.
    pub warnings: Vec<String>,
}

impl Examples {
    /// Models with saved paint come first, the most painted first. Of the others, at most `most_unsaved` are opened to
    /// look for labels of their own.
    pub fn read(folder: &Path, layer: &str, most_unsaved: usize) -> Result<Self> {
        let saved_share = |model: PathBuf| {
            (
                PaintFile::beside(&model).summary().map(|summary| summary.painted_share),
                model,
            )
        };
        let mut models: Vec<(Option<f64>, PathBuf)> = models_in(folder)?.into_par_iter().map(saved_share).collect();
        models.sort_by(|a, b| b.0.unwrap_or(-1.0).total_cmp(&a.0.unwrap_or(-1.0)));
        models.truncate(
            models
                .partition_point(|(share, _)| share.is_some())
                .saturating_add(most_unsaved),
        );

        let mut examples = Self::default();
        // One at a time, because each may be large and uses all cores.
        for (_, model) in models {
            match example_in(&model, layer) {
                Ok(example) => examples
                    .list
                    .extend(example.map(|example| (paths::whole(&model), example))),
                Err(error) => examples.warnings.push(format!("{error}; it is not learned from")),
            }
            // One of them may be the model that is to be labelled.
            if examples.list.len() > MOST_EXAMPLES {
                break;
            }
        }
        Ok(examples)
    }

    pub fn other_than(&self, editor: &Editor) -> Vec<Example> {
        let others = self
            .list
            .iter()
            .filter(|(path, _)| !editor.mesh().file.has_source(path))
            .filter(|(_, example)| matches!(example, Example::Cloud(_)) == editor.mesh().is_cloud());
        others.take(MOST_EXAMPLES).map(|(_, example)| example.clone()).collect()
    }
}

fn example_in(model: &Path, layer: &str) -> Result<Option<Example>> {
    let mut editor = Editor::open(model, &Default::default())?;
    if editor.use_known_layer(layer).is_err() || editor.paint().is_blank() {
        return Ok(None);
    }
    let is_saved = editor.paint_file().is_some_and(PaintFile::is_in_use);
    let is_complete = match editor.paint().status() {
        Some(Status::Done) => true,
        Some(Status::Review) => editor.paint().palette().has_class_0(),
        Some(Status::Todo) => false,
        None => editor.paint().palette().has_class_0() && !is_saved,
    };
    Ok(Some(if editor.mesh().is_cloud() {
        Example::Cloud(Arc::new(CloudExample::new(
            editor.paint(),
            editor.view().object_up(),
            is_complete,
        )))
    } else {
        Example::Mesh(Arc::new(example_of(editor.part_finder(), editor.paint(), is_complete)))
    }))
}
