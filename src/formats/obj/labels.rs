//! The labels that we have written into an OBJ: a material `label_VALUE_NAME` on faces in the group `NAME`.

use crate::formats::reading::named_runs::{NamedRun, labelling_of_runs};
use crate::formats::writing::painted::solver_word;
use crate::labels::{Color, Labelling, rgba_from_linear};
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
    let mut runs = Vec::new();
    for (run, material) in draft.material_runs.within(0..draft.triangles.len()) {
        let Some(material) = material.map(|place| &draft.materials[place as usize]) else {
            continue;
        };
        for (triangles, part) in draft.part_runs.within(run) {
            // A part is called `object/group`.
            let path = part.map_or("", |place| &draft.parts[place as usize].name);
            let mut groups = path
                .match_indices('/')
                .map(|(slash, _)| &path[slash + 1..])
                .chain([path]);
            if let Some((value, word)) = groups.find_map(|group| label_in(&material.name, group)) {
                runs.push(NamedRun {
                    triangles,
                    value,
                    word,
                    color: material.color.map(rgba_from_linear).map(Color::from_rgba),
                });
            }
        }
    }
    labelling_of_runs(draft.triangles.len(), runs)
}
