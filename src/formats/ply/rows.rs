//! The scanner of a PLY's body, row by row, which its reader and `keep` share.

use glam::{DVec3, Vec3};

use super::header::{Element, Encoding, Header};
use super::names;
use super::values::{Binary, Text, Values};
use crate::error::Parsed;
use crate::formats::progress::Progress;
use crate::formats::reading::colors;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::text::{mend_microsoft_nans, whole};
use crate::labels::Rgba;
use crate::mesh::triangles_of_strip;

/// What is done with the rows of each element.
pub trait ElementVisitor {
    /// It must take all of the element's rows.
    fn visit(&mut self, rows: &mut Rows<impl Values>) -> Parsed<()>;
}

/// Visits the first `element_count` elements. Returns a warning about any data that follows them.
pub fn scan(
    file: &[u8],
    header: &Header,
    element_count: usize,
    visitor: &mut impl ElementVisitor,
    progress: &Progress,
) -> Parsed<Option<String>> {
    let elements = &header.elements[..element_count];
    if header.encoding == Encoding::Text {
        let mut mended = file.to_vec();
        mend_microsoft_nans(&mut mended[header.byte_count..]);
        scan_values(Text::new(&mended, header), elements, visitor, progress)
    } else {
        scan_values(Binary::new(file, header), elements, visitor, progress)
    }
}

fn scan_values(
    mut values: impl Values,
    elements: &[Element],
    visitor: &mut impl ElementVisitor,
    progress: &Progress,
) -> Parsed<Option<String>> {
    for element in elements {
        let outcome = visitor.visit(&mut Rows {
            values: &mut values,
            element,
            progress,
        });
        outcome.map_err(|cause| format!("{}: {cause}", values.place()))?;
    }
    Ok(values.surplus())
}

/// One property of one row.
#[derive(Clone, Default)]
pub struct Cell {
    /// One, unless the property is a list.
    pub numbers: Vec<f64>,
    /// Where in the file the last of them ends.
    pub end: usize,
}

impl Cell {
    /// Of a property that is no list.
    #[inline]
    pub fn number(&self) -> f64 {
        self.numbers[0]
    }
}

pub struct Rows<'a, V> {
    pub values: &'a mut V,
    pub element: &'a Element,
    progress: &'a Progress,
}

impl<V: Values> Rows<'_, V> {
    pub fn for_each(&mut self, mut use_row: impl FnMut(&[Cell]) -> Parsed<()>) -> Parsed<()> {
        let mut row = vec![Cell::default(); self.element.properties.len()];
        // Rows without properties take no bytes, so the file's size does not limit their count.
        let row_count = if row.is_empty() { 0 } else { self.element.count };
        for index in 0..row_count {
            for (property, cell) in self.element.properties.iter().zip(&mut row) {
                let length = match property.list {
                    Some(length_type) => whole(self.values.next(length_type)?, "list length")?,
                    None => 1,
                };
                cell.numbers.clear();
                for _ in 0..length {
                    cell.numbers.push(self.values.next(property.scalar)?);
                }
                cell.end = self.values.offset();
            }
            use_row(&row)?;
            self.values.end_row()?;
            if index % 65_536 == 0 {
                self.progress.reach(self.values.offset())?;
            }
        }
        Ok(())
    }
}

/// One row of `tristrips` may hold several strips, with -1 between them.
pub fn strip_triangles(indices: &[f64]) -> impl Iterator<Item = [f64; 3]> {
    indices
        .split(|&index| index == -1.0 || index == f64::from(u32::MAX))
        .flat_map(triangles_of_strip)
}

/// Three scalar properties that belong together.
#[derive(Clone, Copy)]
pub struct Triple(pub [usize; 3]);

impl Triple {
    pub fn find(element: &Element, names: [&[&str]; 3]) -> Option<Self> {
        Some(Self([
            element.scalar(names[0])?,
            element.scalar(names[1])?,
            element.scalar(names[2])?,
        ]))
    }

    pub fn color(element: &Element) -> Option<Self> {
        Self::find(element, names::COLOR)
    }

    pub fn get(self, row: &[Cell]) -> DVec3 {
        DVec3::from(self.0.map(|property| row[property].number()))
    }

    pub fn scale_colors(self, element: &Element, values: &[Vec3]) -> Vec<Rgba> {
        match element.properties[self.0[0]].scalar {
            Scalar::F32 | Scalar::F64 => colors::on_either_scale(values),
            _ if values.iter().any(|color| color.max_element() > 255.0) => colors::on_scale(values, 65_535.0),
            _ => colors::on_scale(values, 255.0),
        }
    }
}
