//! From a cloud's records to its positions, colours, properties and fields. The columns' names tell which is which.

use glam::{DVec3, IVec3, Vec3};
use rayon::prelude::*;

use super::own_labels::{self, CLOUD_LABEL_NAMES, OwnColors};
use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::syntax::records::{Column, Packing, find_column};
use crate::formats::syntax::scalar::Scalar;
use crate::io::memory;
use crate::labels::{Domain, Field, Numbers, Rgba};
use crate::mesh::{Attribute, Coordinates, Draft, Property, whole_value};
use crate::space::numbers::LARGEST;

const COLOR_NAMES: [[&str; 3]; 3] = [
    ["red", "green", "blue"],
    ["r", "g", "b"],
    ["diffuse_red", "diffuse_green", "diffuse_blue"],
];
/// Blue is the lowest byte.
pub const PACKED_COLOR_NAMES: [&str; 2] = ["rgb", "rgba"];
const NORMAL_NAMES: [[&str; 3]; 2] = [["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]];

/// Gathers records, batch by batch.
pub struct PointReader {
    record_bytes: usize,
    axes: [Column; 3],
    positions: Coordinates,
    others: Vec<Series>,
    /// The names of the columns beyond the limit.
    unread: Vec<String>,
}

/// One column's bytes, without the others between them.
struct Series {
    column: Column,
    bytes: Vec<u8>,
}

impl PointReader {
    /// Every column must lie within `record_bytes`. `count` is how many points to make room for.
    pub fn new(columns: &[Column], record_bytes: usize, count: u64) -> Parsed<Self> {
        limits::at_most(count, limits::VERTICES, "points")?;
        let axis = |name| {
            find_column(columns, name)
                .cloned()
                .ok_or(format!("its points have no '{name}'"))
        };
        let axes = [axis("x")?, axis("y")?, axis("z")?];
        let mut others = Vec::new();
        let mut unread = Vec::new();
        for column in columns
            .iter()
            .filter(|column| axes.iter().all(|axis| axis.name != column.name))
        {
            if (others.len() as u64) < limits::PROPERTIES || is_label_name(&column.name) {
                let mut bytes = Vec::new();
                memory::reserve(&mut bytes, count * column.scalar.bytes() as u64)?;
                others.push(Series {
                    column: column.clone(),
                    bytes,
                });
            } else {
                unread.push(column.name.clone());
            }
        }
        Ok(Self {
            record_bytes,
            positions: room_for_positions(&axes, count)?,
            axes,
            others,
            unread,
        })
    }

    pub fn append(&mut self, records: &[u8]) {
        let each = || records.par_chunks_exact(self.record_bytes);
        let [x, y, z] = &self.axes;
        let position = |record: &[u8]| DVec3::new(x.read(record), y.read(record), z.read(record));
        let steps_of = |record: &[u8]| {
            let step = |axis: &Column| Scalar::I32.decode_little_endian(&record[axis.offset..]) as i32;
            IVec3::new(step(x), step(y), step(z))
        };
        match &mut self.positions {
            Coordinates::Single(points) => points.par_extend(each().map(|record| position(record).as_vec3())),
            Coordinates::Double(points) => points.par_extend(each().map(position)),
            Coordinates::Scaled { steps, .. } => steps.par_extend(each().map(steps_of)),
        }
        let record_bytes = self.record_bytes;
        self.others
            .par_iter_mut()
            .for_each(|series| series.append(records, record_bytes));
    }

    /// For records that have only doubles.
    pub fn append_numbers(&mut self, numbers: &[f64]) {
        let records: Vec<[u8; 8]> = numbers.iter().map(|number| number.to_le_bytes()).collect();
        self.append(records.as_flattened());
    }

    /// Fills in the draft's positions, normals, properties and fields. Returns the colours, if there are any.
    pub fn finish_into(mut self, draft: &mut Draft) -> Vec<Rgba> {
        let count = self.positions.len();
        let colors = self.take_colors(count);
        if let Some([x, y, z]) = NORMAL_NAMES.into_iter().find_map(|names| self.take(names)) {
            let normal = |point| DVec3::new(x.at(point), y.at(point), z.at(point)).as_vec3();
            draft.normals = Attribute::per_vertex((0..count).into_par_iter().map(normal).collect());
        }
        for series in self.others {
            series.add_to(draft, count);
        }
        draft
            .file
            .unread
            .extend(self.unread.iter().map(|name| format!("the vertex property '{name}'")));
        draft.positions = self.positions;
        colors
    }

    /// Also takes the file's own labels.
    pub fn into_draft(self, mut draft: Draft) -> Parsed<Draft> {
        if self.positions.len() == 0 {
            return Err("it has no points".into());
        }
        let per_vertex = self.finish_into(&mut draft);
        own_labels::attach(
            &mut draft,
            Default::default(),
            OwnColors {
                per_vertex,
                per_triangle: Vec::new(),
            },
        );
        Ok(draft)
    }

    /// All of them, or none.
    fn take<const N: usize>(&mut self, names: [&str; N]) -> Option<[Series; N]> {
        let place_of = |others: &[Series], name: &str| {
            others
                .iter()
                .position(|series| series.column.name.eq_ignore_ascii_case(name))
        };
        if names.iter().any(|name| place_of(&self.others, name).is_none()) {
            return None;
        }
        Some(names.map(|name| self.others.remove(place_of(&self.others, name).unwrap_or_default())))
    }

    fn take_colors(&mut self, count: usize) -> Vec<Rgba> {
        let points = || (0..count).into_par_iter();
        if let Some([packed]) = PACKED_COLOR_NAMES.into_iter().find_map(|name| self.take([name])) {
            let color = |point| {
                let [blue, green, red, _] = (packed.at(point) as i64 as u32).to_le_bytes();
                [red, green, blue, 255]
            };
            return points().map(color).collect();
        }
        let Some(channels) = COLOR_NAMES.into_iter().find_map(|names| self.take(names)) else {
            return Vec::new();
        };
        let color_at = |point| Vec3::from(channels.each_ref().map(|channel| channel.at(point) as f32));
        let full = match &channels[0].column {
            column if column.scalar.bytes() == 1 => 255.0,
            // Sixteen bits often hold only eight, and a scanner without a camera leaves them all 0.
            column => match points()
                .map(|point| color_at(point).max_element())
                .reduce(|| 0.0, f32::max)
            {
                0.0 => return Vec::new(),
                ..=1.0 if column.scalar.is_float() => 1.0,
                ..=255.0 => 255.0,
                _ => 65_535.0,
            },
        };
        let color = |point| {
            (color_at(point) * (255.0 / full) + 0.5)
                .extend(255.0)
                .to_array()
                .map(|channel| channel as u8)
        };
        points().map(color).collect()
    }
}

pub fn is_label_name(name: &str) -> bool {
    CLOUD_LABEL_NAMES.iter().any(|usual| usual.eq_ignore_ascii_case(name))
}

/// The smallest form that holds them exactly.
fn room_for_positions(axes: &[Column; 3], count: u64) -> Parsed<Coordinates> {
    fn empty<T>(count: u64) -> Parsed<Vec<T>> {
        let mut list = Vec::new();
        memory::reserve(&mut list, count).map(|()| list)
    }
    let scaling = |axis: &Column| match (axis.scalar, axis.packing) {
        (Scalar::I32, Packing::Scaled { scale, offset })
            if scale.abs() * f64::from(u32::MAX) + offset.abs() < LARGEST / 3.0 =>
        {
            Some((scale, offset))
        }
        _ => None,
    };
    Ok(if let [Some(x), Some(y), Some(z)] = axes.each_ref().map(scaling) {
        Coordinates::Scaled {
            steps: empty(count)?,
            scale: DVec3::new(x.0, y.0, z.0),
            offset: DVec3::new(x.1, y.1, z.1),
        }
    } else if axes
        .iter()
        .all(|axis| axis.scalar == Scalar::F32 && axis.packing == Packing::Plain)
    {
        Coordinates::Single(empty(count)?)
    } else {
        Coordinates::Double(empty(count)?)
    })
}

impl Series {
    fn append(&mut self, records: &[u8], record_bytes: usize) {
        // With a length that the compiler knows, each copy is one instruction.
        fn copy<const N: usize>(records: &[u8], record_bytes: usize, offset: usize, bytes: &mut Vec<u8>) {
            let start = bytes.len();
            bytes.resize(start + N * (records.len() / record_bytes), 0);
            for (copy, record) in bytes[start..]
                .as_chunks_mut::<N>()
                .0
                .iter_mut()
                .zip(records.chunks_exact(record_bytes))
            {
                copy.copy_from_slice(&record[offset..offset + N]);
            }
        }
        let copy = match self.column.scalar.bytes() {
            1 => copy::<1>,
            2 => copy::<2>,
            4 => copy::<4>,
            _ => copy::<8>,
        };
        copy(records, record_bytes, self.column.offset, &mut self.bytes);
    }

    #[inline]
    fn at(&self, point: usize) -> f64 {
        self.column.unpack(&self.bytes[point * self.column.scalar.bytes()..])
    }

    /// As a property if it could be labels, and otherwise as a field.
    fn add_to(self, draft: &mut Draft, count: usize) {
        let name = self.column.name.clone();
        let domain = Domain::Vertex;
        let all = |holds: fn(f64) -> bool| (0..count).into_par_iter().all(|point| holds(self.at(point)));
        let is_small_integer = self.column.is_always_whole() && self.column.scalar.bytes() < 8;
        let is_alpha = ["alpha", "a", "diffuse_alpha"].contains(&name.as_str());
        let values = if is_alpha {
            None
        } else if is_small_integer || all(|number| whole_value(number).is_some()) {
            let values = Numbers::packed(count, move |point| self.at(point) as i64);
            return draft.properties.push(Property {
                name,
                domain,
                values,
                nan_value: None,
            });
        } else {
            (0..count)
                .map(|point| Property::value_of(self.at(point)))
                .collect::<Option<Vec<i64>>>()
        };
        if let Some(values) = values {
            return draft.properties.push(Property {
                name,
                domain,
                values: values.into(),
                nan_value: None,
            });
        }
        if is_label_name(&name) {
            draft.file.warnings.push(format!(
                "'{name}' is not shown as labels: its values are not all whole numbers"
            ));
        }
        draft.file.unread.push(format!("the vertex property '{name}'"));
        draft.fields.push(Field {
            name,
            domain,
            values: Numbers::packed(count, move |point| self.at(point)),
        });
    }
}
