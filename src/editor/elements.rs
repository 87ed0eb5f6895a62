//! Looking up a triangle, a face or a vertex by its id.

use glam::DVec3;

use super::command::Element;
use super::state::{Editor, check_id};
use crate::mesh::{Mesh, TriangleId};
use crate::space::{Bounds, Move, View};
use crate::{Error, Result};

impl Element {
    /// The triangles that make it up or, for a vertex, meet at it.
    pub(crate) fn triangles(self, mesh: &Mesh) -> Result<Vec<TriangleId>> {
        match self {
            Self::Triangle(id) => {
                check_id("triangle", id, mesh.triangle_count())?;
                Ok(vec![TriangleId(id)])
            }
            Self::Face(id) => {
                check_id("face", id, mesh.face_count())?;
                Ok(mesh.triangles_of(id).map(TriangleId).collect())
            }
            Self::Vertex(id) => {
                check_id("vertex", id, mesh.vertex_count())?;
                Ok(mesh.triangle_ids().filter(|&triangle| mesh.vertices(triangle).contains(&id)).collect())
            }
        }
    }
}

/// Frames an element with some of its surroundings, from its front.
pub fn view_of(editor: &Editor, element: Element) -> Result<View> {
    let mesh = editor.mesh();
    let triangles = element.triangles(mesh)?;
    let mut view = editor.view().clone();
    let frame = view.frame();
    let to_world = |point: DVec3| frame.world_from_object.transform_point3(point);

    let vertex = if let Element::Vertex(id) = element { Some(mesh.position(id)) } else { None };
    let points = triangles.iter().flat_map(|&triangle| mesh.corners(triangle)).chain(vertex);
    let Some(bounds) = Bounds::around(points.map(to_world)) else {
        return Err(Error::Failed("that element has no position: it is empty, or its coordinates are NaN".into()));
    };
    let whole = view.world_bounds().radius();
    let reach = if bounds.min == bounds.max { 0.02 * whole } else { (4.0 * bounds.radius()).min(0.6 * whole) };
    let center = vertex.filter(|point| point.is_finite()).map_or(bounds.center(), to_world);
    let normal: DVec3 = triangles.iter().filter_map(|&triangle| mesh.normal(triangle)).sum();
    view.navigate(Move::LookFrom(frame.world_from_object_normals() * normal));
    view.frame_bounds(Bounds { min: center - reach, max: center + reach });
    Ok(view)
}
