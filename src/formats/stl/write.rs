use std::collections::HashMap;
use std::io::{self, Write};

use glam::DVec3;

use crate::formats::Format;
use crate::formats::writing::painted::{Painted, solver_word};
use crate::labels::{Label, TriangleId};

/// OpenFOAM's reader fails on any other byte than ASCII.
pub fn solid_name(name: &str) -> String {
    solver_word(deunicode::deunicode_with_tofu(name, "_").trim())
}

/// One named solid per label, after those of an STL's own unpainted triangles. A label that is named like one of
/// those joins it. Within a solid the triangles keep their order.
pub fn write(out: &mut dyn Write, model: &Painted) -> io::Result<()> {
    let mesh = model.mesh;
    let label_words = model.label_words(solid_name);
    let mut triangles: Vec<TriangleId> = model.printed_triangles().filter(|&t| model.is_finite(t)).collect();
    triangles.sort_by_key(|&triangle| model.label(triangle));
    let is_from_stl = Format::of_mesh(mesh) == Some(Format::Stl);
    let own_solid = |triangle: TriangleId| {
        if is_from_stl && model.label(triangle) == Label::NONE {
            mesh.object_of(triangle)
        } else {
            None
        }
    };

    let mut solids: Vec<(String, Vec<TriangleId>)> = Vec::new();
    let mut place_of = HashMap::new();
    for run in triangles.chunk_by(|&a, &b| model.label(a) == model.label(b) && own_solid(a) == own_solid(b)) {
        let name = own_solid(run[0]).map_or_else(|| label_words[&model.label(run[0])].clone(), solid_name);
        let place = *place_of.entry(name.clone()).or_insert(solids.len());
        if place == solids.len() {
            solids.push((name, Vec::new()));
        }
        solids[place].1.extend(run);
    }
    for (name, triangles) in solids {
        writeln!(out, "solid {name}")?;
        for triangle in triangles {
            let normal = model.placement.rotation * mesh.normal(triangle).unwrap_or_default();
            write_facet(
                out,
                normal.as_vec3().to_array(),
                mesh.vertices(triangle).map(|vertex| model.position(vertex)),
            )?;
        }
        writeln!(out, "endsolid {name}")?;
    }
    Ok(())
}

pub fn write_facet(out: &mut dyn Write, [x, y, z]: [f32; 3], corners: [DVec3; 3]) -> io::Result<()> {
    writeln!(out, "facet normal {x} {y} {z}\n outer loop")?;
    for corner in corners {
        writeln!(out, "  vertex {} {} {}", corner.x, corner.y, corner.z)?;
    }
    writeln!(out, " endloop\nendfacet")
}
