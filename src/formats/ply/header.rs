//! A PLY's header, with the place of each declaration, so that `keep` need not read it a second way.

use std::ops::Range;

use crate::error::Parsed;
use crate::formats::reading::resources::Resources;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::splice::range_in;
use crate::formats::syntax::text::{self, Lines, Words, at_line, quoted};

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

pub struct Property {
    /// In lower case.
    pub name: String,
    pub scalar: Scalar,
    /// The type of a list's length.
    pub list: Option<Scalar>,
    /// Of the word that names `scalar`.
    pub type_bytes: Range<usize>,
    /// Where its line ends, before the line end itself.
    pub end: usize,
}

/// What an element's rows are.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Vertices,
    Polygons,
    /// Each row is one or more triangle strips.
    Strips,
    Edges,
    /// It has no rows, or nothing in them.
    Empty,
    Other,
}

pub struct Comment {
    pub text: Vec<u8>,
    /// Of its line, without the line end.
    pub bytes: Range<usize>,
    pub next_line_start: usize,
}

pub struct Element {
    pub name: String,
    pub count: u32,
    pub properties: Vec<Property>,
    pub role: Role,
    /// Of its line.
    pub start: usize,
}

impl Element {
    pub fn is_faces(&self) -> bool {
        matches!(self.role, Role::Polygons | Role::Strips)
    }
    /// The first scalar property with one of these names.
    pub fn scalar(&self, names: &[&str]) -> Option<usize> {
        self.properties
            .iter()
            .position(|property| property.list.is_none() && names.contains(&property.name.as_str()))
    }

    pub fn list(&self, names: &[&str]) -> Option<usize> {
        self.properties
            .iter()
            .position(|property| property.list.is_some() && names.contains(&property.name.as_str()))
    }
}

pub struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    pub comments: Vec<Comment>,
    pub line_count: usize,
    pub byte_count: usize,
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Parsed<Self> {
        let mut encoding = None;
        let mut elements: Vec<Element> = Vec::new();
        let mut comments = Vec::new();

        let mut lines = Lines::new(bytes);
        // The word `ply`.
        lines.next_words();
        let ends_lines_with_cr = bytes[..bytes.len() - lines.rest.len()].ends_with(b"\r");
        loop {
            let Some(line) = lines.next() else {
                return Err(format!("line {}: the file ends before 'end_header'", lines.number));
            };
            let line_bytes = range_in(bytes, line);
            let at_this_line = at_line(lines.number);
            let mut words = Words(line);
            match words.next().unwrap_or_default().to_ascii_lowercase().as_slice() {
                b"end_header" => break,
                b"format" => encoding = Some(parse_encoding(words).map_err(at_this_line)?),
                b"element" => elements.push(parse_element(words, line_bytes.start).map_err(at_this_line)?),
                b"property" => {
                    let property = parse_property(words, bytes, line_bytes.end).map_err(&at_this_line)?;
                    let element = elements
                        .last_mut()
                        .ok_or_else(|| at_this_line("a property comes before any element".into()))?;
                    element.properties.push(property);
                }
                b"comment" => comments.push(Comment {
                    text: words.0.trim_ascii().to_vec(),
                    bytes: line_bytes,
                    next_line_start: bytes.len() - lines.rest.len(),
                }),
                // Passing over a garbled declaration would read its data as something else.
                word if is_garbled_declaration(word) => {
                    return Err(at_this_line(format!("{} is not a PLY keyword", quoted(word))));
                }
                _ => {}
            }
        }
        assign_roles(&mut elements);

        let mut byte_count = bytes.len() - lines.rest.len();
        let encoding = encoding.ok_or("the PLY header has no 'format' line")?;
        // Exactly one line end follows the header. After a lone CR, a byte 10 is data.
        if ends_lines_with_cr && encoding != Encoding::Text && bytes[..byte_count].ends_with(b"\r\n") {
            byte_count -= 1;
        }
        Ok(Self {
            encoding,
            elements,
            comments,
            line_count: lines.number,
            byte_count,
        })
    }

    /// In the code page in which a texture is found, if there is one to go by.
    pub fn decoded_comments(&self, resources: &mut Resources) -> Vec<String> {
        for comment in &self.comments {
            resources.learn_code_page(&comment.text, |resources, comment| {
                texture_in(comment).is_some_and(|name| resources.locate(name).is_ok())
            });
        }
        let code_page = resources.code_page(self.comments.iter().map(|comment| comment.text.as_slice()));
        self.comments
            .iter()
            .map(|comment| code_page.decode(&comment.text).into_owned())
            .collect()
    }

    /// Refuses counts that the rest of the file is too short to back.
    pub fn check_counts(&self, file_bytes: usize) -> Parsed<()> {
        let mut left = (file_bytes - self.byte_count) as u64;
        for element in &self.elements {
            let least = |property: &Property| match self.encoding {
                Encoding::Text => 1,
                _ => property.list.unwrap_or(property.scalar).bytes() as u64,
            };
            let needed = element
                .properties
                .iter()
                .map(least)
                .sum::<u64>()
                .saturating_mul(element.count.into());
            left = left.checked_sub(needed).ok_or_else(|| {
                let Element { count, name, .. } = element;
                format!(
                    "byte {file_bytes}: the file ends too soon for the {count} '{name}' rows that its header counts"
                )
            })?;
        }
        Ok(())
    }
}

