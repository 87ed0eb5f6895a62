//! From a VTP's pieces to a draft.

use glam::{DVec3, Vec3};

use super::arrays::Decoder;
use super::cells::{Cells, scan_faces};
use super::document::{Array, CellKind, Document, VtkPiece};
use super::legacy;
use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::progress::Progress;
use crate::formats::reading::own_labels::{self, OwnColors};
use crate::formats::syntax::palette_notes::{self, PaletteNotes};
use crate::formats::syntax::scalar::Scalar;
use crate::labels::{Color, Domain, Field, Rgba};
use crate::mesh::{Attribute, Coordinates, Draft, Part, Polygons, Primitive, Property};

const GHOST_ARRAY: &str = "vtkGhostType";
/// Its bits for a cell that is a copy of another piece's, one that is refined elsewhere, and one that is hidden.
const NOT_SHOWN: u8 = 1 | 8 | 32;

pub fn read(bytes: &[u8], progress: &Progress) -> Parsed<Draft> {
    read_document(Document::parse(bytes)?, progress)
}

pub fn read_legacy(bytes: &[u8], progress: &Progress) -> Parsed<Draft> {
    read_document(legacy::parse(bytes)?, progress)
}

fn read_document(document: Document, progress: &Progress) -> Parsed<Draft> {
    let notes = palette_notes::from_lines(document.comments.iter().map(|(text, _)| text));
    let mut reader = Reader {
        label_name: notes.property.clone().unwrap_or_else(|| "label".into()),
        decoder: Decoder::new(&document),
        draft: Draft::default(),
        positions: Vec::new(),
        normals: Vec::new(),
        faces: Polygons::default(),
        vertex_colors: Vec::new(),
        face_colors: Vec::new(),
    };
    progress.begin(document.pieces.len() as u64);
    for (index, piece) in document.pieces.iter().enumerate() {
        reader.piece(piece)?;
        progress.reach(index + 1)?;
    }
    if document.later_steps.iter().any(|array| array.time_steps.is_some()) {
        reader
            .draft
            .file
            .warnings
            .push("it has several time steps, and the first is shown".into());
        reader.draft.file.unread.push("later time steps".into());
    }
    if document.has_field_data {
        reader.draft.file.unread.push("field data".into());
    }
    Ok(reader.finish(notes))
}

struct Reader<'a> {
    decoder: Decoder<'a>,
    /// Of the array that holds the file's own labels.
    label_name: String,
    draft: Draft,
    positions: Vec<DVec3>,
    normals: Vec<Vec3>,
    faces: Polygons,
    vertex_colors: Vec<Rgba>,
    face_colors: Vec<Rgba>,
}

