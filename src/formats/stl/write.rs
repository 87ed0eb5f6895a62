use std::collections::HashSet;
use std::io::{self, Write};

use crate::formats::painted::{Painted, single_word};
use crate::mesh::TriangleId;

/// One named solid per label. Within a solid the triangles keep their order.
pub fn write(out: &mut dyn Write, model: &Painted) -> io::Result<()> {
    let mesh = model.mesh;
    let mut triangles: Vec<TriangleId> = mesh.triangle_ids().filter(|&t| model.is_finite(t)).collect();
    triangles.sort_by_key(|&triangle| model.label(triangle));
    let mut taken = HashSet::new();
    for solid in triangles.chunk_by(|&a, &b| model.label(a) == model.label(b)) {
        let label = model.label(solid[0]);
        let mut name = single_word(&model.palette.info(label).name);
        // A solver would merge solids of one name into one boundary.
        while name.is_empty() || !taken.insert(name.clone()) {
            name = format!("{name}_{label}");
        }
        writeln!(out, "solid {name}")?;
        for &triangle in solid {
            let [x, y, z] = mesh.normal(triangle).unwrap_or_default().as_vec3().to_array();
            writeln!(out, "facet normal {x} {y} {z}\n outer loop")?;
            for corner in mesh.corners(triangle) {
                writeln!(out, "  vertex {} {} {}", corner.x, corner.y, corner.z)?;
            }
            writeln!(out, " endloop\nendfacet")?;
        }
        writeln!(out, "endsolid {name}")?;
    }
    Ok(())
}
