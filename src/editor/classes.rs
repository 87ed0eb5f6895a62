//! One palette for all the models of a data set.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use super::plan::Plan;
use super::state::{Editor, Outcome};
use crate::formats::CLASS_FILE;
use crate::formats::label_files::classes::{Class, Classes};
use crate::io::{atomic, paths};
use crate::labels::{Color, Label, LabelInfo, Palette};
use crate::paint::{Edit, FIRST_LAYER, Paint, PaintFile};
use crate::{Error, Result};

const MOST_NAMED_IN_A_WARNING: usize = 3;

impl Editor {
    /// Makes the classes the palette that the model starts with. Returns a warning if saved paint has other names.
    pub(crate) fn use_classes(&mut self, classes: &Classes) -> Result<Option<String>> {
        let is_saved = self.paint_file.as_ref().is_some_and(PaintFile::is_in_use);
        let (mut palette, disagreements) = palette_with(self.paint(), classes, is_saved)?;
        let mut edit = Edit::default();
        // A file that happens to hold no -1 was read as if 0 meant unpainted, and the classes know better.
        let is_from_property = self
            .mesh()
            .labelling()
            .is_some_and(|own| self.mesh().properties.holding(own).is_some());
        let has_class_0 = classes.list.iter().any(|class| class.value == 0) && palette.value(Label::NONE) != 0;
        if !is_saved && is_from_property && has_class_0 && self.paint.palette().value(Label::NONE) == 0 {
            let zero = palette
                .labels_for(&[0])
                .map_err(|cause| Error::file(&classes.path, cause))?[0];
            edit = Edit::painting(self.paint.triangles_with(Label::NONE), zero);
        }
        edit.palette = changes(self.paint.palette(), &palette);
        self.paint_mut().amend(&edit);
        self.label = palette.in_order_of_value().get(1).copied().unwrap_or(self.label);
        self.classes = Some(Arc::new(classes.clone()));
        Ok(warning(&disagreements, &classes.path))
    }

    /// The labels that the class file gives a colour, with that colour.
    pub(super) fn class_colors(&self) -> Vec<(Label, Color)> {
        let classes = self.classes.iter().flat_map(|classes| &classes.list);
        let color_of: HashMap<i64, Color> = classes.filter_map(|class| Some((class.value, class.color?))).collect();
        let palette = self.paint.palette();
        palette
            .iter()
            .filter_map(|(label, _)| Some((label, *color_of.get(&palette.value(label))?)))
            .collect()
    }

    pub(crate) fn class_file(&self) -> Option<&Path> {
        self.classes.as_ref().map(|classes| classes.path.as_path())
    }

    /// Whether the palette has names that the class file lacks, or colours that differ from it.
    pub(crate) fn has_unsaved_classes(&self) -> bool {
        if self.paint.current_layer() != FIRST_LAYER {
            return false;
        }
        let palette = self.paint.palette();
        let listed = self.classes.as_ref().map_or(&[][..], |classes| &classes.list);
        let agrees = |label: Label, info: &LabelInfo, class: &Class| {
            let has_name = class
                .name
                .as_ref()
                .map_or(!palette.is_named(label), |name| *name == info.name.trim());
            has_name && class.color.is_none_or(|color| color == info.color)
        };
        let class_of: HashMap<i64, &Class> = listed.iter().map(|class| (class.value, class)).collect();
        palette
            .iter()
            .any(|(label, info)| match class_of.get(&palette.value(label)) {
                Some(class) => !agrees(label, info, class),
                None => palette.is_named(label),
            })
    }
}

/// Also returns what each label that keeps its own name is called, here and among the classes.
fn palette_with(paint: &Paint, classes: &Classes, keeps_names: bool) -> Result<(Palette, Vec<String>)> {
    let mut palette = paint.palette().clone();
    for (label, info) in paint.palette().iter() {
        if !classes.list.is_empty() && !paint.is_in_use(label) && info.is_default_for(label) {
            palette.set(label, None);
        }
    }
    let values: Vec<i64> = classes.list.iter().map(|class| class.value).collect();
    let labels = palette
        .labels_for(&values)
        .map_err(|cause| Error::file(&classes.path, cause))?;
    let mut disagreements = Vec::new();
    for (class, label) in classes.list.iter().zip(labels) {
        let old = palette.info(label);
        let name = class.name.clone().unwrap_or_else(|| old.name.clone());
        if keeps_names && paint.palette().is_named(label) && old.name.trim() != name.trim() {
            disagreements.push(format!("label {} '{}' and not '{name}'", class.value, old.name));
        } else {
            palette.set(
                label,
                Some(LabelInfo {
                    name,
                    color: class.color.unwrap_or(old.color),
                    ..old
                }),
            );
        }
    }
    Ok((palette, disagreements))
}