/// The file that a `TextureFile` comment names.
pub fn texture_in(comment: &str) -> Option<&str> {
    let (keyword, name) = comment.split_at_checked("texturefile".len())?;
    keyword.eq_ignore_ascii_case("texturefile").then(|| name.trim())
}

fn parse_encoding(mut words: Words) -> Parsed<Encoding> {
    match words.next().unwrap_or_default().to_ascii_lowercase().as_slice() {
        b"ascii" => Ok(Encoding::Text),
        b"binary_little_endian" => Ok(Encoding::LittleEndian),
        b"binary_big_endian" => Ok(Encoding::BigEndian),
        other => Err(format!("{} is not a PLY format", quoted(other))),
    }
}

fn lower_case_word(words: &mut Words) -> String {
    text::string(words.next().unwrap_or_default()).to_lowercase()
}

fn parse_element(mut words: Words, start: usize) -> Parsed<Element> {
    let name = lower_case_word(&mut words);
    let count = text::whole(words.number()?, "count")?;
    Ok(Element {
        name,
        count,
        properties: Vec::new(),
        role: Role::Other,
        start,
    })
}

fn parse_property(mut words: Words, file: &[u8], end: usize) -> Parsed<Property> {
    let mut next_type = || words.next().ok_or("the property has no type");
    let mut type_word = next_type()?;
    let mut list = None;
    if type_word.eq_ignore_ascii_case(b"list") {
        list = Some(Scalar::parse(next_type()?)?);
        type_word = next_type()?;
    }
    let scalar = Scalar::parse(type_word)?;
    Ok(Property {
        name: lower_case_word(&mut words),
        scalar,
        list,
        type_bytes: range_in(file, type_word),
        end,
    })
}

fn is_garbled_declaration(word: &[u8]) -> bool {
    ["element", "property"]
        .iter()
        .any(|keyword| memchr::memmem::find(word, keyword.as_bytes()).is_some())
}

fn assign_roles(elements: &mut [Element]) {
    let mut has_vertices = false;
    for element in elements {
        element.role = match element.name.as_str() {
            // Faces refer to the first list of vertices, even if it is empty.
            "vertex" | "vertices" if !has_vertices => Role::Vertices,
            _ if element.properties.is_empty() || element.count == 0 => Role::Empty,
            "face" | "faces" | "polygon" => Role::Polygons,
            "tristrips" => Role::Strips,
            "edge" => Role::Edges,
            _ => Role::Other,
        };
        has_vertices |= element.role == Role::Vertices;
    }
}

/// The value and the name in a comment such as `label 3 high vegetation`.
pub fn class_in(comment: &str) -> Option<(i64, String)> {
    let (keyword, rest) = comment.split_once(char::is_whitespace)?;
    if !keyword.eq_ignore_ascii_case("label") {
        return None;
    }
    let (value, name) = rest.trim().split_once(char::is_whitespace)?;
    Some((value.parse().ok()?, name.trim().to_owned()))
}
