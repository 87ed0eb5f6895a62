//! Which objects must become one. PrusaSlicer drops each item, and each component, to the bed, and moves them apart.

use super::objects::{Object, Volume};
use crate::formats::writing::painted::Painted;
use crate::space::Bounds;

/// The components of one object become its volumes. So does everything, if any part floats or touches another.
pub fn joined<'a>(model: &Painted<'a>, objects: Vec<Object<'a>>) -> Vec<Object<'a>> {
    let mut assemblies: Vec<Object> = Vec::new();
    for object in objects {
        match (assemblies.last_mut(), object.assembly) {
            (Some(last), Some(root)) if last.assembly == Some(root) => {
                last.absorb(object);
                last.name = &model.mesh.objects.node(root).name;
            }
            _ => assemblies.push(object),
        }
    }
    // In a slicer's project, each object stands where its user has put it.
    let is_arranged = model.mesh.objects.is_slicer_project() || assemblies.iter().any(|object| object.is_switched_off);
    if is_arranged || !would_fall_apart(model, &assemblies) {
        return assemblies;
    }
    let whole = assemblies.into_iter().reduce(|mut whole, part| {
        whole.absorb(part);
        whole.name = "";
        whole
    });
    Vec::from_iter(whole)
}

fn would_fall_apart(model: &Painted, objects: &[Object]) -> bool {
    let around = |object: &Object| Bounds::around(object.vertices.iter().map(|&vertex| model.position(vertex)));
    let mut boxes: Vec<Bounds> = objects.iter().filter_map(around).collect();
    let Some(all) = boxes.iter().copied().reduce(Bounds::union) else {
        return false;
    };
    let slack = 1e-6 * all.radius();
    if boxes.iter().any(|part| part.min.z > all.min.z + slack) {
        return true;
    }
    // Along the longer side of the bed, each box meets only the few that begin before it ends.
    let axis = (all.max - all.min).truncate().max_position();
    boxes.sort_by(|a, b| a.min[axis].total_cmp(&b.min[axis]));
    boxes.iter().enumerate().any(|(place, part)| {
        let mut later = boxes[place + 1..]
            .iter()
            .take_while(|other| other.min[axis] <= part.max[axis] + slack);
        later.any(|other| other.min.cmple(part.max + slack).all() && part.min.cmple(other.max + slack).all())
    })
}

impl<'a> Object<'a> {
    fn absorb(&mut self, mut other: Self) {
        self.be_a_volume();
        other.be_a_volume();
        let first_vertex = self.vertices.len() as u32;
        let first_triangle = self.triangles.len();
        self.vertices.extend(other.vertices);
        self.triangles.extend(
            other
                .triangles
                .into_iter()
                .map(|(id, corners)| (id, corners.map(|corner| first_vertex + corner))),
        );
        let shifted = |volume: Volume<'a>| Volume {
            first: first_triangle + volume.first,
            last: first_triangle + volume.last,
            ..volume
        };
        self.volumes.extend(other.volumes.into_iter().map(shifted));
    }

    fn be_a_volume(&mut self) {
        if self.volumes.is_empty() {
            self.volumes.push(Volume {
                first: 0,
                last: self.triangles.len() - 1,
                name: self.name,
                filament: None,
            });
        }
    }
}
