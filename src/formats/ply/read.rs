use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::header::{Element, Encoding, Header, texture_in};
use super::properties::Columns;
use super::rows::{Rows, Triple};
use super::values::{Binary, Text, Values};
use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::progress::Progress;
use crate::formats::reading::own_labels::{self, OwnColors};
use crate::formats::reading::resources::Resources;
use crate::formats::syntax::palette_notes;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::text::{self, Lines, whole};
use crate::io::memory;
use crate::labels::{Color, Domain, Rgba};
use crate::mesh::{
    Attribute, Coordinates, Draft, Indexing, Material, Polygons, Primitive, Texture, triangles_of_strip,
};

pub const INDEX_LISTS: &[&str] = &["vertex_indices", "vertex_index", "vertex_ids", "indices"];

pub fn read(bytes: &[u8], resources: &mut Resources, progress: &Progress) -> Parsed<Draft> {
    let header = Header::parse(bytes)?;
    header.check_counts(bytes.len())?;
    let vertex_count = header.elements.iter().find(|element| is_vertices(element)).map_or(0, |element| element.count);
    let mut content = Content { vertex_count, draft: Draft::default(), ..Content::default() };
    let body = &bytes[header.byte_count..];
    progress.begin(body.len() as u64);
    if header.encoding == Encoding::Text {
        let mut body = body.to_vec();
        text::mend_microsoft_nans(&mut body);
        content.read(&header, Text::new(Lines { rest: &body, number: header.line_count }), progress)?;
    } else {
        let big_endian = header.encoding == Encoding::BigEndian;
        content.read(&header, Binary { rest: body, file_bytes: bytes.len(), big_endian }, progress)?;
    }
    Ok(content.finish(&header, resources))
}

pub fn is_faces(element: &Element) -> bool {
    matches!(element.name.as_str(), "face" | "faces" | "polygon" | "tristrips")
}

pub fn is_vertices(element: &Element) -> bool {
    matches!(element.name.as_str(), "vertex" | "vertices")
}

#[derive(Default)]
struct Content {
    draft: Draft,
    vertex_count: u32,
    faces: Polygons,
    vertex_colors: Vec<Rgba>,
    face_colors: Vec<Rgba>,
    corner_uvs: Vec<Vec2>,
}

impl Content {
    fn read(&mut self, header: &Header, mut values: impl Values, progress: &Progress) -> Parsed<()> {
        let (body_bytes, mut has_vertices) = (values.bytes_left(), false);
        for element in &header.elements {
            let row = vec![Vec::new(); element.properties.len()];
            let mut rows = Rows { values: &mut values, element, row, progress, body_bytes };
            let outcome = match element.name.as_str() {
                _ if is_vertices(element) && !std::mem::replace(&mut has_vertices, true) => {
                    self.vertices(&mut rows, header.encoding)
                }
                _ if element.properties.is_empty() || element.count == 0 => Ok(()),
                _ if is_faces(element) => self.faces(&mut rows),
                "edge" => self.edges(&mut rows),
                name => {
                    let warning = element.list(INDEX_LISTS).map(|_| format!("the element '{name}' is not read"));
                    self.draft.file.warnings.extend(warning);
                    self.draft.file.unread.push(format!("the element '{name}'"));
                    rows.for_each(|_| Ok(()))
                }
            };
            outcome.map_err(|cause| format!("{}: {cause}", values.place()))?;
            limits::at_most(self.draft.properties.len() as u64, 2 * limits::PROPERTIES, "properties of whole numbers")?;
        }
        self.draft.file.warnings.extend(values.surplus());
        Ok(())
    }