fn changes(old: &Palette, new: &Palette) -> Vec<(Label, Option<LabelInfo>)> {
    old.iter()
        .chain(new.iter())
        .map(|(label, _)| (label, new.get(label).cloned()))
        .collect()
}

fn warning(disagreements: &[String], class_file: &Path) -> Option<String> {
    let (named, others) = disagreements.split_at(disagreements.len().min(MOST_NAMED_IN_A_WARNING));
    let more = if others.is_empty() {
        String::new()
    } else {
        format!(", and {} more", others.len())
    };
    let file = class_file.file_name().unwrap_or_default().to_string_lossy();
    (!named.is_empty()).then(|| {
        format!(
            "the saved paint differs from {file}, and keeps its names: {}{more}",
            named.join(", ")
        )
    })
}

/// Whatever the saved paint calls its labels.
pub fn load(editor: &Editor, path: &Path) -> Result<Plan> {
    let classes = Classes::read(path)?;
    let (palette, _) = palette_with(editor.paint(), &classes, false)?;
    let edit = Edit {
        palette: changes(editor.paint().palette(), &palette),
        ..Edit::default()
    };
    Ok(Plan::EditWithNotes(edit, Vec::from_iter(classes.note)))
}

/// Leaves out the labels that have never been used or changed.
pub fn save(editor: &Editor, path: Option<&Path>) -> Result<Plan> {
    let paint = editor.paint();
    let palette = editor.paint().palette();
    if path.is_none() && paint.current_layer() != FIRST_LAYER {
        return Err(Error::Failed(format!(
            "the folder's classes are those of the layer '{FIRST_LAYER}'; for another, use 'save-classes PATH'"
        )));
    }
    let beside_model = editor
        .mesh()
        .file
        .sources
        .first()
        .map(|model| atomic::folder_of(model).join(CLASS_FILE));
    let Some(path) = path.or(editor.class_file()).or(beside_model.as_deref()) else {
        return Err(Error::Failed(
            "this model has no folder for its classes; use 'save-classes PATH'".into(),
        ));
    };
    if editor.mesh().file.has_source(path) {
        return Err(Error::file(
            path,
            "this is the model or one of its files; save the classes under another name",
        ));
    }
    let mut list = Vec::new();
    for label in palette.in_order_of_value() {
        let info = LabelInfo {
            hidden: false,
            is_locked: false,
            ..palette.info(label)
        };
        if !info.is_default_for(label) || label != Label::NONE && paint.is_in_use(label) {
            list.push(Class {
                value: palette.value(label),
                name: Some(info.name),
                color: Some(info.color),
            });
        }
    }
    let base = match &editor.classes {
        Some(read) if paths::whole(&read.path) == paths::whole(path) => Some(&read.list[..]),
        // The folder had no classes when the model was opened.
        None if beside_model.as_deref().map(paths::whole) == Some(paths::whole(path)) => Some(&[][..]),
        _ => None,
    };
    let mut classes = Classes {
        path: path.to_owned(),
        list: list.clone(),
        note: None,
    };
    let mut outcome = Outcome {
        written: Some(path.to_owned()),
        ..Outcome::default()
    };
    outcome
        .notes
        .extend(classes.write(base)?.as_deref().map(atomic::note_on_backup));
    let mut edit = Edit::default();
    list.sort_by_key(|class| class.value);
    if !classes.list.iter().all(|class| {
        list.binary_search_by_key(&class.value, |own| own.value)
            .is_ok_and(|place| list[place] == *class)
    }) {
        outcome
            .notes
            .push("another run has saved classes meanwhile, and they are now in the palette too".into());
        edit.palette = changes(palette, &palette_with(paint, &classes, false)?.0);
    }
    Ok(Plan::SavedClasses(classes, edit, outcome))
}
