use glam::Vec3;
use rayon::prelude::*;

use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::progress::Progress;
use crate::io::memory;
use crate::io::source::Source;
use crate::labels::{Color, Rgba};
use crate::mesh::{Attribute, Coordinates, Draft, Indexing};

pub const HEADER_BYTES: u64 = 84;
pub const FACET_BYTES: u64 = 50;
const FACETS_PER_READ: usize = 8192;

fn declared_count(head: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*head.get(80..)?.first_chunk()?).into())
}

pub fn count_matches_size(head: &[u8], len: u64) -> bool {
    declared_count(head).is_some_and(|count| HEADER_BYTES + count * FACET_BYTES == len)
}

pub fn read_binary(source: &Source, progress: &Progress) -> Parsed<Draft> {
    let header = source.head(HEADER_BYTES as usize)?;
    let declared =
        declared_count(&header).ok_or_else(|| format!("byte {}: the STL ends inside its header", header.len()))?;
    let present = (source.len() - HEADER_BYTES) / FACET_BYTES;
    limits::check_size(present, 0)?;
    let mut positions: Vec<Vec3> = memory::zeroed(3 * present as usize)?;
    let mut attributes: Vec<u16> = memory::zeroed(present as usize)?;
    let batches = positions.par_chunks_mut(3 * FACETS_PER_READ).zip(attributes.par_chunks_mut(FACETS_PER_READ));
    let done = std::sync::atomic::AtomicUsize::new(0);
    batches.enumerate().try_for_each_init(Vec::new, |bytes, (batch, (positions, attributes))| {
        bytes.resize(attributes.len() * FACET_BYTES as usize, 0);
        source.read_at(HEADER_BYTES + (batch * FACETS_PER_READ) as u64 * FACET_BYTES, bytes)?;
        let facets = bytes.as_chunks::<{ FACET_BYTES as usize }>().0;
        for ((facet, corners), attribute) in facets.iter().zip(positions.as_chunks_mut::<3>().0).zip(attributes) {
            let floats = facet[12..48].as_chunks::<4>().0;
            *corners = [0, 3, 6].map(|x| Vec3::from([x, x + 1, x + 2].map(|at| f32::from_le_bytes(floats[at]))));
            // Pages that are never written cost no memory, and most files have no colours.
            if facet[48..] != [0, 0] {
                *attribute = u16::from_le_bytes([facet[48], facet[49]]);
            }
        }
        progress.reach(done.fetch_add(bytes.len(), std::sync::atomic::Ordering::Relaxed))
    })?;

    let mut draft = super::draft();
    let count = settle_count(declared, positions.as_chunks().0, source.len(), &mut draft)?;
    positions.truncate(3 * count);
    draft.positions = Coordinates::Single(positions);
    draft.triangles = (0..count as u32).into_par_iter().map(|t| [3 * t, 3 * t + 1, 3 * t + 2]).collect();
    draft.colors = Attribute::new(facet_colors(&header[..80], &attributes[..count]), Indexing::Triangle);
    Ok(draft)
}

/// Decides between the header's count and the file's size when they disagree.
fn settle_count(declared: u64, facets: &[[Vec3; 3]], len: u64, draft: &mut Draft) -> Parsed<usize> {
    let (present, spare_bytes) = (facets.len() as u64, (len - HEADER_BYTES) % FACET_BYTES);
    if declared == present && spare_bytes == 0 {
        return Ok(facets.len());
    }
    let look_real = |facets: &[[Vec3; 3]]| {
        let is_real = |[a, b, c]: &&[Vec3; 3]| (a.abs() + b.abs() + c.abs()).element_sum() < 1e12 && (a != b || b != c);
        !facets.is_empty() && facets.iter().filter(is_real).count() * 4 > facets.len() * 3
    };
    let has_trailer =
        (1..=present).contains(&declared) && (spare_bytes > 0 || !look_real(&facets[declared as usize..]));
    let count = if has_trailer { declared } else { present };
    if !look_real(&facets[..count as usize]) {
        return Err(format!(
            "byte 80: the STL header counts {declared} triangles, the file has room for {present}, and they do not look like coordinates"
        ));
    }
    draft.file.is_cut_short = declared > present;
    draft.file.warnings.push(match has_trailer {
        true => {
            format!("{} trailing bytes after the last triangle are ignored", len - HEADER_BYTES - count * FACET_BYTES)
        }
        false if draft.file.is_cut_short => {
            format!(
                "the header counts {declared} triangles, but the file ends after {present}; its tail may be cut off"
            )
        }
        false => format!("the header counts {declared} triangles, but the file holds {present}; all are shown"),
    });
    Ok(count as usize)
}

/// Magics announces itself in the header, has red in the low bits, and clears the top bit for a facet's own colour.
/// VisCAM and SolidView have blue in the low bits and set it.
fn facet_colors(header: &[u8], attributes: &[u16]) -> Vec<Rgba> {
    let channel = |bits: u16, shift: u32| ((u32::from(bits >> shift & 31) * 255 + 15) / 31) as u8;
    let own = |bits: u16, shifts: [u32; 3]| Color(shifts.map(|shift| channel(bits, shift))).opaque();
    match magics_default(header).map(Color::opaque) {
        Some(default) if attributes.iter().all(|&bits| bits == 0) => vec![default; attributes.len()],
        Some(default) => {
            attributes.iter().map(|&bits| if bits >> 15 == 0 { own(bits, [0, 5, 10]) } else { default }).collect()
        }
        None if attributes.iter().all(|&bits| bits >> 15 == 0) => Vec::new(),
        None => attributes
            .iter()
            .map(|&bits| if bits >> 15 == 1 { own(bits, [10, 5, 0]) } else { Color::PLAIN.opaque() })
            .collect(),
    }
}

fn magics_default(header: &[u8]) -> Option<Color> {
    let at = memchr::memmem::find(header, b"COLOR=")?;
    header[at + 6..].first_chunk().copied().map(Color)
}

/// The last two bytes of a facet, in the convention of the file with this header.
pub fn color_attribute(header: &[u8], color: Color) -> [u8; 2] {
    let [red, green, blue] = color.0.map(|value| (u16::from(value) * 31 + 127) / 255);
    let is_magics = magics_default(header).is_some();
    (if is_magics { red | green << 5 | blue << 10 } else { 1 << 15 | red << 10 | green << 5 | blue }).to_le_bytes()
}
