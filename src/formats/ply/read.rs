//! From a PLY's rows to a draft.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::header::{Element, Encoding, Header, Role, class_in, texture_in};
use super::names;
use super::points::{plain_points, splat_colors};
use super::properties::Columns;
use super::rows::{ElementVisitor, Rows, Triple, scan, strip_triangles};
use super::values::Values;
use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::progress::Progress;
use crate::formats::reading::own_labels::{self, OwnColors};
use crate::formats::reading::resources::Resources;
use crate::formats::syntax::palette_notes;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::text::whole;
use crate::io::memory;
use crate::labels::{Color, Domain, Rgba};
use crate::mesh::{Attribute, Coordinates, Draft, Indexing, Material, Polygons, Primitive, Texture};

/// Three floats.
const PLAIN_VERTEX_BYTES: usize = 12;
/// A byte 3, and three 32-bit indices.
const PLAIN_TRIANGLE_BYTES: usize = 13;

pub fn read(bytes: &[u8], resources: &mut Resources, progress: &Progress) -> Parsed<Draft> {
    let header = Header::parse(bytes)?;
    header.check_counts(bytes.len())?;
    let vertices = header.elements.iter().find(|element| element.role == Role::Vertices);
    let notes = palette_notes::from_lines(header.decoded_comments(resources));
    let mut content = Content {
        label_name: notes.property.unwrap_or_else(|| "label".into()),
        vertex_count: vertices.map_or(0, |element| element.count),
        is_text: header.encoding == Encoding::Text,
        is_cloud: !header
            .elements
            .iter()
            .any(|element| element.is_faces() || element.role == Role::Edges),
        ..Content::default()
    };
    let surplus = scan(bytes, &header, header.elements.len(), &mut content, progress)?;
    content.draft.file.warnings.extend(surplus);
    Ok(content.finish(&header, resources))
}

#[derive(Default)]
struct Content {
    draft: Draft,
    label_name: String,
    is_text: bool,
    is_cloud: bool,
    vertex_count: u32,
    faces: Polygons,
    vertex_colors: Vec<Rgba>,
    face_colors: Vec<Rgba>,
    corner_uvs: Vec<Vec2>,
}

impl ElementVisitor for Content {
    fn visit(&mut self, rows: &mut Rows<impl Values>) -> Parsed<()> {
        let Element { name, role, .. } = rows.element;
        match role {
            Role::Vertices => self.vertices(rows)?,
            Role::Polygons | Role::Strips => self.faces(rows)?,
            Role::Edges => self.edges(rows)?,
            Role::Empty => {}
            Role::Other => {
                if rows.element.list(names::CORNERS).is_some() {
                    self.draft
                        .file
                        .warnings
                        .push(format!("the element '{name}' is not read"));
                }
                self.draft.file.unread.push(format!("the element '{name}'"));
                rows.for_each(|_| Ok(()))?;
            }
        }
        limits::at_most(
            self.draft.properties.len() as u64,
            2 * (limits::PROPERTIES + 1),
            "properties of whole numbers",
        )
    }
}

impl Content {
    fn vertices(&mut self, rows: &mut Rows<impl Values>) -> Parsed<()> {
        let element = rows.element;
        let position = Triple::find(element, names::POSITION).ok_or("the vertices have no x, y and z")?;
        let is_single = position
            .0
            .iter()
            .all(|&property| element.properties[property].scalar == Scalar::F32);
        let has_only_positions = position.0 == [0, 1, 2] && element.properties.len() == 3;
        if is_single
            && has_only_positions
            && let Some(points) = plain_vertices(rows)
        {
            self.draft.positions = Coordinates::Single(points);
            return Ok(());
        }
        if self.is_cloud
            && let Some(colors) = plain_points(rows, &mut self.draft)?
        {
            self.vertex_colors = colors;
            return Ok(());
        }
        // Text can hold more digits than the type that it declares.
        if !is_single || self.is_text {
            self.draft.positions.widened();
        }

        let normal = Triple::find(element, names::NORMAL);
        let color = Triple::color(element);
        let uv = element.scalar(names::UV[0]).zip(element.scalar(names::UV[1]));
        let mut normals = Vec::new();
        let mut colors = Vec::new();
        let mut uvs = Vec::new();
        let mut columns = Columns::of(element, &self.label_name);
        rows.for_each(|row| {
            match &mut self.draft.positions {
                Coordinates::Single(points) => points.push(position.get(row).as_vec3()),
                wider => wider.widened().push(position.get(row)),
            }
            columns.extend_to(self.draft.positions.len(), row);
            normals.extend(normal.map(|normal| normal.get(row).as_vec3()));
            colors.extend(color.map(|color| color.get(row).as_vec3()));
            uvs.extend(uv.map(|(u, v)| Vec2::new(row[u].number() as f32, row[v].number() as f32)));
            Ok(())
        })?;

        columns.finish(Domain::Vertex, 0, &mut self.draft);
        self.draft.normals = Attribute::per_vertex(normals);
        self.draft.uvs = Attribute::per_vertex(uvs);
        self.vertex_colors = color
            .map(|color| color.scale_colors(element, &colors))
            .unwrap_or_default();
        Ok(())
    }

