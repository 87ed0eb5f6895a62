//! GLB with a primitive for each run of triangles that look alike, so that triangles keep their order.

mod builder;
mod geometry;
mod materials;
mod rounding;

use std::io::{self, Write};

use glam::DVec3;
use serde_json::{Value, json};

use super::labels::GENERATOR;
use super::{BINARY_CHUNK, JSON_CHUNK};
use crate::error::Parsed;
use crate::formats::syntax::palette_notes;
use crate::formats::writing::painted::Painted;
use crate::mesh::ObjectRun;
use builder::Builder;
use geometry::MeshWriter;
use materials::Materials;

pub struct Glb {
    json: Vec<u8>,
    binary: Vec<u8>,
    pub left_out: Vec<String>,
}

impl Glb {
    /// `is_cut` says that pieces have become triangles, which may be smaller than single precision can tell.
    pub fn new(model: &Painted, is_cut: bool) -> Parsed<Self> {
        let mesh = model.mesh;
        let mut builder = Builder::default();
        let palette = palette_notes::to_lines(model.palette, None);
        builder.set(
            "asset",
            json!({"version": "2.0", "generator": GENERATOR, "extras": {"facepaint": palette}}),
        );
        builder.set("scene", json!(0));
        let mut materials = Materials::new(model);
        let writer = MeshWriter::new(model, &materials, is_cut);
        let mut tree = NodeTree {
            shift: writer.shift,
            ..NodeTree::default()
        };

        let runs: Vec<ObjectRun> = mesh.objects.runs().collect();
        if mesh.objects.has_nodes() && runs.len() > 1 {
            for run in runs.iter().filter(|run| !run.is_helper) {
                let written = writer.write_object(run.triangles.clone(), &mut builder, &mut materials)?;
                tree.add(model, Some(run), written, &mut builder);
            }
            let written = writer.write_lines_and_points(&mut builder, &mut materials)?;
            tree.add(model, None, written, &mut builder);
        } else {
            let written = writer.write_all(&mut builder, &mut materials)?;
            let only_run = if let [only] = &runs[..] { Some(only) } else { None };
            tree.add(model, only_run, written, &mut builder);
        }
        if tree.roots.is_empty() {
            return Err("nothing of the model is shown, so there is nothing to write".into());
        }
        builder.push("scenes", json!({"nodes": tree.roots}));
        let left_out = materials.finish(&mut builder);
        let (json, binary) = builder.finish();
        Ok(Self { json, binary, left_out })
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let total = u32::try_from(28 + self.json.len() + self.binary.len())
            .map_err(|_| io::Error::other("GLB holds 4 GB at most"))?;
        out.write_all([*b"glTF", 2u32.to_le_bytes(), total.to_le_bytes()].as_flattened())?;
        for (kind, content) in [(JSON_CHUNK, &self.json), (BINARY_CHUNK, &self.binary)] {
            out.write_all([(content.len() as u32).to_le_bytes(), *kind].as_flattened())?;
            out.write_all(content)?;
        }
        Ok(())
    }
}

/// The model's nodes by name. Their transforms are in the coordinates already.
#[derive(Default)]
struct NodeTree {
    /// From the root down to the last mesh: each of the model's nodes, and the one written for it.
    open: Vec<(u32, usize)>,
    roots: Vec<usize>,
    shift: DVec3,
}

impl NodeTree {
    /// Objects come depth first, and a reader will meet them in that order again.
    fn add(&mut self, model: &Painted, run: Option<&ObjectRun>, mesh: Option<usize>, builder: &mut Builder) {
        let Some(mesh) = mesh else { return };
        let mut above = model.mesh.objects.node_chain(run.and_then(|run| run.part));
        let own = above.pop();
        let shared = self
            .open
            .iter()
            .zip(&above)
            .take_while(|((open, _), node)| open == *node)
            .count();
        self.open.truncate(shared);
        for &node in &above[shared..] {
            let written = self.push(json!({"name": model.mesh.objects.node(node).name}), builder);
            self.open.push((node, written));
        }
        let mut leaf = json!({"mesh": mesh});
        if let Some(name) = run.map(|run| run.name).filter(|name| !name.is_empty()) {
            leaf["name"] = name.into();
        }
        let written = self.push(leaf, builder);
        self.open.extend(own.map(|node| (node, written)));
    }

    fn push(&mut self, mut node: Value, builder: &mut Builder) -> usize {
        let Some(&(_, parent)) = self.open.last() else {
            if self.shift != DVec3::ZERO {
                node["translation"] = json!(self.shift.to_array());
            }
            self.roots.push(builder.push("nodes", node));
            return self.roots[self.roots.len() - 1];
        };
        let child = builder.push("nodes", node);
        builder.add_child(parent, child);
        child
    }
}
