//! Where everything is in a VTP. No array is decoded yet.

use std::collections::HashMap;
use std::ops::Range;

use crate::error::Parsed;
use crate::formats::syntax::xml::{self, Attributes, Item};

/// In the order in which cell data counts them.
#[derive(Clone, Copy)]
pub enum CellKind {
    Points,
    Lines,
    Polygons,
    Strips,
}

impl CellKind {
    const ALL: [Self; 4] = [Self::Points, Self::Lines, Self::Polygons, Self::Strips];

    /// The name of the element that holds them.
    pub fn section(self) -> &'static str {
        match self {
            Self::Points => "Verts",
            Self::Lines => "Lines",
            Self::Polygons => "Polys",
            Self::Strips => "Strips",
        }
    }
}

pub enum Storage {
    Text,
    Base64,
    Appended {
        offset: usize,
    },
    /// The numbers alone, as a binary legacy file has them.
    Raw,
}

pub struct Array {
    /// The element that it is in, such as `CellData`.
    pub section: String,
    pub name: String,
    pub type_name: String,
    pub components: usize,
    /// The time steps that it is for, as the file lists them.
    pub time_steps: Option<String>,
    pub storage: Storage,
    /// Of its data, if that stands inside it.
    pub content: Range<usize>,
    /// Of the whole element.
    pub bytes: Range<usize>,
}

/// A `<Piece>`: a part of the data set with points of its own.
#[derive(Default)]
pub struct VtkPiece {
    pub point_count: usize,
    pub cell_counts: [usize; 4],
    pub arrays: Vec<Array>,
    /// The name of the point array that holds the normals.
    pub normals: Option<String>,
    /// The names and bytes of its own opening tag, and of those in it.
    pub tags: Vec<(String, Range<usize>)>,
}

impl VtkPiece {
    pub fn arrays_in(&self, section: &str) -> impl Iterator<Item = &Array> {
        self.arrays.iter().filter(move |array| array.section == section)
    }

    /// Of arrays with one name, the one of the earliest time step stays.
    fn take_later_steps(&mut self) -> Vec<Array> {
        let first_step = |array: &Array| {
            array
                .time_steps
                .as_deref()
                .and_then(|steps| steps.split_whitespace().next()?.parse::<u32>().ok())
        };
        let mut earliest = HashMap::new();
        for array in &self.arrays {
            let own = (first_step(array), array.bytes.start);
            let known = earliest
                .entry((array.section.clone(), array.name.clone()))
                .or_insert(own);
            *known = own.min(*known);
        }
        let is_later =
            |array: &mut Array| earliest[&(array.section.clone(), array.name.clone())].1 != array.bytes.start;
        self.arrays.extract_if(.., is_later).collect()
    }

    pub fn count_of(&self, kind: CellKind) -> usize {
        self.cell_counts[kind as usize]
    }

    pub fn cell_count(&self) -> usize {
        self.cell_counts.iter().sum()
    }
}

#[derive(Default)]
pub struct Document<'a> {
    pub bytes: &'a [u8],
    pub pieces: Vec<VtkPiece>,
    pub big_endian: bool,
    pub has_long_headers: bool,
    pub compressor: Option<String>,
    pub appended: &'a [u8],
    pub is_appended_base64: bool,
    /// The text inside each, and its bytes.
    pub comments: Vec<(String, Range<usize>)>,
    pub has_field_data: bool,
    /// The arrays of all time steps but the first, which is the one that VTK shows.
    pub later_steps: Vec<Array>,
}

impl<'a> Document<'a> {
    pub fn parse(bytes: &'a [u8]) -> Parsed<Self> {
        let mut document = Self {
            bytes,
            ..Self::default()
        };
        let text = document.split_off_appended_data()?;
        let mut section = String::new();
        let mut array: Option<Array> = None;
        let mut depth_in_array = 0;
        xml::walk(&text, |item, bytes| {
            match item {
                Item::Open(tag)
                    if array.is_none() && matches!(tag.local_name().into_inner(), "DataArray" | "Array") =>
                {
                    array = Some(Array::new(&Attributes::of(tag)?, &section, bytes)?);
                }
                Item::Open(tag) if array.is_none() => {
                    tag.local_name().into_inner().clone_into(&mut section);
                    document.open(&section, &Attributes::of(tag)?)?;
                    if let Some(piece) = document.pieces.last_mut() {
                        piece.tags.push((section.clone(), bytes));
                    }
                }
                Item::Text => {
                    if let Some(array) = array.as_mut().filter(|array| bytes.len() > array.content.len())
                        && !text[bytes.clone()].trim_ascii().is_empty()
                        && depth_in_array == 0
                    {
                        array.content = bytes;
                    }
                }
                Item::Open(_) => depth_in_array += 1,
                Item::Close(_) if depth_in_array > 0 => depth_in_array -= 1,
                Item::Close(_) => {
                    if let (Some(array), Some(piece)) = (array.take(), document.pieces.last_mut()) {
                        piece.arrays.push(Array {
                            bytes: array.bytes.start..bytes.end,
                            ..array
                        });
                    }
                }
                Item::Comment => {
                    let inside = text[bytes.clone()].trim_start_matches("<!--").trim_end_matches("-->");
                    document.comments.push((inside.trim().to_owned(), bytes));
                }
            }
            Ok(())
        })?;
        for piece in &mut document.pieces {
            document.later_steps.extend(piece.take_later_steps());
        }
        Ok(document)
    }