    fn faces(&mut self, rows: &mut Rows<impl Values>) -> Parsed<()> {
        let element = rows.element;
        let corners = element
            .list(names::CORNERS)
            .ok_or("the faces have no 'vertex_indices' list")?;
        let first_face = self.faces.count();
        if first_face == 0
            && let Some(corners) = plain_triangles(rows, self.vertex_count)
        {
            self.faces = Polygons::from_triangles(corners);
            return Ok(());
        }

        let color = Triple::color(element);
        let uvs = element.list(names::CORNER_UVS);
        let image = element.scalar(names::IMAGE_NUMBER);
        let mut colors = Vec::new();
        let mut columns = Columns::of(element, &self.label_name);
        rows.for_each(|row| {
            if let Some(image) = image {
                self.draft
                    .material_runs
                    .switch(self.faces.count(), whole(row[image].number(), "image").ok());
            }
            let corners = &row[corners].numbers;
            if element.role == Role::Strips {
                strip_triangles(corners).try_for_each(|triangle| self.polygon(&triangle))?;
            } else {
                if let Some(uvs) = uvs {
                    self.corner_uvs.resize(self.faces.corners.len(), Vec2::ZERO);
                    let pairs = row[uvs].numbers.as_chunks().0.iter().take(corners.len());
                    self.corner_uvs
                        .extend(pairs.map(|&[u, v]| Vec2::new(u as f32, v as f32)));
                }
                self.polygon(corners)?;
            }
            // A row of strips gives its values to each of its triangles.
            let face_count = self.faces.count() - first_face;
            if let Some(color) = color {
                colors.resize(face_count, color.get(row).as_vec3());
            }
            columns.extend_to(face_count, row);
            Ok(())
        })?;

        columns.finish(Domain::Face, first_face, &mut self.draft);
        if let Some(color) = color {
            self.face_colors.resize(first_face, Color::PLAIN.opaque());
            self.face_colors.extend(color.scale_colors(element, &colors));
        }
        Ok(())
    }

    fn polygon(&mut self, corners: &[f64]) -> Parsed<()> {
        for &corner in corners {
            self.faces.corners.push(self.vertex_id(corner)?);
        }
        self.faces.end_face(corners.len());
        Ok(())
    }

    fn vertex_id(&self, index: f64) -> Parsed<u32> {
        match whole(index, "vertex number") {
            Ok(vertex) if vertex < self.vertex_count => Ok(vertex),
            _ => Err(format!(
                "face uses vertex {index}, but the file has {}",
                self.vertex_count
            )),
        }
    }

    fn edges(&mut self, rows: &mut Rows<impl Values>) -> Parsed<()> {
        let ends = rows.element.scalar(&["vertex1"]).zip(rows.element.scalar(&["vertex2"]));
        rows.for_each(|row| {
            if let Some((from, to)) = ends {
                let vertices = [self.vertex_id(row[from].number())?, self.vertex_id(row[to].number())?];
                self.draft.lines.push(Primitive {
                    vertices,
                    material: None,
                });
            }
            Ok(())
        })
    }

