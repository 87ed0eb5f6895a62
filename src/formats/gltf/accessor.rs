//! Typed arrays out of buffer views: strided, quantized or sparse.

use rayon::prelude::*;

use super::buffers::Buffers;
use super::document::{Accessor, item};
use crate::error::Parsed;
use crate::io::memory;

#[derive(Clone, Copy, PartialEq)]
pub enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    pub fn new(code: u32) -> Parsed<Self> {
        Ok(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5124 | 5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(format!("{code} is not a component type")),
        })
    }

    fn bytes(self) -> usize {
        [1, 1, 2, 2, 4, 4][self as usize]
    }

    #[inline(always)]
    fn integer(self, bytes: &[u8]) -> u32 {
        match self {
            Self::I8 | Self::U8 => bytes[0].into(),
            Self::I16 | Self::U16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U32 | Self::F32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
        }
    }

    #[inline(always)]
    fn float(self, bytes: &[u8]) -> f32 {
        match (self, self.integer(bytes)) {
            (Self::F32, bits) => f32::from_bits(bits),
            (Self::I8, bits) => (bits as i8).into(),
            (Self::I16, bits) => (bits as i16).into(),
            (_, bits) => bits as f32,
        }
    }

    #[inline(always)]
    pub fn normalize(self, value: f32) -> f32 {
        match self {
            Self::F32 => value,
            _ => (value / [127.0, 255.0, 32_767.0, 65_535.0, u32::MAX as f32][self as usize]).max(-1.0),
        }
    }
}

/// Items of `size` bytes, `stride` apart, known to lie within their view.
struct Items<'a> {
    bytes: &'a [u8],
    size: usize,
    stride: usize,
}

impl Items<'_> {
    #[inline(always)]
    fn get(&self, index: usize) -> &[u8] {
        &self.bytes[index * self.stride..][..self.size]
    }
}

fn lanes(accessor: &Accessor) -> Parsed<usize> {
    match accessor.shape.as_str() {
        "SCALAR" => Ok(1),
        "VEC2" => Ok(2),
        "VEC3" => Ok(3),
        "VEC4" => Ok(4),
        "MAT4" => Ok(16),
        other => Err(format!("the type '{other}' does not fit its use")),
    }
}

impl Buffers<'_> {
    pub fn accessor(&self, index: usize) -> Parsed<&Accessor> {
        item(&self.document.accessors, index, "accessor")
    }

    /// Lanes that the accessor lacks, such as a colour's alpha, are 1.
    pub fn floats<const N: usize>(&self, index: usize) -> Parsed<Vec<[f32; N]>>
    where
        [f32; N]: bytemuck::Pod,
    {
        if let Some(packed) = self.packed(index, Component::F32, N) {
            return Ok(packed);
        }
        let normalized = self.accessor(index)?.normalized;
        self.read(index, N.min(3), |component, item| {
            std::array::from_fn(
                |lane| match item.get(lane * component.bytes()..).filter(|rest| !rest.is_empty()) {
                    Some(bytes) if normalized => component.normalize(component.float(bytes)),
                    Some(bytes) => component.float(bytes),
                    None => 1.0,
                },
            )
        })
    }

    pub fn indices(&self, index: usize) -> Parsed<Vec<u32>> {
        if let Some(packed) = self.packed(index, Component::U32, 1) {
            return Ok(packed);
        }
        self.read(index, 1, |component, item| match component {
            Component::F32 => component.float(item) as u32,
            _ => component.integer(item),
        })
    }

    /// Data that is laid out as in memory already is copied whole. Anything else, errors too, takes the long way.
    fn packed<T: bytemuck::Pod>(&self, index: usize, component: Component, lane_count: usize) -> Option<Vec<T>> {
        let accessor = self
            .accessor(index)
            .ok()
            .filter(|accessor| accessor.sparse.is_none() && cfg!(target_endian = "little"))?;
        let items = self
            .items(
                accessor.buffer_view?,
                accessor.byte_offset,
                accessor.count,
                size_of::<T>(),
            )
            .ok()?;
        let is_same = Component::new(accessor.component_type) == Ok(component) && lanes(accessor) == Ok(lane_count);
        if !is_same || items.stride != items.size {
            return None;
        }
        let mut values = memory::zeroed::<T>(accessor.count).ok()?;
        let pieces = bytemuck::cast_slice_mut::<T, u8>(&mut values)
            .par_chunks_mut(1 << 20)
            .zip(items.bytes.par_chunks(1 << 20));
        pieces.for_each(|(to, from)| to.copy_from_slice(from));
        Some(values)
    }

    fn read<T: bytemuck::Zeroable + Send>(
        &self,
        index: usize,
        least_lanes: usize,
        convert: impl Fn(Component, &[u8]) -> T + Sync,
    ) -> Parsed<Vec<T>> {
        let accessor = self.accessor(index)?;
        let read = || -> Parsed<Vec<T>> {
            let component = Component::new(accessor.component_type)?;
            let lanes = lanes(accessor)?;
            if lanes < least_lanes {
                return Err(format!("the type '{}' does not fit its use", accessor.shape));
            }
            let size = lanes * component.bytes();
            let dense = accessor
                .buffer_view
                .map(|view| self.items(view, accessor.byte_offset, accessor.count, size))
                .transpose()?;
            if dense.is_none() {
                self.spend(
                    (accessor.count as u64).saturating_mul(8 * size_of::<T>() as u64),
                    "its count",
                )?;
            }
            let mut values: Vec<T> = memory::zeroed(accessor.count)?;
            if let Some(items) = dense {
                const BATCH: usize = 1 << 15;
                values.par_chunks_mut(BATCH).enumerate().for_each(|(batch, values)| {
                    for (place, value) in values.iter_mut().enumerate() {
                        *value = convert(component, items.get(batch * BATCH + place));
                    }
                });
            }
            if let Some(sparse) = &accessor.sparse {
                let places = &sparse.indices;
                let patches = &sparse.values;
                let kind = Component::new(places.component_type)?;
                let places = self.items(places.buffer_view, places.byte_offset, sparse.count, kind.bytes())?;
                let patches = self.items(patches.buffer_view, patches.byte_offset, sparse.count, size)?;
                for patch in 0..sparse.count {
                    let place = kind.integer(places.get(patch)) as usize;
                    let beyond = || format!("its sparse index {place} is beyond its {} items", accessor.count);
                    *values.get_mut(place).ok_or_else(beyond)? = convert(component, patches.get(patch));
                }
            }
            Ok(values)
        };
        read().map_err(|cause| format!("accessor {index}: {cause}"))
    }

    fn items(&self, view: usize, offset: usize, count: usize, size: usize) -> Parsed<Items<'_>> {
        let bytes = self.view(view)?;
        let stride = self.document.buffer_views[view].byte_stride.max(size);
        let needed = count
            .checked_sub(1)
            .map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
        match bytes.get(offset..offset.saturating_add(needed)) {
            Some(bytes) => Ok(Items { bytes, size, stride }),
            None => Err(format!(
                "{count} items from byte {offset} do not fit the {} bytes of buffer view {view}",
                bytes.len()
            )),
        }
    }
}