    fn vertices(&mut self, rows: &mut Rows<impl Values>, encoding: Encoding) -> Parsed<()> {
        let element = rows.element;
        let position = Triple::find(element, [&["x"], &["y"], &["z"]]).ok_or("the vertices have no x, y and z")?;
        let is_single = position.0.iter().all(|&property| element.properties[property].scalar == Scalar::F32);
        if let Some(raw) =
            rows.values.raw().filter(|_| is_single && position.0 == [0, 1, 2] && element.properties.len() == 3)
            && let Some(packed) = raw.as_chunks::<12>().0.get(..element.count as usize)
        {
            let point =
                |bytes: &[u8; 12]| Vec3::from([0, 1, 2].map(|axis| f32::from_le_bytes(bytes.as_chunks().0[axis])));
            self.draft.positions = Coordinates::Single(packed.par_iter().map(point).collect());
            rows.values.skip_raw(12 * element.count as usize);
            return Ok(());
        }
        // Text can hold more digits than the type that it declares.
        if !is_single || encoding == Encoding::Text {
            self.draft.positions.widened();
        }
        let normal = Triple::find(element, [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]);
        let uv = element.scalar(&["s", "u", "texture_u", "texture_s"]).zip(element.scalar(&[
            "t",
            "v",
            "texture_v",
            "texture_t",
        ]));
        let color = Triple::color(element);
        let (mut normals, mut uvs, mut colors) = (Vec::new(), Vec::new(), Vec::new());
        let mut columns = Columns::of(element);
        rows.for_each(|row| {
            match &mut self.draft.positions {
                Coordinates::Single(points) => points.push(position.get(row).as_vec3()),
                Coordinates::Double(points) => points.push(position.get(row)),
            }
            columns.extend_to(self.draft.positions.len(), row);
            normals.extend(normal.map(|normal| normal.get(row).as_vec3()));
            colors.extend(color.map(|color| color.get(row).as_vec3()));
            uvs.extend(uv.map(|(u, v)| Vec2::new(row[u][0] as f32, row[v][0] as f32)));
            Ok(())
        })?;
        columns.finish(Domain::Vertex, 0, &mut self.draft);
        self.draft.normals = Attribute::per_vertex(normals);
        self.draft.uvs = Attribute::per_vertex(uvs);
        self.vertex_colors = color.map(|color| color.scale_colors(element, &colors)).unwrap_or_default();
        Ok(())
    }

    fn vertex_id(&self, index: f64) -> Parsed<u32> {
        let vertex = whole(index, "vertex number").ok().filter(|&vertex| vertex < self.vertex_count);
        vertex.ok_or_else(|| format!("face uses vertex {index}, but the file has {}", self.vertex_count))
    }

    /// The usual large file, in parallel: nothing but a byte 3 and three 32-bit indices in every row.
    fn plain_triangles(&self, element: &Element, raw: &[u8]) -> Option<Vec<u32>> {
        let [property] = element.properties.as_slice() else { return None };
        if property.list?.bytes() != 1
            || !matches!(property.scalar, Scalar::I32 | Scalar::U32)
            || self.faces.count() > 0
        {
            return None;
        }
        let rows = raw.as_chunks::<13>().0.get(..element.count as usize)?;
        let mut corners: Vec<u32> = memory::zeroed(3 * rows.len()).ok()?;
        let batches = corners.as_chunks_mut::<3>().0.par_chunks_mut(1 << 14).zip(rows.par_chunks(1 << 14));
        let all_plain = batches.all(|(triangles, rows)| {
            triangles.iter_mut().zip(rows).all(|(triangle, row)| {
                *triangle = [0, 1, 2].map(|corner| u32::from_le_bytes(row[1..].as_chunks().0[corner]));
                row[0] == 3 && triangle.iter().all(|&vertex| vertex < self.vertex_count)
            })
        });
        all_plain.then_some(corners)
    }

