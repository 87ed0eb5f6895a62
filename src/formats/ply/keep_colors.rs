//! A PLY's own bytes, with new colours where its colours are its labels.

use std::ops::Range;

use super::header::{Element, Encoding, Header, Role};
use super::rows::{Cell, ElementVisitor, Rows, Triple, scan};
use super::values::Values;
use crate::error::Parsed;
use crate::formats::progress::Progress;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::splice::Splicer;
use crate::formats::writing::class_colors::ClassColors;
use crate::labels::Domain;

/// The channels of the one element whose rows are the faces or the vertices. `None` unless they are bytes.
fn channels_in(header: &Header, domain: Domain) -> Option<(usize, Triple)> {
    let holds_them = |element: &Element| {
        if domain == Domain::Vertex {
            element.role == Role::Vertices
        } else {
            element.is_faces()
        }
    };
    let [(place, element)] = header
        .elements
        .iter()
        .enumerate()
        .filter(|(_, element)| holds_them(element))
        .collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let channels = Triple::color(element)?;
    let are_bytes = channels
        .0
        .iter()
        .all(|&property| element.properties[property].scalar == Scalar::U8);
    (are_bytes && element.role != Role::Strips).then_some((place, channels))
}

/// `None` if the file's colours cannot be changed in place.
pub fn recolored(file: &[u8], colors: &ClassColors) -> Parsed<Option<Vec<u8>>> {
    let header = Header::parse(file)?;
    let Some((place, channels)) = channels_in(&header, colors.domain) else {
        return Ok(None);
    };
    let mut copier = Recolorer {
        file,
        encoding: header.encoding,
        elements_before: place,
        channels,
        colors,
        splicer: Splicer::new(file),
    };
    scan(file, &header, place + 1, &mut copier, &Progress::default())?;
    Ok(Some(copier.splicer.finish()))
}

struct Recolorer<'a> {
    file: &'a [u8],
    encoding: Encoding,
    elements_before: usize,
    channels: Triple,
    colors: &'a ClassColors,
    splicer: Splicer<'a>,
}

impl ElementVisitor for Recolorer<'_> {
    fn visit(&mut self, rows: &mut Rows<impl Values>) -> Parsed<()> {
        if self.elements_before > 0 {
            self.elements_before -= 1;
            return rows.for_each(|_| Ok(()));
        }
        let mut colors = self.colors.colors.iter();
        rows.for_each(|row| {
            let Some(Some(color)) = colors.next() else {
                return Ok(());
            };
            for (place, cell) in row.iter().enumerate() {
                if let Some(channel) = self.channels.0.iter().position(|&at| at == place) {
                    let byte = color.0[channel];
                    let new = if self.encoding == Encoding::Text {
                        byte.to_string().into_bytes()
                    } else {
                        vec![byte]
                    };
                    self.splicer
                        .replace(bytes_of(cell, Scalar::U8, self.file, self.encoding), new);
                }
            }
            Ok(())
        })
    }
}

/// Of a cell that holds one number of that type.
pub fn bytes_of(cell: &Cell, scalar: Scalar, file: &[u8], encoding: Encoding) -> Range<usize> {
    let start = match encoding {
        Encoding::Text => file[..cell.end]
            .iter()
            .rposition(|&byte| byte <= b' ')
            .map_or(0, |blank| blank + 1),
        Encoding::LittleEndian | Encoding::BigEndian => cell.end - scalar.bytes(),
    };
    start..cell.end
}
