//! An element's rows, and the properties in them that belong together.

use glam::{DVec3, Vec3};

use super::header::Element;
use super::values::Values;
use crate::error::Parsed;
use crate::formats::progress::Progress;
use crate::formats::reading::colors;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::text::whole;
use crate::labels::Rgba;

/// The current row: one list of numbers per property.
pub struct Rows<'a, V> {
    pub values: &'a mut V,
    pub element: &'a Element,
    pub row: Vec<Vec<f64>>,
    pub progress: &'a Progress,
    pub body_bytes: usize,
}

impl<V: Values> Rows<'_, V> {
    pub fn for_each(&mut self, mut use_row: impl FnMut(&[Vec<f64>]) -> Parsed<()>) -> Parsed<()> {
        for index in 0..self.element.count {
            for (property, numbers) in self.element.properties.iter().zip(&mut self.row) {
                numbers.clear();
                let length = property.list.map_or(Ok(1), |scalar| whole(self.values.next(scalar)?, "list length"))?;
                for _ in 0..length {
                    numbers.push(self.values.next(property.scalar)?);
                }
            }
            use_row(&self.row)?;
            self.values.end_row()?;
            if index % 65_536 == 0 {
                self.progress.reach(self.body_bytes - self.values.bytes_left())?;
            }
        }
        Ok(())
    }
}

/// Three scalar properties that belong together.
#[derive(Clone, Copy)]
pub struct Triple(pub [usize; 3]);

impl Triple {
    pub fn find(element: &Element, names: [&[&str]; 3]) -> Option<Self> {
        Some(Self([element.scalar(names[0])?, element.scalar(names[1])?, element.scalar(names[2])?]))
    }

    pub fn color(element: &Element) -> Option<Self> {
        Self::find(
            element,
            [&["red", "r", "diffuse_red"], &["green", "g", "diffuse_green"], &["blue", "b", "diffuse_blue"]],
        )
    }

    pub fn get(self, row: &[Vec<f64>]) -> DVec3 {
        DVec3::from(self.0.map(|property| row[property][0]))
    }

    pub fn scale_colors(self, element: &Element, values: &[Vec3]) -> Vec<Rgba> {
        match element.properties[self.0[0]].scalar {
            Scalar::F32 | Scalar::F64 => colors::on_either_scale(values),
            _ if values.iter().any(|color| color.max_element() > 255.0) => colors::on_scale(values, 65_535.0),
            _ => colors::on_scale(values, 255.0),
        }
    }
}
