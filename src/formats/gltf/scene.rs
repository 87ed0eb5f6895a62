//! Walking the node hierarchy, and placing each mesh where its nodes and skins put it.

use std::collections::HashMap;

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4, Mat4, Vec2, Vec3, Vec4};

use super::buffers::Buffers;
use super::document::{self, Document, item};
use super::primitive::{self, Decoded, Elements, Vertices};
use crate::error::Parsed;
use crate::formats::progress::Progress;
use crate::formats::reading::hierarchy::{self, Load, Member, place_vertices, wound};
use crate::io::memory;
use crate::labels::Rgba;
use crate::mesh::{Attribute, Coordinates, Draft, Node, Primitive};

/// Returns the labels that primitives list for their triangles, as far as the last that does.
pub fn flatten(buffers: &Buffers, draft: &mut Draft, progress: &Progress) -> Parsed<Vec<u32>> {
    let document = buffers.document;
    // A file of meshes and no nodes is a library of parts: show them all.
    let bare = (0..document.meshes.len()).map(|mesh| document::Node {
        mesh: Some(mesh),
        ..Default::default()
    });
    let bare: Vec<document::Node> = if document.nodes.is_empty() {
        bare.collect()
    } else {
        Vec::new()
    };
    let nodes = if bare.is_empty() { &document.nodes } else { &bare };
    let loads = hierarchy::measure(&graph(buffers, nodes)?)?;
    let mut parents = vec![None; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        for &child in &node.children {
            parents[child] = Some(index);
        }
    }
    let roots = roots(document, &parents)?;
    let total = roots
        .iter()
        .try_fold(Load::default(), |total, &root| {
            item(&loads, root, "node").map(|load| total.plus(*load))
        })?
        .check()?;
    progress.begin(total.vertices);

    let mut walk = Walk {
        buffers,
        nodes,
        parents,
        draft,
        progress,
        total,
        meshes: HashMap::new(),
        extras: Extras::default(),
    };
    roots
        .into_iter()
        .try_for_each(|root| walk.visit(root, None, DMat4::IDENTITY, true))?;
    let Extras {
        normals,
        uvs,
        mut colors,
        labels,
    } = walk.extras;
    if !colors.is_empty() {
        colors.resize(draft.positions.len(), [255; 4]);
    }
    draft.normals = Attribute::per_vertex(normals);
    draft.uvs = Attribute::per_vertex(uvs);
    draft.colors = Attribute::per_vertex(colors);
    Ok(labels)
}

fn graph(buffers: &Buffers, nodes: &[document::Node]) -> Parsed<Vec<Member>> {
    let meshes: Vec<Parsed<Load>> = buffers
        .document
        .meshes
        .iter()
        .map(|mesh| primitive::measure(buffers, mesh))
        .collect();
    let describe = |(index, node): (usize, &document::Node)| {
        node.children
            .iter()
            .try_for_each(|&child| item(nodes, child, "node").map(drop))?;
        let mut own = node
            .mesh
            .map_or(Ok(Load::default()), |mesh| item(&meshes, mesh, "mesh")?.clone())?;
        if let Some(instancing) = &node.extensions.instancing {
            let counts = instancing
                .attributes
                .values()
                .map(|&accessor| buffers.accessor(accessor).map(|a| a.count as u64));
            own =
                Load { instances: 1, ..own }.times(counts.collect::<Parsed<Vec<_>>>()?.into_iter().max().unwrap_or(1));
        }
        Ok(Member {
            name: format!("node {index}"),
            own,
            children: node.children.clone(),
        })
    };
    nodes.iter().enumerate().map(describe).collect()
}

fn roots(document: &Document, parents: &[Option<usize>]) -> Parsed<Vec<usize>> {
    let default = document.scene.and_then(|scene| document.scenes.get(scene));
    match default
        .into_iter()
        .chain(&document.scenes)
        .find(|scene| !scene.nodes.is_empty())
    {
        Some(scene) if !document.nodes.is_empty() => Ok(scene.nodes.clone()),
        _ => Ok((0..parents.len()).filter(|&node| parents[node].is_none()).collect()),
    }
}

