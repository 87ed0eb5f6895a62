//! What glTF nodes and 3MF components share: measuring a hierarchy before expanding it, and placing instances.

use glam::{DMat4, DVec3};

use crate::error::Parsed;
use crate::formats::limits;
use crate::io::memory;
use crate::mesh::{Coordinates, Draft};

/// What a node expands to, with everything below it.
#[derive(Clone, Copy, Default)]
pub struct Load {
    pub triangles: u64,
    pub vertices: u64,
    pub instances: u64,
    pub depth: usize,
}

impl Load {
    pub fn plus(self, other: Self) -> Self {
        Self {
            triangles: self.triangles.saturating_add(other.triangles),
            vertices: self.vertices.saturating_add(other.vertices),
            instances: self.instances.saturating_add(other.instances),
            depth: self.depth.max(other.depth),
        }
    }

    pub fn times(self, copies: u64) -> Self {
        let [triangles, vertices, instances] =
            [self.triangles, self.vertices, self.instances].map(|n| n.saturating_mul(copies));
        Self {
            triangles,
            vertices,
            instances,
            ..self
        }
    }

    pub fn check(self) -> Parsed<Self> {
        limits::at_most(self.triangles, limits::TRIANGLES, "triangles after instancing")?;
        limits::at_most(self.vertices, limits::VERTICES, "vertices after instancing")?;
        limits::at_most(self.instances, limits::INSTANCES, "instances")?;
        Ok(self)
    }
}

/// A node or an object, which may be placed many times.
pub struct Member {
    /// Such as `node 3`, for messages.
    pub name: String,
    pub own: Load,
    pub children: Vec<usize>,
}

/// The load of every member. Each is visited once, however often it is instanced.
pub fn measure(members: &[Member]) -> Parsed<Vec<Load>> {
    let mut visits = vec![Visit::Never; members.len()];
    (0..members.len())
        .map(|index| visit(members, &mut visits, index, 1))
        .collect()
}

#[derive(Clone, Copy)]
enum Visit {
    Never,
    /// The search is below it now.
    Open,
    Done(Load),
}

fn visit(members: &[Member], visits: &mut [Visit], index: usize, depth: usize) -> Parsed<Load> {
    let member = &members[index];
    let too_deep = || {
        format!(
            "{} is nested deeper than the limit of {} levels",
            member.name,
            limits::NESTING
        )
    };
    match visits[index] {
        Visit::Done(load) => return Ok(load),
        Visit::Open => return Err(format!("{} contains itself: the hierarchy has a cycle", member.name)),
        Visit::Never if depth > limits::NESTING => return Err(too_deep()),
        Visit::Never => visits[index] = Visit::Open,
    }

    let mut load = member.own.plus(Load {
        instances: 1,
        ..Load::default()
    });
    for &child in &member.children {
        load = load.plus(visit(members, visits, child, depth + 1)?);
    }
    load.depth += 1;
    // The search itself stays shallow where the lower levels were measured first.
    if load.depth > limits::NESTING {
        return Err(too_deep());
    }
    visits[index] = Visit::Done(load);
    Ok(load)
}

/// Appends vertices under a transform, and returns the id of the first.
pub fn place_vertices(
    draft: &mut Draft,
    points: impl ExactSizeIterator<Item = DVec3>,
    model_from_local: DMat4,
) -> Parsed<u32> {
    let first = draft.positions.len() as u32;
    match &mut draft.positions {
        Coordinates::Single(placed) if model_from_local == DMat4::IDENTITY => {
            memory::reserve(placed, points.len() as u64)?;
            placed.extend(points.map(|point| point.as_vec3()));
        }
        positions => {
            let placed = positions.widened();
            memory::reserve(placed, points.len() as u64)?;
            placed.extend(points.map(|point| model_from_local.transform_point3(point)));
        }
    }
    Ok(first)
}

/// A mirrored instance has its corners swapped, so that its fronts still face out.
#[inline]
pub fn wound<T>([a, b, c]: [T; 3], mirrored: bool) -> [T; 3] {
    if mirrored { [a, c, b] } else { [a, b, c] }
}

/// Every instance copies its name, so an absurdly long one is cut.
pub fn short_name(name: &str) -> String {
    name[..name.floor_char_boundary(256)].to_owned()
}
