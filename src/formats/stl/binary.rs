//! Reading a binary STL.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::Vec3;
use rayon::prelude::*;

use super::facet::{self, ColorDialect, FACET_BYTES, Facet, HEADER_BYTES, declared_count};
use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::progress::Progress;
use crate::io::memory;
use crate::io::source::Source;
use crate::labels::{Color, Rgba};
use crate::mesh::{Attribute, Coordinates, Draft, FileInfo, Indexing};

const FACETS_PER_READ: usize = 8192;

pub fn count_matches_size(head: &[u8], file_bytes: u64) -> bool {
    declared_count(head).is_some_and(|count| HEADER_BYTES + count * FACET_BYTES == file_bytes)
}

/// For a file whose count is wrong and whose name says nothing. Other data does not happen to hold triangles, each
/// with its unit normal or with zeros in place of that.
pub fn has_normals_of_its_facets(head: &[u8]) -> bool {
    let facets: &[Facet] = head.get(HEADER_BYTES as usize..).unwrap_or_default().as_chunks().0;
    let is_sound = |facet: &&Facet| {
        let [a, b, c] = facet::corners(facet);
        let normal = facet::normal(facet);
        (b - a)
            .cross(c - a)
            .try_normalize()
            .is_some_and(|own| normal == Vec3::ZERO || own.dot(normal).abs() > 0.9 && normal.length() < 1.1)
    };
    2 * facets.iter().filter(is_sound).count() > facets.len()
}

pub fn read_binary(source: &Source, progress: &Progress) -> Parsed<Draft> {
    let header = source.head(HEADER_BYTES as usize)?;
    let declared =
        declared_count(&header).ok_or_else(|| format!("byte {}: the STL ends inside its header", header.len()))?;
    let present = (source.len() - HEADER_BYTES) / FACET_BYTES;
    limits::check_size(present, 0)?;

    let mut positions: Vec<Vec3> = memory::zeroed(3 * present as usize)?;
    let mut attributes: Vec<u16> = memory::zeroed(present as usize)?;
    read_facets(source, positions.as_chunks_mut().0, &mut attributes, progress)?;

    let mut draft = Draft::default();
    draft.file.z_is_up = true;
    let count = settle_count(declared, positions.as_chunks().0, source.len(), &mut draft.file)?;
    positions.truncate(3 * count);
    draft.positions = Coordinates::Single(positions);
    draft.triangles = (0..count as u32)
        .into_par_iter()
        .map(|t| [3 * t, 3 * t + 1, 3 * t + 2])
        .collect();
    draft.colors = Attribute::new(
        facet_colors(ColorDialect::of(&header), &attributes[..count]),
        Indexing::Triangle,
    );
    Ok(draft)
}

/// On all cores. Both lists hold zeros.
fn read_facets(source: &Source, corners: &mut [[Vec3; 3]], attributes: &mut [u16], progress: &Progress) -> Parsed<()> {
    let bytes_done = AtomicUsize::new(0);
    let batches = corners
        .par_chunks_mut(FACETS_PER_READ)
        .zip(attributes.par_chunks_mut(FACETS_PER_READ));
    batches
        .enumerate()
        .try_for_each_init(Vec::new, |bytes, (batch, (corners, attributes))| {
            bytes.resize(corners.len() * FACET_BYTES as usize, 0);
            source.read_at(HEADER_BYTES + (batch * FACETS_PER_READ) as u64 * FACET_BYTES, bytes)?;
            for ((facet, corners), attribute) in bytes.as_chunks().0.iter().zip(corners).zip(attributes) {
                *corners = facet::corners(facet);
                // Pages that are never written cost no memory, and most files have no colours.
                if facet::attribute(facet) != 0 {
                    *attribute = facet::attribute(facet);
                }
            }
            progress.reach(bytes_done.fetch_add(bytes.len(), Ordering::Relaxed))
        })
}

/// Decides between the header's count and the file's size when they disagree.
fn settle_count(declared: u64, facets: &[[Vec3; 3]], file_bytes: u64, file: &mut FileInfo) -> Parsed<usize> {
    let present = facets.len() as u64;
    let spare_bytes = (file_bytes - HEADER_BYTES) % FACET_BYTES;
    if declared == present && spare_bytes == 0 {
        return Ok(facets.len());
    }
    let has_trailer =
        (1..=present).contains(&declared) && (spare_bytes > 0 || !look_real(&facets[declared as usize..]));
    let count = if has_trailer { declared } else { present };
    if !look_real(&facets[..count as usize]) {
        return Err(format!(
            "byte 80: the STL header counts {declared} triangles, the file has room for {present}, \
             and they do not look like coordinates"
        ));
    }

    file.is_cut_short = declared > present;
    file.warnings.push(if has_trailer {
        let trailing = file_bytes - HEADER_BYTES - count * FACET_BYTES;
        format!("{trailing} trailing bytes after the last triangle are ignored")
    } else if file.is_cut_short {
        format!("the header counts {declared} triangles, but the file ends after {present}; its tail may be cut off")
    } else {
        format!("the header counts {declared} triangles, but the file holds {present}; all are shown")
    });
    Ok(count as usize)
}

/// Whether three quarters of them have a size and sane coordinates.
fn look_real(facets: &[[Vec3; 3]]) -> bool {
    let is_real = |[a, b, c]: &&[Vec3; 3]| (a.abs() + b.abs() + c.abs()).element_sum() < 1e12 && (a != b || b != c);
    facets.iter().filter(is_real).count() * 4 > facets.len() * 3
}

/// Empty if no facet has one.
fn facet_colors(dialect: ColorDialect, attributes: &[u16]) -> Vec<Rgba> {
    match dialect {
        // Nothing but zeros does not mean black, but that no attribute was written.
        ColorDialect::Magics { default } if attributes.iter().all(|&bits| bits == 0) => {
            vec![default.opaque(); attributes.len()]
        }
        _ if attributes.iter().all(|&bits| dialect.decode(bits).is_none()) => Vec::new(),
        _ => attributes
            .iter()
            .map(|&bits| dialect.decode(bits).unwrap_or(Color::PLAIN).opaque())
            .collect(),
    }
}
