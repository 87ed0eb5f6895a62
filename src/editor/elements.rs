//! Looking up a triangle, a face or a vertex by its id, or the next patch that is unpainted.

use glam::DVec3;

use super::command::Element;
use super::plan::Plan;
use super::state::{Editor, check_id};
use crate::labels::TriangleId;
use crate::mesh::Mesh;
use crate::paint::Appearance;
use crate::select::Round;
use crate::space::{Bounds, Move, View};
use crate::{Error, Result, select};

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
                Ok(mesh
                    .triangle_ids()
                    .filter(|&triangle| mesh.vertices(triangle).contains(&id))
                    .collect())
            }
        }
    }
}

pub fn view_of(editor: &Editor, element: Element) -> Result<View> {
    let mesh = editor.mesh();
    let triangles = element.triangles(mesh)?;
    let vertex = if let Element::Vertex(id) = element {
        Some(mesh.position(id))
    } else {
        None
    };
    let normal = triangles.iter().filter_map(|&triangle| mesh.normal(triangle)).sum();
    close_up(editor, &triangles, vertex, normal)
}

pub fn go_to_unpainted(editor: &Editor) -> Result<Plan> {
    let is_unpainted = |triangle| (editor.paint().appearance(triangle) == Appearance::Unpainted).then_some(());
    go_to_next(
        editor,
        Round::Unpainted,
        select::regions_by(editor.mesh(), is_unpainted),
    )
}

pub fn go_to_island(editor: &Editor) -> Result<Plan> {
    let mut islands = select::lesser_regions(editor.mesh(), editor.paint().labelling());
    islands.retain(|island| editor.paint().appearance(island.triangles[0]) != Appearance::Hidden);
    go_to_next(editor, Round::Islands, islands)
}

pub fn go_to_next<K>(editor: &Editor, round: Round, regions: Vec<select::Region<K>>) -> Result<Plan> {
    let mesh = editor.mesh();
    let Some(patch) = select::next_patch(round, regions, editor.visited_patch()) else {
        return Ok(Plan::NoPatchLeft(round));
    };
    let normal = if mesh.is_cloud() {
        DVec3::ZERO
    } else {
        front_of(mesh, &patch.triangles)
    };
    Ok(Plan::VisitPatch(
        Box::new(close_up(editor, &patch.triangles, None, normal)?),
        patch,
    ))
}

/// Zero for a patch that wraps round the model. That has no front, and is looked at from where the camera is.
fn front_of(mesh: &Mesh, triangles: &[TriangleId]) -> DVec3 {
    const LEAST_FLATNESS: f64 = 0.2;
    let mut normal = DVec3::ZERO;
    let mut area = 0.0;
    for &triangle in triangles {
        normal += mesh.normal(triangle).unwrap_or_default() * mesh.triangle_area(triangle);
        area += mesh.triangle_area(triangle);
    }
    if normal.length() > LEAST_FLATNESS * area {
        normal
    } else {
        DVec3::ZERO
    }
}

/// Frames elements with some of their surroundings, from the side that `normal` points to.
fn close_up(editor: &Editor, triangles: &[TriangleId], vertex: Option<DVec3>, normal: DVec3) -> Result<View> {
    let mesh = editor.mesh();
    let mut view = editor.view().clone();
    let frame = view.frame();
    let to_world = |point: DVec3| frame.world_from_object.transform_point3(point);

    let points = triangles
        .iter()
        .flat_map(|&element| {
            if mesh.is_cloud() {
                [mesh.position(element.0); 3]
            } else {
                mesh.corners(element)
            }
        })
        .chain(vertex);
    let Some(bounds) = Bounds::around(points.map(to_world)) else {
        return Err(Error::Failed(
            "that element has no position: it is empty, or its coordinates are NaN".into(),
        ));
    };
    let whole = view.world_bounds().radius();
    let reach = if bounds.min == bounds.max {
        0.02 * whole
    } else {
        (4.0 * bounds.radius()).min(0.6 * whole)
    };
    let center = vertex
        .filter(|point| point.is_finite())
        .map_or(bounds.center(), to_world);
    view.navigate(Move::LookFrom(frame.world_from_object_normals() * normal));
    view.frame_bounds(Bounds {
        min: center - reach,
        max: center + reach,
    });
    Ok(view)
}