fn compose(translation: Option<DVec3>, rotation: Option<DVec4>, scale: Option<DVec3>) -> DMat4 {
    let rotation = rotation
        .and_then(DVec4::try_normalize)
        .map_or(DQuat::IDENTITY, DQuat::from_vec4);
    DMat4::from_scale_rotation_translation(scale.unwrap_or(DVec3::ONE), rotation, translation.unwrap_or_default())
}

fn parent_from_node(node: &document::Node) -> DMat4 {
    let from_parts = || {
        compose(
            node.translation.map(DVec3::from),
            node.rotation.map(DVec4::from),
            node.scale.map(DVec3::from),
        )
    };
    node.matrix.as_ref().map_or_else(from_parts, DMat4::from_cols_array)
}

/// Per-vertex values, as far as the last vertex that has one.
#[derive(Default)]
struct Extras {
    normals: Vec<Vec3>,
    uvs: Vec<Vec2>,
    colors: Vec<Rgba>,
    /// These are per triangle.
    labels: Vec<u32>,
}

struct Walk<'a> {
    buffers: &'a Buffers<'a>,
    nodes: &'a [document::Node],
    parents: Vec<Option<usize>>,
    draft: &'a mut Draft,
    progress: &'a Progress,
    total: Load,
    meshes: HashMap<usize, Decoded>,
    extras: Extras,
}

