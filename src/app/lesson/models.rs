//! A jointed arm, to show a hierarchy of transforms.

use glam::{DMat4, DVec3};

use crate::labels::{Label, LabelInfo};
use crate::mesh::{Attribute, Coordinates, Draft, FileInfo, Mesh, Node};
use crate::space::Transform;
use crate::{Error, Result, formats};

/// Each link is a bar from its joint to 2 along its own x, and the child of the link before it. A `None` goes back
/// to that link's parent, so that the next is its sibling.
pub fn chain(links: &[Option<Transform>]) -> Result<Mesh> {
    let cube = formats::cube();
    let mut draft = Draft {
        file: FileInfo::in_memory(),
        ..Draft::default()
    };
    let mut positions = Vec::new();
    let mut colors = Vec::new();
    // The links above the next one, each with its matrix into the model.
    let mut ancestors: Vec<(u32, DMat4)> = Vec::new();
    for link in links {
        let Some(link) = link else {
            ancestors.pop();
            continue;
        };
        let place = draft.nodes.len() as u32;
        let parent = ancestors.last().copied();
        let name = format!("link {}", place + 1);
        let parent_from_node = link.world_from_object();
        let model_from_link = parent.map_or(DMat4::IDENTITY, |(_, matrix)| matrix) * parent_from_node;
        ancestors.push((place, model_from_link));
        draft.nodes.push(Node {
            name: name.clone(),
            parent: parent.map(|(place, _)| place),
            parent_from_node,
        });
        draft.begin_part(draft.triangles.len(), name, Some(place));
        let first = positions.len() as u32;
        draft.triangles.extend(
            cube.geometry
                .triangles
                .iter()
                .map(|triangle| triangle.map(|vertex| first + vertex)),
        );
        let thickness = 0.3 * 0.8f64.powi(place as i32);
        for vertex in 0..cube.vertex_count() as u32 {
            let on_bar = cube.position(vertex) * DVec3::new(1.0, thickness, thickness) + DVec3::X;
            positions.push(model_from_link.transform_point3(on_bar));
            colors.push(LabelInfo::default_for(Label(place as u16 % 7 + 2)).color.opaque());
        }
    }
    draft.positions = Coordinates::Double(positions);
    draft.colors = Attribute::per_vertex(colors);
    Mesh::from_draft(draft).map_err(Error::Usage)
}
