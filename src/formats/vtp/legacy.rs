//! VTK's legacy format, as text or binary. Its sections become the arrays of a VTP, so that one reader serves both.

use super::document::{Array, CellKind, Document, Storage, VtkPiece};
use crate::error::Parsed;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::text::{self, Lines, quoted, whole};

pub const SIGNATURE: &[u8] = b"# vtk DataFile";

struct Scanner<'a> {
    bytes: &'a [u8],
    at: usize,
    is_binary: bool,
    piece: VtkPiece,
    /// `PointData` or `CellData`, with how many points or cells that has.
    attributes: Option<(&'static str, usize)>,
    has_field_data: bool,
}

pub fn parse(bytes: &[u8]) -> Parsed<Document<'_>> {
    let mut scanner = Scanner {
        bytes,
        at: 0,
        is_binary: false,
        piece: VtkPiece::default(),
        attributes: None,
        has_field_data: false,
    };
    scanner
        .sections()
        .map_err(|cause| text::at_line(Lines::new(&bytes[..scanner.at]).count())(cause))?;
    Ok(Document {
        bytes,
        pieces: vec![scanner.piece],
        big_endian: true,
        has_field_data: scanner.has_field_data,
        ..Document::default()
    })
}

impl<'a> Scanner<'a> {
    fn line(&mut self) -> &'a [u8] {
        let rest = &self.bytes[self.at..];
        // Binary data may begin with any byte, so there only a line feed ends a line.
        let end = if self.is_binary {
            memchr::memchr(b'\n', rest)
        } else {
            memchr::memchr2(b'\n', b'\r', rest)
        }
        .unwrap_or(rest.len());
        self.at += (end + if rest[end..].starts_with(b"\r\n") { 2 } else { 1 }).min(rest.len());
        &rest[..end]
    }

    fn word(&mut self) -> &'a [u8] {
        let rest = self.bytes[self.at..].trim_ascii_start();
        let length = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
        self.at = self.bytes.len() - rest.len() + length;
        &rest[..length]
    }

    fn count(&mut self) -> Parsed<usize> {
        Ok(whole(text::number(self.word())?, "count")? as usize)
    }

    fn name(&mut self) -> String {
        percent_encoding::percent_decode(self.word())
            .decode_utf8_lossy()
            .into_owned()
    }

    /// Takes the next word if it is this keyword.
    fn takes(&mut self, keyword: &str) -> bool {
        let before = self.at;
        let is_next = self.word().eq_ignore_ascii_case(keyword.as_bytes());
        if !is_next {
            self.at = before;
        }
        is_next
    }

    fn sections(&mut self) -> Parsed<()> {
        // The version, and a title.
        self.line();
        self.line();
        self.is_binary = self.word().eq_ignore_ascii_case(b"binary");
        if !self.takes("dataset") || !self.takes("polydata") {
            return Err(format!(
                "this legacy VTK file holds {}, and only POLYDATA is read; extract its surface and save it as .vtp",
                quoted(self.word())
            ));
        }
        loop {
            match &self.word().to_ascii_lowercase()[..] {
                b"" => return Ok(()),
                b"points" => {
                    self.piece.point_count = self.count()?;
                    let kind = self.word();
                    self.array("Points", "Points", kind, 3, self.piece.point_count)?;
                }
                b"vertices" => self.cells(CellKind::Points)?,
                b"lines" => self.cells(CellKind::Lines)?,
                b"polygons" => self.cells(CellKind::Polygons)?,
                b"triangle_strips" => self.cells(CellKind::Strips)?,
                b"point_data" => self.attributes = Some(("PointData", self.count()?)),
                b"cell_data" => self.attributes = Some(("CellData", self.count()?)),
                b"field" => self.field()?,
                b"metadata" => self.skip_metadata(),
                keyword => self.attribute(keyword)?,
            }
        }
    }

    fn cells(&mut self, kind: CellKind) -> Parsed<()> {
        let (count, size) = (self.count()?, self.count()?);
        // Since version 5, cells are stored as in a VTP, but with a first offset of 0.
        if self.takes("offsets") {
            let offset_kind = self.word();
            self.array(kind.section(), "starts", offset_kind, 1, count)?;
            self.piece.cell_counts[kind as usize] = count.saturating_sub(1);
            if self.takes("metadata") {
                self.skip_metadata();
            }
            if !self.takes("connectivity") {
                return Err("CONNECTIVITY should follow OFFSETS".into());
            }
            let corner_kind = self.word();
            return self.array(kind.section(), "connectivity", corner_kind, 1, size);
        }
        self.piece.cell_counts[kind as usize] = count;
        self.array(kind.section(), "counted", b"int", size, 1)
    }

    fn attribute(&mut self, keyword: &[u8]) -> Parsed<()> {
        let unknown = || format!("{} is not a keyword of legacy VTK here", quoted(keyword));
        let (section, count) = self.attributes.ok_or_else(unknown)?;
        let name = self.name();
        let color_kind: &[u8] = if self.is_binary {
            b"unsigned_char"
        } else {
            Array::UNIT_COLOR.as_bytes()
        };
        let (components, kind) = match keyword {
            b"scalars" => {
                let kind = self.word();
                let mut components = 1;
                if !self.takes("lookup_table") {
                    components = self.count()?;
                    if !self.takes("lookup_table") {
                        return Err("LOOKUP_TABLE should follow SCALARS".into());
                    }
                }
                self.word();
                (components, kind)
            }
            b"color_scalars" => (self.count()?, color_kind),
            b"texture_coordinates" => (self.count()?, self.word()),
            b"vectors" | b"normals" => (3, self.word()),
            b"tensors" => (9, self.word()),
            b"tensors6" => (6, self.word()),
            b"global_ids" | b"pedigree_ids" | b"edge_flags" => (1, self.word()),
            b"lookup_table" => {
                let entries = self.count()?;
                return self.array("LookupTable", &name, color_kind, 4, entries);
            }
            _ => return Err(unknown()),
        };
        if keyword == b"normals" && section == "PointData" {
            self.piece.normals = Some(name.clone());
        }
        self.array(section, &name, kind, components, count)
    }

    fn field(&mut self) -> Parsed<()> {
        self.word();
        let section = self.attributes.map_or("FieldData", |(section, _)| section);
        self.has_field_data |= self.attributes.is_none();
        for _ in 0..self.count()? {
            if self.takes("metadata") {
                self.skip_metadata();
            }
            let name = self.name();
            if name != "NULL_ARRAY" {
                let (components, count, kind) = (self.count()?, self.count()?, self.word());
                self.array(section, &name, kind, components, count)?;
            }
        }
        Ok(())
    }

    /// It ends at a blank line.
    fn skip_metadata(&mut self) {
        self.line();
        while !self.line().trim_ascii().is_empty() {}
    }

    /// Notes where the data is, and moves past it.
    fn array(&mut self, section: &str, name: &str, kind: &[u8], components: usize, count: usize) -> Parsed<()> {
        let type_name = type_name(kind);
        let number_count = components.saturating_mul(count);
        if self.is_binary || type_name == "String" {
            self.line();
        }
        let start = self.at;
        let cut_off = || format!("the array '{name:.40}' is cut off");
        if type_name == "String" {
            (0..number_count)
                .try_for_each(|_| self.skip_string())
                .ok_or_else(cut_off)?;
        } else if self.is_binary {
            let length = if type_name == "bit" {
                number_count.div_ceil(8)
            } else {
                number_count.saturating_mul(Scalar::parse(type_name.as_bytes())?.bytes())
            };
            self.at += self.bytes[start..].get(..length).ok_or_else(cut_off)?.len();
        } else if (0..number_count).any(|_| self.word().is_empty()) {
            return Err(cut_off());
        }
        let storage = if self.is_binary { Storage::Raw } else { Storage::Text };
        let (section, name) = (section.to_owned(), name.to_owned());
        self.piece.arrays.push(Array {
            section,
            name,
            type_name,
            components,
            time_steps: None,
            storage,
            content: start..self.at,
            bytes: start..self.at,
        });
        Ok(())
    }

    /// In text it is a line. In binary its length comes first, in as many bytes as the two highest bits say.
    fn skip_string(&mut self) -> Option<()> {
        let &first = self.bytes.get(self.at)?;
        if !self.is_binary {
            self.line();
            return Some(());
        }
        let head = self.bytes[self.at..].get(..8 >> (first >> 6))?;
        let length = head[1..]
            .iter()
            .fold(u64::from(first & 0x3f), |length, &byte| length << 8 | u64::from(byte));
        self.at += head.len()
            + self.bytes[self.at + head.len()..]
                .get(..usize::try_from(length).ok()?)?
                .len();
        Some(())
    }
}

/// As a VTP names it.
fn type_name(legacy: &[u8]) -> String {
    let lower = text::string(legacy).to_lowercase();
    match lower.trim_start_matches("vtktype") {
        "unsigned_char" | "uint8" => "UInt8",
        "signed_char" => "Int8",
        "unsigned_short" => "UInt16",
        "unsigned_int" => "UInt32",
        "unsigned_long" => "UInt64",
        "long" => "Int64",
        "vtkidtype" => "Int32",
        "string" | "utf8_string" => "String",
        other => other,
    }
    .to_owned()
}
