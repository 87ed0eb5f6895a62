//! The commands on a file's objects and nodes.

use super::arguments::{ObjectAction, ObjectKey, Objects};
use super::plan::Plan;
use super::state::{Editor, check_id};
use crate::labels::Label;
use crate::mesh::TriangleId;
use crate::mesh::{Mesh, ObjectRun};
use crate::paint::{Edit, HiddenObjects};
use crate::space::Bounds;
use crate::{Error, Result};

pub fn plan(editor: &Editor, action: ObjectAction, objects: &Objects, label: Label) -> Result<Plan> {
    let mesh = editor.mesh();
    let painting = |triangles: Vec<TriangleId>| Plan::Edit(Edit::painting(editor.paint().only_shown(triangles), label));
    // `object NAME` paints a node's own triangles if it has any, and not those of the nodes below it.
    if action == ObjectAction::Paint
        && let ObjectKey::Name(name) = &objects.0
        && let own = mesh.objects.runs_under(name)
        && !own.is_empty()
    {
        return Ok(painting(own.iter().flat_map(ObjectRun::ids).collect()));
    }
    let hidden = editor.paint().hidden_objects();
    let chosen_items = items_of(mesh, objects)?;
    let is_chosen = |run: &ObjectRun| chosen_items[mesh.outline().item_of(run)];
    let triangles = mesh.objects.runs().filter(is_chosen).flat_map(|run| run.ids());
    let hiding = |is_hidden: &dyn Fn(&ObjectRun) -> bool| Plan::HideObjects(HiddenObjects::new(mesh, is_hidden));
    Ok(match action {
        ObjectAction::Hide => hiding(&|run| hidden.has_run(run) || is_chosen(run)),
        ObjectAction::Show => hiding(&|run| hidden.has_run(run) && !is_chosen(run)),
        ObjectAction::Isolate => hiding(&|run| !is_chosen(run)),
        ObjectAction::Paint => painting(triangles.collect()),
        ObjectAction::Frame => {
            let Some(bounds) = Bounds::around(triangles.flat_map(|triangle| mesh.corners(triangle))) else {
                return Err(Error::Failed(
                    "that object has no position: its coordinates are NaN".into(),
                ));
            };
            let mut view = editor.view().clone();
            view.frame_bounds(bounds.transformed(view.frame().world_from_object));
            Plan::View(Box::new(view))
        }
    })
}

/// For each item of the outline, whether it is among the objects.
fn items_of(mesh: &Mesh, objects: &Objects) -> Result<Vec<bool>> {
    let outline = mesh.outline();
    let mut is_chosen = vec![false; outline.items.len()];
    match &objects.0 {
        ObjectKey::Item(item) => {
            check_id("object", *item as u32, outline.items.len())?;
            is_chosen[outline.family(*item)].fill(true);
        }
        ObjectKey::Name(name) => {
            for run in mesh.objects.runs_under(name) {
                is_chosen[outline.item_of(&run)] = true;
            }
            for item in (0..outline.items.len()).filter(|&item| !name.is_empty() && outline.items[item].name == *name) {
                is_chosen[outline.family(item)].fill(true);
            }
            if !is_chosen.contains(&true) {
                return Err(Error::Failed(format!("the model has no object named '{name}'")));
            }
        }
    }
    Ok(is_chosen)
}
