//! What an exhibit does to the scene, beside its place in the panel.

use glam::DVec3;

use crate::Result;
use crate::app::open_model::document::Document;
use crate::course::drawing::{Ink, Kind, Stroke};
use crate::course::stack;
use crate::editor::{Command, ObjectAction, Objects};
use crate::error::require;
use crate::labels::TriangleId;

const MOST_NODES: usize = 26;

/// The triangle's corners by their numbers, with an arrow from each to the next, and the normal that this order gives.
pub fn winding(document: &Document, triangle: TriangleId) -> Result<Vec<Stroke>> {
    let mesh = document.editor().mesh();
    require!(
        triangle.index() < mesh.triangle_count(),
        "there is no triangle {triangle}"
    );
    let world_from_object = document.editor().view().frame().world_from_object;
    let corners = mesh
        .corners(triangle)
        .map(|corner| world_from_object.transform_point3(corner));
    let center = corners.iter().sum::<DVec3>() / 3.0;
    let [a, b, c] = corners;
    let normal = (b - a).cross(c - a).normalize_or_zero() * 0.6 * mesh.bounds().radius();
    let mut strokes = vec![
        Stroke::new(Kind::Face, corners, Ink::Plain, ""),
        Stroke::new(Kind::Arrow, [center, center + normal], Ink::Plain, "n"),
    ];
    for (place, vertex) in mesh.vertices(triangle).into_iter().enumerate() {
        let ends = [place, (place + 1) % 3].map(|end| corners[end].lerp(center, 0.2));
        strokes.push(Stroke::new(Kind::Arrow, ends, Ink::Plain, ""));
        strokes.push(Stroke::new(
            Kind::Dot,
            [corners[place]],
            Ink::Yellow,
            &vertex.to_string(),
        ));
    }
    Ok(strokes)
}

/// Hides the nodes that the program has not drawn yet, and returns the axes of the matrix on top of the stack.
pub fn stack_after(document: &mut Document, line: usize) -> Result<Vec<Stroke>> {
    let nodes = document.editor().mesh().objects.nodes.clone();
    require!(
        (1..=MOST_NODES).contains(&nodes.len()),
        "a stack needs a model with 1 to {MOST_NODES} nodes, such as a chain"
    );
    let program = stack::program(&nodes);
    let line = &program[line.min(program.len() - 1)];
    document.apply_now(Command::ShowAll)?;
    for node in &nodes[line.drawn_count..] {
        document.apply_now(Command::OnObjects(ObjectAction::Hide, Objects::named(&node.name)))?;
    }
    let top = document.editor().view().frame().world_from_object * line.top(&nodes);
    let axis = |(axis, name): (usize, &str)| {
        Stroke::new(
            Kind::Arrow,
            [DVec3::ZERO, DVec3::AXES[axis]].map(|end| top.transform_point3(end)),
            Ink::AXES[axis],
            name,
        )
    };
    Ok(["x", "y"].into_iter().enumerate().map(axis).collect())
}