    /// Appended data is not XML. Returns what comes before it as a whole document, with every byte in its place.
    fn split_off_appended_data(&mut self) -> Parsed<String> {
        let bytes = self.bytes;
        let Some(start) = memchr::memmem::find(bytes, b"<AppendedData") else {
            return Ok(as_text(bytes));
        };
        let tag_end = memchr::memchr(b'>', &bytes[start..]).map(|length| start + length + 1);
        let tag_end = tag_end.ok_or_else(|| format!("byte {start}: the file ends inside a tag"))?;
        self.is_appended_base64 = memchr::memmem::find(&bytes[start..tag_end], b"base64").is_some();
        self.appended = bytes[tag_end..]
            .trim_ascii_start()
            .strip_prefix(b"_")
            .unwrap_or_default();
        Ok(as_text(&bytes[..start]) + "</VTKFile>")
    }

    fn open(&mut self, element: &str, attributes: &Attributes) -> Parsed<()> {
        match element {
            "VTKFile" => {
                let kind = attributes.raw("type").unwrap_or_default();
                if kind != "PolyData" {
                    return Err(format!(
                        "this VTK file holds {kind:.40}, and only PolyData is read; extract its surface first"
                    ));
                }
                self.big_endian = attributes.raw("byte_order") == Some("BigEndian");
                self.has_long_headers = attributes.raw("header_type") == Some("UInt64");
                self.compressor = attributes.text("compressor").filter(|name| !name.is_empty());
            }
            "Piece" => {
                let count = |what: &str| {
                    let name = format!("NumberOf{what}");
                    attributes
                        .raw(&name)
                        .map_or(Ok(0), |_| attributes.index(&name).map(|count| count as usize))
                };
                let mut piece = VtkPiece {
                    point_count: count("Points")?,
                    ..VtkPiece::default()
                };
                for kind in CellKind::ALL {
                    piece.cell_counts[kind as usize] = count(kind.section())?;
                }
                self.pieces.push(piece);
            }
            "PointData" => {
                if let Some(piece) = self.pieces.last_mut() {
                    piece.normals = attributes.text("Normals");
                }
            }
            "FieldData" => self.has_field_data = true,
            _ => {}
        }
        Ok(())
    }
}

impl Array {
    /// In place of a type, for the channels from 0 to 1 of a legacy file's text.
    pub const UNIT_COLOR: &str = "unit_color";

    /// As VTK itself takes it.
    pub fn is_colors(&self) -> bool {
        ["UInt8", Self::UNIT_COLOR].contains(&self.type_name.as_str()) && matches!(self.components, 3 | 4)
    }
    fn new(attributes: &Attributes, section: &str, tag: Range<usize>) -> Parsed<Self> {
        let storage = match attributes.raw("format").unwrap_or("ascii") {
            "binary" => Storage::Base64,
            "appended" => {
                let offset = attributes.raw("offset").and_then(|offset| offset.trim().parse().ok());
                Storage::Appended {
                    offset: offset.ok_or("an appended array has no offset")?,
                }
            }
            _ => Storage::Text,
        };
        Ok(Self {
            section: section.to_owned(),
            name: attributes.text("Name").unwrap_or_default(),
            type_name: attributes.text("type").unwrap_or_default(),
            components: attributes.index("NumberOfComponents").map_or(1, |count| count as usize),
            time_steps: attributes.text("TimeStep"),
            storage,
            content: tag.end..tag.end,
            bytes: tag,
        })
    }
}

/// A byte that is not UTF-8 becomes `?`, so that offsets stay the file's.
fn as_text(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| '?'));
    }
    text
}