    fn finish(mut self, header: &Header, resources: &mut Resources) -> Draft {
        let comments = header.decoded_comments(resources);
        self.add_textures(header, &comments, resources);
        let mut draft = self.draft;

        // A later element of faces may lack what an earlier one has.
        for property in draft
            .properties
            .iter_mut()
            .filter(|property| property.domain == Domain::Face)
        {
            property.values.resize(self.faces.count(), 0);
        }
        if !self.face_colors.is_empty() {
            self.face_colors.resize(self.faces.count(), Color::PLAIN.opaque());
        }

        let corner_count = self.faces.corners.len() as u32;
        let split = self.faces.split_into(&mut draft);
        if !self.corner_uvs.is_empty() {
            let indexing = Indexing::Corner(split.per_corner((0..corner_count).collect()));
            draft.uvs = Attribute::new(self.corner_uvs, indexing);
        }

        draft.class_names = comments.iter().filter_map(|comment| class_in(comment)).collect();
        let is_understood = |comment: &String| {
            comment.starts_with(palette_notes::PREFIX) || texture_in(comment).is_some() || class_in(comment).is_some()
        };
        if !comments.iter().all(is_understood) {
            draft.file.unread.push("comments".into());
        }
        if self.is_cloud && self.vertex_colors.is_empty() {
            self.vertex_colors = splat_colors(&draft);
        }
        let own = OwnColors {
            per_vertex: self.vertex_colors,
            per_triangle: split.per_face(self.face_colors),
        };
        own_labels::attach(&mut draft, palette_notes::from_lines(&comments), own);
        draft
    }

    fn add_textures(&mut self, header: &Header, comments: &[String], resources: &mut Resources) {
        let draft = &mut self.draft;
        for name in comments.iter().filter_map(|comment| texture_in(comment)) {
            let texture = resources.image_file(name).map(Texture::bottom_up);
            draft.materials.push(Material {
                name: name.to_owned(),
                texture,
                ..Material::default()
            });
        }
        let has_uvs = draft.uvs.is_some() || !self.corner_uvs.is_empty();
        let faces_choose_their_image = header
            .elements
            .iter()
            .any(|element| element.scalar(names::IMAGE_NUMBER).is_some());
        if !has_uvs {
            draft.materials.clear();
        } else if !faces_choose_their_image {
            draft.material_runs.switch(0, Some(0));
        }
    }
}

/// The usual large file, in parallel. `None` unless it is little-endian binary.
fn plain_vertices(rows: &mut Rows<impl Values>) -> Option<Vec<Vec3>> {
    let packed = rows
        .values
        .raw()?
        .as_chunks::<PLAIN_VERTEX_BYTES>()
        .0
        .get(..rows.element.count as usize)?;
    let point = |bytes: &[u8; PLAIN_VERTEX_BYTES]| {
        Vec3::from([0, 1, 2].map(|axis| f32::from_le_bytes(bytes.as_chunks().0[axis])))
    };
    let points: Vec<Vec3> = packed.par_iter().map(point).collect();
    rows.values.skip_raw(PLAIN_VERTEX_BYTES * points.len());
    Some(points)
}

/// Likewise. At anything unusual it takes no row, and leaves the error to the slow way.
fn plain_triangles(rows: &mut Rows<impl Values>, vertex_count: u32) -> Option<Vec<u32>> {
    const BATCH: usize = 1 << 14;
    let element = rows.element;
    let [property] = element.properties.as_slice() else {
        return None;
    };
    let has_plain_types = property.list?.bytes() == 1 && matches!(property.scalar, Scalar::I32 | Scalar::U32);
    if element.role != Role::Polygons || !has_plain_types {
        return None;
    }

    let packed = rows
        .values
        .raw()?
        .as_chunks::<PLAIN_TRIANGLE_BYTES>()
        .0
        .get(..element.count as usize)?;
    let mut corners: Vec<u32> = memory::zeroed(3 * packed.len()).ok()?;
    let batches = corners
        .as_chunks_mut::<3>()
        .0
        .par_chunks_mut(BATCH)
        .zip(packed.par_chunks(BATCH));
    let are_all_plain = batches.all(|(triangles, rows)| {
        triangles.iter_mut().zip(rows).all(|(triangle, row)| {
            *triangle = [0, 1, 2].map(|corner| u32::from_le_bytes(row[1..].as_chunks().0[corner]));
            row[0] == 3 && triangle.iter().all(|&vertex| vertex < vertex_count)
        })
    });
    if !are_all_plain {
        return None;
    }
    rows.values.skip_raw(PLAIN_TRIANGLE_BYTES * element.count as usize);
    Some(corners)
}
