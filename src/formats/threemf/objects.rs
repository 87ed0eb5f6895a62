//! A model as 3MF objects, each closed by its own indices if it is closed at all.

use std::collections::HashMap;
use std::ops::Range;

use super::rewinding::is_inside_out;
use crate::formats::Format;
use crate::formats::writing::painted::Painted;
use crate::labels::TriangleId;
use crate::mesh::{DisjointSets, Mesh, ObjectRun};

/// One part of an object, as PrusaSlicer has it: a range of its triangles.
pub struct Volume<'a> {
    pub first: usize,
    pub last: usize,
    pub name: &'a str,
    pub filament: Option<u16>,
}

#[derive(Default)]
pub struct Object<'a> {
    pub name: &'a str,
    /// Objects with the same number are placed together.
    pub assembly: Option<u32>,
    pub is_switched_off: bool,
    /// The model's vertex behind each written one.
    pub vertices: Vec<u32>,
    pub triangles: Vec<(TriangleId, [u32; 3])>,
    pub volumes: Vec<Volume<'a>>,
    /// For each triangle, whether its last two corners are swapped. Empty if none are.
    pub is_turned: Vec<bool>,
}

pub struct Objects<'a> {
    pub list: Vec<Object<'a>>,
    /// Some had to become one, because they share edges.
    pub has_lost_names: bool,
}

impl<'a> Objects<'a> {
    /// Leaves out helpers, and the triangles without three corners, which 3MF forbids.
    pub fn of(model: &Painted<'a>) -> Self {
        let mesh = model.mesh;
        // A program that builds a mesh from arrays has chosen its indices itself.
        let joined = if Format::of_mesh(mesh).is_none() {
            (0..mesh.vertex_count() as u32).collect()
        } else {
            mesh.adjacency.joined_along_edges()
        };
        let runs: Vec<ObjectRun> = mesh.objects.runs().filter(|run| !run.is_helper).collect();
        let mut objects = Self {
            list: Vec::new(),
            has_lost_names: false,
        };
        let mut place_of_group = HashMap::new();
        for (run, group) in runs.iter().zip(groups(mesh, &runs, &joined)) {
            let root = mesh.objects.node_chain(run.part).first().copied();
            let name = match root {
                // In a slicer's project, the run is a volume of the object at its root.
                Some(root) if run.filament.is_some() => &mesh.objects.node(root).name,
                _ => run.name,
            };
            let place = *place_of_group.entry(group).or_insert_with(|| {
                objects.list.push(Object {
                    name,
                    is_switched_off: run.is_switched_off,
                    assembly: if Format::of_mesh(mesh) == Some(Format::ThreeMf) {
                        root
                    } else {
                        None
                    },
                    ..Object::default()
                });
                objects.list.len() - 1
            });
            let object = &mut objects.list[place];
            if object.name != name {
                objects.has_lost_names = true;
                object.name = "";
            }
            let first = object.triangles.len();
            let usable = run.ids().filter(|&triangle| mesh.geometry.has_three_corners(triangle));
            object
                .triangles
                .extend(usable.map(|t| (t, mesh.vertices(t).map(|vertex| joined[vertex as usize]))));
            if object.triangles.len() > first && run.filament.is_some() {
                object.volumes.push(Volume {
                    first,
                    last: object.triangles.len() - 1,
                    name: run.name,
                    filament: run.filament,
                });
            }
        }
        objects.list.retain(|object| !object.triangles.is_empty());
        let is_whole_model = objects.list.len() == 1 && model.printed_triangles().count() == mesh.triangle_count();
        let mut written_as = vec![0; joined.len()];
        for object in &mut objects.list {
            object.number_vertices(is_whole_model.then_some(&joined), &mut written_as);
        }
        objects
    }
}

/// For each run, the first run of its object. The patches of one solid are one object, or none would be closed.
fn groups(mesh: &Mesh, runs: &[ObjectRun], joined: &[u32]) -> Vec<u32> {
    let mut groups = DisjointSets::new(runs.len());
    let mut first_with_key = HashMap::new();
    let mut first_at_vertex = vec![u32::MAX; joined.len()];
    for (place, run) in (0..).zip(runs) {
        let chain = mesh.objects.node_chain(run.part);
        let key = if run.filament.is_some() {
            ("", chain.first().copied())
        } else {
            (run.name, chain.last().copied())
        };
        groups.join(place, *first_with_key.entry(key).or_insert(place));
        for vertex in run
            .ids()
            .filter(|&t| mesh.geometry.has_three_corners(t))
            .flat_map(|t| mesh.vertices(t))
        {
            let first = &mut first_at_vertex[joined[vertex as usize] as usize];
            *first = place.min(*first);
            if *first != place {
                groups.join(*first, place);
            }
        }
    }
    groups.into_roots()
}

impl Object<'_> {
    /// Turns each volume that has finer paint and is inside out. Returns how many triangles that is.
    pub fn turn_outwards(&mut self, model: &Painted) -> usize {
        let mut ranges: Vec<Range<usize>> = self
            .volumes
            .iter()
            .map(|volume| volume.first..volume.last + 1)
            .collect();
        if ranges.is_empty() {
            ranges.push(0..self.triangles.len());
        }
        let mut count = 0;
        for range in ranges {
            let triangles = &mut self.triangles[range.clone()];
            let has_pieces = triangles.iter().any(|(id, _)| model.labelling.split.contains_key(id));
            if has_pieces
                && is_inside_out(triangles.iter().map(|(_, corners)| *corners), |vertex| {
                    model.position(self.vertices[vertex as usize])
                })
            {
                triangles.iter_mut().for_each(|(_, corners)| corners.swap(1, 2));
                count += range.len();
                self.is_turned.resize(self.triangles.len(), false);
                self.is_turned[range].fill(true);
            }
        }
        count
    }
    /// In the model's order. An object that is the whole model keeps unused vertices too, so that no id shifts.
    fn number_vertices(&mut self, all_joined: Option<&Vec<u32>>, written_as: &mut [u32]) {
        self.vertices = match all_joined {
            Some(joined) => joined.clone(),
            None => self.triangles.iter().flat_map(|(_, corners)| *corners).collect(),
        };
        self.vertices.sort_unstable();
        self.vertices.dedup();
        for (place, &vertex) in (0..).zip(&self.vertices) {
            written_as[vertex as usize] = place;
        }
        for (_, corners) in &mut self.triangles {
            *corners = corners.map(|vertex| written_as[vertex as usize]);
        }
    }
}
