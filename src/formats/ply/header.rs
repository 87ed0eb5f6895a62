use crate::error::Parsed;
use crate::formats::reading::resources::Resources;
use crate::formats::syntax::scalar::Scalar;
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
}

pub struct Element {
    pub name: String,
    pub count: u32,
    pub properties: Vec<Property>,
}

impl Element {
    /// The first scalar property with one of these names.
    pub fn scalar(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|property| property.list.is_none() && names.contains(&property.name.as_str()))
    }

    pub fn list(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|property| property.list.is_some() && names.contains(&property.name.as_str()))
    }
}

pub struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    pub comments: Vec<Vec<u8>>,
    pub line_count: usize,
    pub byte_count: usize,
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Parsed<Self> {
        let mut lines = Lines::new(bytes);
        let (mut encoding, mut elements, mut comments) = (None, Vec::new(), Vec::new());
        lines.next_words();
        let ends_lines_with_cr = bytes[..bytes.len() - lines.rest.len()].ends_with(b"\r");
        loop {
            let mut words = lines
                .next_words()
                .ok_or_else(|| format!("line {}: the file ends before 'end_header'", lines.number))?;
            match words.next().unwrap_or_default().to_ascii_lowercase().as_slice() {
                b"end_header" => break,
                b"format" => encoding = Some(parse_encoding(words).map_err(at_line(lines.number))?),
                b"element" => elements.push(parse_element(words).map_err(at_line(lines.number))?),
                b"property" => add_property(words, &mut elements).map_err(at_line(lines.number))?,
                b"comment" => comments.push(words.0.trim_ascii().to_vec()),
                // Passing over a garbled declaration would read its data as something else.
                word if [&b"element"[..], b"property"]
                    .iter()
                    .any(|keyword| memchr::memmem::find(word, keyword).is_some()) =>
                {
                    return Err(format!("line {}: {} is not a PLY keyword", lines.number, quoted(word)));
                }
                _ => {}
            }
        }
        let mut byte_count = bytes.len() - lines.rest.len();
        let encoding = encoding.ok_or("the PLY header has no 'format' line")?;
        // Exactly one line end follows the header. After a lone CR, a byte 10 is data.
        if ends_lines_with_cr && encoding != Encoding::Text && bytes[..byte_count].ends_with(b"\r\n") {
            byte_count -= 1;
        }
        Ok(Self { encoding, elements, comments, line_count: lines.number, byte_count })
    }

    /// In the code page in which a texture is found, if there is one to go by.
    pub fn decoded_comments(&self, resources: &mut Resources) -> Vec<String> {
        for comment in &self.comments {
            resources.learn_code_page(comment, |resources, comment| {
                texture_in(comment).is_some_and(|name| resources.locate(name).is_ok())
            });
        }
        let code_page = resources.code_page(self.comments.iter().map(Vec::as_slice));
        self.comments.iter().map(|comment| code_page.decode(comment).into_owned()).collect()
    }

    /// Refuses counts that the rest of the file is too short to back.
    pub fn check_counts(&self, file_bytes: usize) -> Parsed<()> {
        let mut left = (file_bytes - self.byte_count) as u64;
        for element in &self.elements {
            let least = |property: &Property| match self.encoding {
                Encoding::Text => 1,
                _ => property.list.unwrap_or(property.scalar).bytes() as u64,
            };
            let needed = element.properties.iter().map(least).sum::<u64>().saturating_mul(element.count.into());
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

fn parse_element(mut words: Words) -> Parsed<Element> {
    let name = lower_case_word(&mut words);
    Ok(Element { name, count: text::whole(words.number()?, "count")?, properties: Vec::new() })
}

fn add_property(mut words: Words, elements: &mut [Element]) -> Parsed<()> {
    let is_list = words.clone().next().is_some_and(|word| word.eq_ignore_ascii_case(b"list"));
    let list = is_list.then(|| Scalar::parse(words.nth(1).unwrap_or_default())).transpose()?;
    let scalar = Scalar::parse(words.next().unwrap_or_default())?;
    let element = elements.last_mut().ok_or("a property comes before any element")?;
    element.properties.push(Property { name: lower_case_word(&mut words), scalar, list });
    Ok(())
}
