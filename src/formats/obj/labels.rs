//! The labels that we have written into an OBJ: a material `label_VALUE_NAME` on faces in the group `NAME`.

use std::collections::HashMap;

use crate::formats::writing::painted::{single_word, solver_word};
use crate::labels::{Color, Label, LabelInfo, Labelling, Palette, rgba_from_linear};
use crate::mesh::Draft;

/// The value and the name, if a face with this material and this group has a label.
pub fn label_in<'a>(material: &'a str, group: &str) -> Option<(i64, &'a str)> {
    let (value, mut name) = material.strip_prefix("label_")?.split_once('_')?;
    let word = group.split(' ').next()?;
    // A material's name has been lengthened if it was taken, and a group's if two labels had one name.
    while ![solver_word(name), format!("{}_{value}", solver_word(name))]
        .iter()
        .any(|made| made == word)
    {
        name = name.strip_suffix('_')?;
    }
    Some((value.parse().ok()?, name))
}

/// The draft has its triangles, parts and materials already.
pub fn own_labelling(draft: &Draft) -> Option<Labelling> {
    if !draft
        .materials
        .iter()
        .any(|material| material.name.starts_with("label_"))
    {
        return None;
    }
    let mut values = vec![0; draft.triangles.len()];
    let mut looks = HashMap::new();
    let mut unlabelled = Vec::new();
    for (run, material) in draft.material_runs.within(0..values.len()) {
        let material = material.map(|place| &draft.materials[place as usize]);
        for (triangles, part) in draft.part_runs.within(run) {
            // A part is called `object/group`.
            let path = part.map_or("", |place| &draft.parts[place as usize].name);
            let mut groups = path
                .match_indices('/')
                .map(|(slash, _)| &path[slash + 1..])
                .chain([path]);
            match material.and_then(|material| groups.find_map(|group| label_in(&material.name, group))) {
                Some((value, name)) => {
                    values[triangles].fill(value);
                    looks.insert(
                        value,
                        (name, material?.color.map(rgba_from_linear).map(Color::from_rgba)),
                    );
                }
                None => unlabelled.push(triangles),
            }
        }
    }
    if looks.is_empty() {
        return None;
    }
    if looks.contains_key(&0) {
        unlabelled.into_iter().for_each(|triangles| values[triangles].fill(-1));
    }
    let mut palette = Palette::starter();
    palette.set_value(Label::NONE, if looks.contains_key(&0) { -1 } else { 0 });
    let labels = palette.labels_for(&values).ok()?;
    for label in palette.in_order_of_value() {
        if let Some(&(name, color)) = looks.get(&palette.value(label)) {
            let default = palette.info(label);
            let name = if single_word(&default.name) == name {
                default.name.clone()
            } else {
                name.to_owned()
            };
            palette.set(
                label,
                Some(LabelInfo {
                    name,
                    color: color.unwrap_or(default.color),
                    ..default
                }),
            );
        }
    }
    Some(Labelling::new(labels, palette))
}