impl Reader<'_> {
    fn piece(&mut self, piece: &VtkPiece) -> Parsed<()> {
        let first_vertex = self.positions.len();
        let first_face = self.faces.count();
        limits::check_size(
            (first_face + piece.cell_count()) as u64,
            (first_vertex + piece.point_count) as u64,
        )?;
        if piece.point_count == 0 {
            return Ok(());
        }
        let points = piece.arrays_in("Points").next().filter(|array| array.components == 3);
        let points = self.vectors(
            points.ok_or("a piece has no points of three coordinates")?,
            piece.point_count,
        )?;
        self.positions.extend(points);
        let cell_of_face = self.cells(piece, first_vertex as u32)?;

        for array in piece.arrays_in("PointData").filter(|array| array.name != GHOST_ARRAY) {
            if array.components == 3 && Some(&array.name) == piece.normals.as_ref() {
                let normals = self.vectors(array, piece.point_count)?;
                self.normals.resize(first_vertex, Vec3::ZERO);
                self.normals.extend(normals.iter().map(|normal| normal.as_vec3()));
            } else if array.is_colors() && self.vertex_colors.len() <= first_vertex {
                let colors = self.colors(array, piece.point_count)?;
                self.vertex_colors.resize(first_vertex, Color::PLAIN.opaque());
                self.vertex_colors.extend(colors);
            } else if let Some(values) = self.whole_numbers(array, piece.point_count)? {
                Property::extend(
                    &mut self.draft.properties,
                    &array.name,
                    Domain::Vertex,
                    first_vertex,
                    values,
                );
            } else if let Some(values) = self.real_numbers(array, piece.point_count)? {
                Field::extend(
                    &mut self.draft.fields,
                    &array.name,
                    Domain::Vertex,
                    first_vertex,
                    values,
                );
            }
        }
        for array in piece.arrays_in("CellData") {
            if cell_of_face.is_empty() {
                break;
            }
            if array.name == GHOST_ARRAY {
                let flags = self
                    .decoder
                    .numbers(array, piece.cell_count(), |number| Some(number as u8))?
                    .unwrap_or_default();
                self.mark_ghosts(
                    first_face,
                    cell_of_face.iter().map(|&cell| flags[cell] & NOT_SHOWN != 0),
                );
            } else if array.is_colors() && self.face_colors.len() <= first_face {
                let colors = self.colors(array, piece.cell_count())?;
                self.face_colors.resize(first_face, Color::PLAIN.opaque());
                self.face_colors.extend(cell_of_face.iter().map(|&cell| colors[cell]));
            } else if let Some(values) = self.whole_numbers(array, piece.cell_count())? {
                let values = cell_of_face.iter().map(|&cell| values[cell]).collect();
                Property::extend(
                    &mut self.draft.properties,
                    &array.name,
                    Domain::Face,
                    first_face,
                    values,
                );
            } else if let Some(values) = self.real_numbers(array, piece.cell_count())? {
                let values = cell_of_face.iter().map(|&cell| values[cell]).collect();
                Field::extend(&mut self.draft.fields, &array.name, Domain::Face, first_face, values);
            }
        }
        Ok(())
    }

    fn mark_ghosts(&mut self, first_face: usize, are_ghosts: impl Iterator<Item = bool>) {
        for (face, is_ghost) in (first_face..).zip(are_ghosts.chain([false])) {
            if is_ghost && self.draft.parts.is_empty() {
                self.draft.parts.push(Part {
                    name: "ghost cells".into(),
                    is_helper: true,
                    ..Part::default()
                });
            }
            self.draft.part_runs.switch(face, is_ghost.then_some(0));
        }
    }

    /// Returns the cell that each new face is part of.
    fn cells(&mut self, piece: &VtkPiece, first_vertex: u32) -> Parsed<Vec<usize>> {
        let placed = |corner: &u32| first_vertex + corner;
        for point in Cells::read(&self.decoder, piece, CellKind::Points)?.iter().flatten() {
            self.draft.points.push(Primitive {
                vertices: [placed(point)],
                material: None,
            });
        }
        for line in Cells::read(&self.decoder, piece, CellKind::Lines)?.iter() {
            for ends in line.array_windows::<2>() {
                self.draft.lines.push(Primitive {
                    vertices: ends.each_ref().map(placed),
                    material: None,
                });
            }
        }
        scan_faces(&self.decoder, piece, |corners| {
            self.faces.corners.extend(corners.iter().map(placed));
            self.faces.end_face(corners.len());
        })
    }

    fn vectors(&self, array: &Array, count: usize) -> Parsed<Vec<DVec3>> {
        let numbers = self.decoder.numbers(array, 3 * count, Some)?.unwrap_or_default();
        Ok(numbers.as_chunks().0.iter().copied().map(DVec3::from).collect())
    }

    fn colors(&self, array: &Array, count: usize) -> Parsed<Vec<Rgba>> {
        let full = if array.type_name == Array::UNIT_COLOR {
            255.0
        } else {
            1.0
        };
        let bytes = self
            .decoder
            .numbers(array, array.components * count, |number| {
                Some((number * full).round() as u8)
            })?
            .unwrap_or_default();
        Ok(bytes
            .chunks_exact(array.components)
            .map(|color| [color[0], color[1], color[2], 255])
            .collect())
    }

    /// `None` for an array that is no field either.
    fn real_numbers(&self, array: &Array, count: usize) -> Parsed<Option<Vec<f64>>> {
        let has_room = (self.draft.fields.len() as u64) < limits::PROPERTIES;
        if has_room && array.components == 1 && array.type_name.starts_with("Float") {
            self.decoder.numbers(array, count, Some)
        } else {
            Ok(None)
        }
    }

    /// An array that cannot be labels is noted as unread.
    fn whole_numbers(&mut self, array: &Array, count: usize) -> Parsed<Option<Vec<i64>>> {
        let known = &self.draft.properties;
        let has_room = (known.len() as u64) < limits::PROPERTIES
            || array.name.eq_ignore_ascii_case(&self.label_name)
            || known.iter().any(|property| property.name == array.name);
        let could_be_labels = has_room && array.components == 1 && Scalar::parse(array.type_name.as_bytes()).is_ok();
        let values = if could_be_labels {
            self.decoder.numbers(array, count, Property::value_of)?
        } else {
            None
        };
        if values.is_none() {
            self.draft.file.unread.push(format!("the array '{}'", array.name));
            if array.name.eq_ignore_ascii_case("label") {
                self.draft.file.warnings.push(format!(
                    "the array '{}' is not shown: it is not one whole number each",
                    array.name
                ));
            }
        }
        Ok(values)
    }

    fn finish(self, notes: PaletteNotes) -> Draft {
        let Self {
            mut draft,
            positions,
            normals,
            faces,
            mut vertex_colors,
            mut face_colors,
            ..
        } = self;
        // A piece may lack an array that an earlier one has.
        for property in &mut draft.properties {
            property.values.resize(
                if property.domain == Domain::Vertex {
                    positions.len()
                } else {
                    faces.count()
                },
                0,
            );
        }
        for (colors, count) in [(&mut vertex_colors, positions.len()), (&mut face_colors, faces.count())] {
            if !colors.is_empty() {
                colors.resize(count, Color::PLAIN.opaque());
            }
        }
        draft.positions = Coordinates::Double(positions);
        draft.normals = Attribute::per_vertex(normals);
        let per_triangle = faces.split_into(&mut draft).per_face(face_colors);
        own_labels::attach(
            &mut draft,
            notes,
            OwnColors {
                per_vertex: vertex_colors,
                per_triangle,
            },
        );
        draft
    }
}
