//! The cells of one piece, and the faces that they become. The reader and `keep` both go by this.

use super::arrays::Decoder;
use super::document::{CellKind, VtkPiece};
use crate::error::Parsed;
use crate::formats::syntax::text::whole;
use crate::mesh::triangles_of_strip;

/// The cells of one kind. Their corners count from the piece's first point.
#[derive(Default)]
pub struct Cells {
    corners: Vec<u32>,
    /// Where in `corners` each cell ends.
    ends: Vec<u32>,
}

impl Cells {
    pub fn read(decoder: &Decoder, piece: &VtkPiece, kind: CellKind) -> Parsed<Self> {
        let section = kind.section();
        let count = piece.count_of(kind);
        if count == 0 {
            return Ok(Self::default());
        }
        let indices = |name: &str, count: usize| {
            let array = piece.arrays_in(section).find(|array| array.name == name);
            let array = array.ok_or_else(|| format!("its {section} have no '{name}' array"))?;
            let indices = decoder.numbers(array, count, |number| whole(number, "index").ok())?;
            indices.ok_or_else(|| {
                format!(
                    "byte {}: the '{name}' of its {section} are not all whole numbers from 0",
                    array.bytes.start
                )
            })
        };

        let find = |name: &str| piece.arrays_in(section).find(|array| array.name == name);
        let (ends, corners) = if let Some(counted) = find("counted") {
            split_counted(&indices("counted", counted.components)?, count)
                .ok_or_else(|| format!("its {section} have fewer numbers than they count"))?
        } else {
            let ends = if find("starts").is_some() {
                indices("starts", count + 1)?.split_off(1)
            } else {
                indices("offsets", count)?
            };
            if !ends.is_sorted() {
                return Err(format!("the offsets of its {section} run backwards"));
            }
            let corners = indices("connectivity", ends[count - 1] as usize)?;
            (ends, corners)
        };
        if let Some(point) = corners.iter().find(|&&point| point as usize >= piece.point_count) {
            return Err(format!(
                "a cell uses point {point}, but its piece has {}",
                piece.point_count
            ));
        }
        Ok(Self { corners, ends })
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts
            .zip(&self.ends)
            .map(|(start, &end)| &self.corners[start as usize..end as usize])
    }
}

/// In a legacy file, each cell is a count and then its corners. Returns where the cells end, and all the corners.
fn split_counted(mut numbers: &[u32], cell_count: usize) -> Option<(Vec<u32>, Vec<u32>)> {
    let mut ends = Vec::new();
    let mut corners = Vec::new();
    for _ in 0..cell_count {
        let &corner_count = numbers.split_off_first()?;
        corners.extend(numbers.split_off(..corner_count as usize)?);
        ends.push(corners.len() as u32);
    }
    Some((ends, corners))
}

/// Visits the corners of each face in order, and returns the cell that each is part of. A polygon is one face, and so
/// is each triangle of a strip.
pub fn scan_faces(decoder: &Decoder, piece: &VtkPiece, mut visit: impl FnMut(&[u32])) -> Parsed<Vec<usize>> {
    let mut cell_of_face = Vec::new();
    let mut cell = piece.count_of(CellKind::Points) + piece.count_of(CellKind::Lines);
    for polygon in Cells::read(decoder, piece, CellKind::Polygons)?.iter() {
        visit(polygon);
        cell_of_face.push(cell);
        cell += 1;
    }
    for strip in Cells::read(decoder, piece, CellKind::Strips)?.iter() {
        for triangle in triangles_of_strip(strip) {
            visit(&triangle);
            cell_of_face.push(cell);
        }
        cell += 1;
    }
    Ok(cell_of_face)
}