impl Walk<'_> {
    fn add_node(&mut self, name: String, parent: Option<u32>, parent_from_node: DMat4) -> Option<u32> {
        self.draft.nodes.push(Node {
            name,
            parent,
            parent_from_node,
        });
        Some(self.draft.nodes.len() as u32 - 1)
    }

    fn visit(
        &mut self,
        index: usize,
        parent: Option<u32>,
        model_from_parent: DMat4,
        is_parent_visible: bool,
    ) -> Parsed<()> {
        let node = &self.nodes[index];
        let name = node
            .name
            .as_deref()
            .map_or_else(|| format!("node {index}"), hierarchy::short_name);
        let placed = self.add_node(name, parent, parent_from_node(node));
        let model_from_node = model_from_parent * parent_from_node(node);
        let is_visible = is_parent_visible && node.extensions.visibility.visible != Some(false);
        if let Some(mesh) = node.mesh {
            let parts = self.draft.parts.len();
            let lines = self.draft.lines.len();
            let points = self.draft.points.len();
            self.place_mesh(node, mesh, placed, model_from_node)
                .map_err(|cause| format!("mesh {mesh}: {cause}"))?;
            if !is_visible {
                // Triangles keep their ids. Lines and points have none.
                for part in &mut self.draft.parts[parts..] {
                    part.is_helper = true;
                }
                self.draft.lines.truncate(lines);
                self.draft.points.truncate(points);
            }
        }
        node.children
            .iter()
            .try_for_each(|&child| self.visit(child, placed, model_from_node, is_visible))
    }

    fn place_mesh(
        &mut self,
        node: &document::Node,
        index: usize,
        placed: Option<u32>,
        model_from_node: DMat4,
    ) -> Parsed<()> {
        let mesh = &self.buffers.document.meshes[index];
        // A node with morph weights of its own has another shape.
        let known = self.meshes.remove(&index);
        let shared = if node.weights.is_none() { known } else { None };
        let weights = node.weights.as_ref().unwrap_or(&mesh.weights);
        let mut decoded = shared.map_or_else(|| primitive::decode(self.buffers, mesh, weights), Ok)?;
        let joints = node
            .skin
            .map_or(Ok(Vec::new()), |skin| self.model_from_bind_pose(skin))?;
        let name = hierarchy::short_name(node.name.as_ref().or(mesh.name.as_ref()).map_or("", String::as_str));
        let is_skinned = !joints.is_empty() && decoded.vertices.iter().any(|vertices| !vertices.influences.is_empty());
        match self.instances(node)? {
            None => {
                self.draft
                    .begin_part(self.draft.triangles.len(), name, if is_skinned { None } else { placed });
                if !self.adopt_whole(&mut decoded, model_from_node, is_skinned) {
                    self.place(&decoded, model_from_node, &joints)?;
                }
            }
            Some(instances) => {
                for (copy, node_from_instance) in instances.into_iter().enumerate() {
                    let placed = self.add_node(format!("instance {copy}"), placed, node_from_instance);
                    self.draft.begin_part(self.draft.triangles.len(), name.clone(), placed);
                    self.place(&decoded, model_from_node * node_from_instance, &[])?;
                }
            }
        }
        if node.weights.is_none() && !decoded.vertices.is_empty() {
            self.meshes.insert(index, decoded);
        }
        self.progress.reach(self.draft.positions.len())
    }

    /// A scan is one untransformed primitive, whose arrays can be taken instead of copied.
    fn adopt_whole(&mut self, decoded: &mut Decoded, model_from_mesh: DMat4, is_skinned: bool) -> bool {
        let ([vertices], [drawing]) = (decoded.vertices.as_mut_slice(), decoded.drawings.as_mut_slice()) else {
            return false;
        };
        let Elements::Triangles(triangles) = &mut drawing.elements else {
            return false;
        };
        let is_everything = self.draft.positions.len() == 0 && vertices.positions.len() as u64 == self.total.vertices;
        if !is_everything || model_from_mesh != DMat4::IDENTITY || is_skinned {
            return false;
        }
        let Vertices {
            positions,
            normals,
            uvs,
            colors,
            ..
        } = std::mem::take(vertices);
        self.draft.positions = Coordinates::Single(positions);
        self.draft.triangles = std::mem::take(triangles);
        self.draft.material_runs.switch(0, drawing.material);
        self.extras = Extras {
            normals,
            uvs,
            colors,
            labels: std::mem::take(&mut drawing.labels),
        };
        *decoded = Decoded::default();
        true
    }

    fn instances(&self, node: &document::Node) -> Parsed<Option<Vec<DMat4>>> {
        let Some(instancing) = &node.extensions.instancing else {
            return Ok(None);
        };
        let read = |name: &str| {
            instancing
                .attributes
                .get(name)
                .map_or(Ok(Vec::new()), |&index| self.buffers.floats::<4>(index))
        };
        let shifts = read("TRANSLATION")?;
        let turns = read("ROTATION")?;
        let scales = read("SCALE")?;
        let instance = |copy: usize| {
            let [shift, turn, scale] =
                [&shifts, &turns, &scales].map(|list| list.get(copy).map(|&v| Vec4::from(v).as_dvec4()));
            compose(shift.map(DVec4::truncate), turn, scale.map(DVec4::truncate))
        };
        Ok(Some(
            (0..shifts.len().max(turns.len()).max(scales.len()))
                .map(instance)
                .collect(),
        ))
    }

    fn model_from_bind_pose(&self, skin: usize) -> Parsed<Vec<DMat4>> {
        let skin = item(&self.buffers.document.skins, skin, "skin")?;
        let joint_from_bind = skin
            .inverse_bind_matrices
            .map_or(Ok(Vec::new()), |index| self.buffers.floats::<16>(index))?;
        let matrix = |(place, &joint): (usize, &usize)| {
            item(self.nodes, joint, "node")?;
            let bind = joint_from_bind
                .get(place)
                .map_or(DMat4::IDENTITY, |columns| Mat4::from_cols_array(columns).as_dmat4());
            let ancestors = std::iter::successors(Some(joint), |&node| self.parents[node]);
            Ok(ancestors.fold(bind, |below, node| parent_from_node(&self.nodes[node]) * below))
        };
        skin.joints.iter().enumerate().map(matrix).collect()
    }

    fn place(&mut self, decoded: &Decoded, model_from_mesh: DMat4, joints: &[DMat4]) -> Parsed<()> {
        let placements = decoded
            .vertices
            .iter()
            .map(|vertices| self.place_vertices(vertices, model_from_mesh, joints));
        let placements = placements.collect::<Parsed<Vec<_>>>()?;
        for drawing in &decoded.drawings {
            let draft = &mut *self.draft;
            let (first, mirrored) = placements[drawing.vertices];
            let material = drawing.material;
            match &drawing.elements {
                Elements::Points(points) => {
                    memory::reserve(&mut draft.points, points.len() as u64)?;
                    draft.points.extend(points.iter().map(|point| Primitive {
                        vertices: [first + point],
                        material,
                    }));
                }
                Elements::Lines(lines) => {
                    memory::reserve(&mut draft.lines, lines.len() as u64)?;
                    draft.lines.extend(lines.iter().map(|line| Primitive {
                        vertices: line.map(|end| first + end),
                        material,
                    }));
                }
                Elements::Triangles(triangles) => {
                    draft.material_runs.switch(draft.triangles.len(), material);
                    let labels = drawing.labels.get(..triangles.len()).unwrap_or_default();
                    extend_from(&mut self.extras.labels, draft.triangles.len() as u32, 0, labels)?;
                    memory::reserve(&mut draft.triangles, triangles.len() as u64)?;
                    draft.triangles.extend(
                        triangles
                            .iter()
                            .map(|corners| wound(corners.map(|corner| first + corner), mirrored)),
                    );
                }
            }
        }
        Ok(())
    }

    /// Returns the id of the first, and whether they are mirrored.
    fn place_vertices(&mut self, vertices: &Vertices, model_from_mesh: DMat4, joints: &[DMat4]) -> Parsed<(u32, bool)> {
        let normal_matrix = |matrix: DMat4| DMat3::from_mat4(matrix).inverse().transpose();
        let turned = |by: DMat3, normal: &Vec3| (by * normal.as_dvec3()).normalize_or_zero().as_vec3();
        let points = vertices.positions.iter().map(|point| point.as_dvec3());
        let (first, normals, mirrored): (u32, Vec<Vec3>, bool) = if joints.is_empty() || vertices.influences.is_empty()
        {
            let by = normal_matrix(model_from_mesh);
            let normals = vertices.normals.iter().map(|normal| turned(by, normal)).collect();
            (
                place_vertices(self.draft, points, model_from_mesh)?,
                normals,
                model_from_mesh.determinant() < 0.0,
            )
        } else {
            // A skin places its vertices by the joints alone; the mesh's own node does not apply.
            let skin = |vertex: usize| blend(vertices, vertex, joints).unwrap_or(model_from_mesh);
            self.draft.positions.widened();
            let posed = points
                .enumerate()
                .map(|(vertex, point)| skin(vertex).transform_point3(point));
            let normals = vertices
                .normals
                .iter()
                .enumerate()
                .map(|(vertex, normal)| turned(normal_matrix(skin(vertex)), normal));
            (
                place_vertices(self.draft, posed, DMat4::IDENTITY)?,
                normals.collect(),
                skin(0).determinant() < 0.0,
            )
        };
        extend_from(&mut self.extras.normals, first, Vec3::ZERO, &normals)?;
        extend_from(&mut self.extras.uvs, first, Vec2::ZERO, &vertices.uvs)?;
        extend_from(&mut self.extras.colors, first, [255; 4], &vertices.colors)?;
        Ok((first, mirrored))
    }
}

fn blend(vertices: &Vertices, vertex: usize, joints: &[DMat4]) -> Option<DMat4> {
    let pairs = vertices
        .influences
        .iter()
        .flat_map(|[ids, weights]| ids[vertex].into_iter().zip(weights[vertex]));
    let known = pairs.filter_map(|(id, weight)| Some((*joints.get(id as usize)?, f64::from(weight))));
    let (sum, total) = known.fold((DMat4::ZERO, 0.0), |(sum, total), (joint, weight)| {
        (sum + joint * weight, total + weight)
    });
    (total > 0.0).then(|| sum / total)
}

fn extend_from<T: Copy>(list: &mut Vec<T>, first: u32, filler: T, values: &[T]) -> Parsed<()> {
    if !values.is_empty() {
        memory::reserve(list, (first as usize + values.len() - list.len()) as u64)?;
        list.resize(first as usize, filler);
        list.extend_from_slice(values);
    }
    Ok(())
}