    fn faces(&mut self, rows: &mut Rows<impl Values>) -> Parsed<()> {
        let element = rows.element;
        let is_strips = element.name == "tristrips";
        let indices = element.list(INDEX_LISTS).ok_or("the faces have no 'vertex_indices' list")?;
        if let Some(corners) =
            rows.values.raw().filter(|_| !is_strips).and_then(|raw| self.plain_triangles(element, raw))
        {
            self.faces = Polygons::from_triangles(corners);
            rows.values.skip_raw(13 * element.count as usize);
            return Ok(());
        }
        let color = Triple::color(element);
        let mut columns = Columns::of(element);
        let (uvs, image) = (element.list(&["texcoord"]), element.scalar(&["texnumber"]));
        let (first_face, mut colors) = (self.faces.count(), Vec::new());
        rows.for_each(|row| {
            let first = self.faces.count();
            if let Some(image) = image {
                self.draft.material_runs.switch(first, whole(row[image][0], "image").ok());
            }
            if is_strips {
                self.strips(&row[indices])?;
            } else {
                if let Some(uvs) = uvs {
                    self.corner_uvs.resize(self.faces.corners.len(), Vec2::ZERO);
                    let pairs = row[uvs].as_chunks().0.iter().take(row[indices].len());
                    self.corner_uvs.extend(pairs.map(|&[u, v]| Vec2::new(u as f32, v as f32)));
                }
                self.polygon(&row[indices])?;
            }
            if let Some(color) = color {
                colors.resize(self.faces.count() - first_face, color.get(row).as_vec3());
            }
            columns.extend_to(self.faces.count() - first_face, row);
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

    fn strips(&mut self, indices: &[f64]) -> Parsed<()> {
        strip_triangles(indices).try_for_each(|corners| self.polygon(&corners))
    }

    fn edges(&mut self, rows: &mut Rows<impl Values>) -> Parsed<()> {
        let ends = rows.element.scalar(&["vertex1"]).zip(rows.element.scalar(&["vertex2"]));
        rows.for_each(|row| {
            if let Some((from, to)) = ends {
                let vertices = [self.vertex_id(row[from][0])?, self.vertex_id(row[to][0])?];
                self.draft.lines.push(Primitive { vertices, material: None });
            }
            Ok(())
        })
    }

    fn finish(mut self, header: &Header, resources: &mut Resources) -> Draft {
        let mut draft = std::mem::take(&mut self.draft);
        let comments = header.decoded_comments(resources);
        for name in comments.iter().filter_map(|comment| texture_in(comment)) {
            let texture = resources.image_file(name).map(Texture::bottom_up);
            draft.materials.push(Material { name: name.to_owned(), texture, ..Material::default() });
        }
        let has_uvs = draft.uvs.is_some() || !self.corner_uvs.is_empty();
        if !has_uvs {
            draft.materials.clear();
        } else if header.elements.iter().all(|element| element.scalar(&["texnumber"]).is_none()) {
            draft.material_runs.switch(0, Some(0));
        }
        for property in draft.properties.iter_mut().filter(|property| property.domain == Domain::Face) {
            property.values.resize(self.faces.count(), 0);
        }
        if !self.face_colors.is_empty() {
            self.face_colors.resize(self.faces.count(), Color::PLAIN.opaque());
        }
        let corner_count = self.faces.corners.len() as u32;
        let split = self.faces.split_into(&mut draft);
        if !self.corner_uvs.is_empty() {
            draft.uvs =
                Attribute::new(self.corner_uvs, Indexing::Corner(split.per_corner((0..corner_count).collect())));
        }
        draft.class_names = comments.iter().filter_map(|comment| class_name(comment)).collect();
        let is_understood = |comment: &String| {
            comment.starts_with(palette_notes::PREFIX) || texture_in(comment).is_some() || class_name(comment).is_some()
        };
        if !comments.iter().all(is_understood) {
            draft.file.unread.push("comments".into());
        }
        let own = OwnColors { per_vertex: self.vertex_colors, per_triangle: split.per_face(self.face_colors) };
        own_labels::attach(&mut draft, palette_notes::from_lines(&comments), own);
        draft
    }
}

/// From comments such as `label 3 high vegetation`.
pub fn class_name(comment: &str) -> Option<(i64, String)> {
    let (keyword, rest) = comment.split_once(char::is_whitespace)?;
    let (value, name) =
        rest.trim().split_once(char::is_whitespace).filter(|_| keyword.eq_ignore_ascii_case("label"))?;
    Some((value.parse().ok()?, name.trim().to_owned()))
}

/// One row of `tristrips` may hold several strips.
pub fn strip_triangles(indices: &[f64]) -> impl Iterator<Item = [f64; 3]> {
    indices.split(|&index| index == -1.0 || index == f64::from(u32::MAX)).flat_map(triangles_of_strip)
}
