//! What is special about a PLY that is a point cloud.

use glam::Vec3;

use super::header::Element;
use super::names;
use super::rows::Rows;
use super::values::Values;
use crate::error::Parsed;
use crate::formats::reading::points::PointReader;
use crate::formats::syntax::records::Column;
use crate::formats::syntax::scalar::Scalar;
use crate::labels::{Rgba, rgba_from_unit};
use crate::mesh::Draft;

/// The first spherical harmonic, 1 / (2 sqrt(pi)).
const CONSTANT_HARMONIC: f32 = 0.282_094_8;

/// The usual large cloud, in parallel. Returns its colours, or `None` without taking a row if it is unusual.
pub fn plain_points(rows: &mut Rows<impl Values>, draft: &mut Draft) -> Parsed<Option<Vec<Rgba>>> {
    let element = rows.element;
    let columns = Column::in_a_row(
        element
            .properties
            .iter()
            .map(|property| (&property.name, property.scalar)),
    );
    let record_bytes = columns.last().map_or(0, Column::end);
    let length = element.count as usize * record_bytes;
    let Some(records) = rows.values.raw().and_then(|raw| raw.get(..length)) else {
        return Ok(None);
    };
    if !is_plain(element) {
        return Ok(None);
    }
    let mut reader = PointReader::new(&columns, record_bytes, element.count.into())?;
    reader.append(records);
    rows.values.skip_raw(length);
    Ok(Some(reader.finish_into(draft)))
}

fn is_plain(element: &Element) -> bool {
    let scalar_of = |names| element.scalar(names).map(|place| element.properties[place].scalar);
    let has_byte_colors = names::COLOR
        .iter()
        .all(|names| scalar_of(names).is_none_or(|scalar| scalar == Scalar::U8));
    let has_no_lists = element.properties.iter().all(|property| property.list.is_none());
    has_byte_colors && has_no_lists && element.scalar(names::UV[0]).is_none()
}

/// Of Gaussian splats, the colour that does not depend on the view. Empty for any other file.
pub fn splat_colors(draft: &Draft) -> Vec<Rgba> {
    let coefficient = |name: &str, point: usize| {
        let real = draft
            .fields
            .iter()
            .find(|field| field.name == name)
            .and_then(|field| field.values.at(point));
        let whole = || {
            draft
                .properties
                .iter()
                .find(|property| property.name == name)?
                .values
                .at(point)
        };
        real.map(|real| real as f32).or_else(|| Some(whole()? as f32))
    };
    let color = |point| {
        let [red, green, blue] = ["f_dc_0", "f_dc_1", "f_dc_2"].map(|name| coefficient(name, point));
        Some(rgba_from_unit(
            (0.5 + CONSTANT_HARMONIC * Vec3::new(red?, green?, blue?)).extend(1.0),
        ))
    };
    (0..draft.positions.len()).map_while(color).collect()
}
