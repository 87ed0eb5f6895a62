//! A PCD's header, with the places at which `keep` adds a field.

use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::syntax::records::Column;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::splice::{line_after, range_in};
use crate::formats::syntax::text::{self, Lines, quoted, whole};

/// Each with its letter.
const TYPES: [(Scalar, &str); 10] = [
    (Scalar::I8, "I"),
    (Scalar::I16, "I"),
    (Scalar::I32, "I"),
    (Scalar::I64, "I"),
    (Scalar::U8, "U"),
    (Scalar::U16, "U"),
    (Scalar::U32, "U"),
    (Scalar::U64, "U"),
    (Scalar::F32, "F"),
    (Scalar::F64, "F"),
];
/// The name of bytes that only fill a gap.
const PADDING: &str = "_";
const MOST_NUMBERS_A_POINT: u64 = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Ascii,
    Binary,
    Compressed,
}

#[derive(Clone)]
pub struct PcdField {
    pub name: String,
    pub scalar: Scalar,
    /// More than 1 for a histogram or the like.
    pub count: usize,
}

pub struct Header<'a> {
    file: &'a [u8],
    /// Each line's words, the first of which is its keyword.
    lines: Vec<Vec<&'a [u8]>>,
    pub fields: Vec<PcdField>,
    pub point_count: usize,
    pub encoding: Encoding,
    pub body_start: usize,
}

pub fn is_header(head: &[u8]) -> bool {
    let mut lines = Lines::new(head);
    let mut keywords = std::iter::from_fn(|| lines.next_words()?.next()).take(2);
    keywords.any(|word| word.eq_ignore_ascii_case(b"FIELDS") || word.eq_ignore_ascii_case(b"COLUMNS"))
}

impl PcdField {
    pub fn bytes(&self) -> usize {
        self.count * self.scalar.bytes()
    }

    pub fn is_read(&self) -> bool {
        self.count == 1 && self.name != PADDING
    }

    pub fn is_worth_a_note(&self) -> bool {
        self.count > 1 && self.name != PADDING
    }
}

impl<'a> Header<'a> {
    pub fn parse(file: &'a [u8]) -> Parsed<Self> {
        let mut header = Self {
            file,
            lines: Vec::new(),
            fields: Vec::new(),
            point_count: 0,
            encoding: Encoding::Ascii,
            body_start: 0,
        };
        let mut lines = Lines::new(file);
        while header.words_after("DATA").is_none() {
            let words = lines
                .next_words()
                .ok_or("the file ends before the line DATA of its header")?;
            limits::at_most(header.lines.len() as u64, 100, "lines in its header")?;
            header.body_start = line_after(file, range_in(file, words.0).end);
            header.lines.push(words.collect());
        }
        header.encoding = match header
            .words_after("DATA")
            .unwrap_or_default()
            .concat()
            .to_ascii_lowercase()
            .as_slice()
        {
            b"ascii" => Encoding::Ascii,
            b"binary" => Encoding::Binary,
            b"binary_compressed" => Encoding::Compressed,
            other => return Err(format!("{} is no encoding of PCD", quoted(other))),
        };
        header.fields = header.read_fields()?;
        let count = match header.whole_numbers("POINTS")?[..] {
            [count] => count as u64,
            _ => {
                let side = |keyword| {
                    header
                        .whole_numbers(keyword)
                        .map(|sides| sides.first().map(|&side| side as u64))
                };
                side("WIDTH")?.ok_or("its header has neither POINTS nor WIDTH")? * side("HEIGHT")?.unwrap_or(1)
            }
        };
        limits::at_most(count, limits::VERTICES, "points")?;
        header.point_count = count as usize;
        Ok(header)
    }

    fn words_after(&self, keyword: &str) -> Option<&[&'a [u8]]> {
        let line = self
            .lines
            .iter()
            .find(|words| words[0].eq_ignore_ascii_case(keyword.as_bytes()))?;
        Some(&line[1..])
    }

    fn whole_numbers(&self, keyword: &str) -> Parsed<Vec<usize>> {
        let words = self.words_after(keyword).unwrap_or_default().iter();
        words
            .map(|word| Ok(whole(text::number(word)?, keyword)? as usize))
            .collect()
    }

    fn read_fields(&self) -> Parsed<Vec<PcdField>> {
        let names = self
            .words_after("FIELDS")
            .or(self.words_after("COLUMNS"))
            .unwrap_or_default();
        let letters = self.words_after("TYPE").unwrap_or_default();
        let sizes = self.whole_numbers("SIZE")?;
        let counts = self.whole_numbers("COUNT")?;
        if [letters.len(), sizes.len(), counts.len()]
            .iter()
            .any(|&given| given != 0 && given != names.len())
        {
            return Err(format!(
                "its header has {} FIELDS, but not as many of SIZE, TYPE and COUNT",
                names.len()
            ));
        }
        limits::at_most(
            counts
                .iter()
                .map(|&count| count as u64)
                .sum::<u64>()
                .max(names.len() as u64),
            MOST_NUMBERS_A_POINT,
            "numbers for each point",
        )?;
        let field = |(place, name): (usize, &&[u8])| {
            let letter = letters.get(place).copied().unwrap_or(b"F");
            let size = sizes.get(place).copied().unwrap_or(4);
            let is_it =
                |(scalar, own): &(Scalar, &str)| scalar.bytes() == size && letter.eq_ignore_ascii_case(own.as_bytes());
            let (scalar, _) = TYPES
                .into_iter()
                .find(is_it)
                .ok_or_else(|| format!("there is no type {} of {size} bytes", quoted(letter)))?;
            Ok(PcdField {
                name: text::string(name).into_owned(),
                scalar,
                count: counts.get(place).copied().unwrap_or(1),
            })
        };
        names.iter().enumerate().map(field).collect()
    }

    pub fn point_bytes(&self) -> usize {
        self.fields.iter().map(PcdField::bytes).sum()
    }

    /// Of the fields that are read. Rows of text become records of doubles.
    pub fn columns(&self) -> Vec<Column> {
        let mut columns = Vec::new();
        let mut offset = 0;
        for field in &self.fields {
            let scalar = if self.encoding == Encoding::Ascii {
                Scalar::F64
            } else {
                field.scalar
            };
            if field.is_read() {
                columns.push(Column::plain(&field.name, offset, scalar));
            }
            offset += field.count * scalar.bytes();
        }
        columns
    }

    /// What to insert, and where, for one more field at the end.
    pub fn additions_for(&self, field: &PcdField) -> Vec<(usize, String)> {
        let letter = TYPES
            .iter()
            .find(|(scalar, _)| *scalar == field.scalar)
            .map_or("F", |(_, letter)| letter);
        let addition = |words: &Vec<&[u8]>| {
            let word = match words[0].to_ascii_uppercase().as_slice() {
                b"FIELDS" | b"COLUMNS" => field.name.clone(),
                b"SIZE" => field.scalar.bytes().to_string(),
                b"TYPE" => letter.into(),
                b"COUNT" => "1".into(),
                _ => return None,
            };
            Some((range_in(self.file, words.last()?).end, format!(" {word}")))
        };
        self.lines.iter().filter_map(addition).collect()
    }
}
