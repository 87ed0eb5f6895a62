//! OBJ text as a list of statements. The reader and `keep` both go by this, so they count the same faces.

use std::ops::Range;

use crate::formats::syntax::splice::range_in;
use crate::formats::syntax::text::{Lines, Words};

#[derive(Clone, Copy, PartialEq)]
pub enum Keyword {
    Vertex,
    TextureCoordinate,
    Normal,
    Face,
    Line,
    Points,
    Named(Name),
    /// It says nothing about the shape or the looks that are drawn.
    Ignored,
    Unknown,
}

/// What a statement gives a name to.
#[derive(Clone, Copy, PartialEq)]
pub enum Name {
    Library,
    Material,
    Object,
    Group,
}

impl Keyword {
    #[inline(always)]
    fn of(word: &[u8]) -> Self {
        match word {
            b"v" | b"V" => Self::Vertex,
            b"f" | b"F" | b"fo" => Self::Face,
            [b'v' | b'V', b't' | b'T'] => Self::TextureCoordinate,
            [b'v' | b'V', b'n' | b'N'] => Self::Normal,
            _ => Self::of_rare(word),
        }
    }

    fn of_rare(word: &[u8]) -> Self {
        match word.to_ascii_lowercase().as_slice() {
            b"mtllib" => Self::Named(Name::Library),
            b"usemtl" => Self::Named(Name::Material),
            b"o" => Self::Named(Name::Object),
            b"g" => Self::Named(Name::Group),
            b"l" => Self::Line,
            b"p" => Self::Points,
            b"s" | b"vp" | b"mg" | b"usemap" | b"maplib" | b"lod" | b"bevel" | b"c_interp" | b"d_interp" => {
                Self::Ignored
            }
            _ => Self::Unknown,
        }
    }
}

pub struct Statement<'a> {
    pub keyword: Keyword,
    /// The keyword as the file spells it.
    pub spelling: &'a [u8],
    pub arguments: Words<'a>,
    /// The number of its first line, from 1.
    pub line: usize,
    /// Of all its lines, without the last line end.
    pub bytes: Range<usize>,
}

/// Visits each statement, and stops at the first failure. Returns how many lines the text has.
#[inline(always)]
pub fn scan<E>(text: &[u8], mut visit: impl FnMut(Statement) -> Result<(), E>) -> Result<usize, E> {
    let mut lines = Lines::new(text);
    let mut joined = Vec::new();
    while let Some(mut content) = lines.next() {
        let line = lines.number;
        let mut bytes = range_in(text, content);
        if is_continued(content) {
            joined.clear();
            joined.extend_from_slice(content);
            while let Some(before_backslash) = joined.trim_ascii_end().strip_suffix(b"\\") {
                joined.truncate(before_backslash.len());
                joined.push(b' ');
                if let Some(next) = lines.next() {
                    joined.extend_from_slice(next);
                    bytes.end = range_in(text, next).end;
                }
            }
            content = &joined;
        }
        let mut arguments = Words(content);
        if let Some(spelling) = arguments.next() {
            visit(Statement {
                keyword: Keyword::of(spelling),
                spelling,
                arguments,
                line,
                bytes,
            })?;
        }
    }
    Ok(lines.number)
}

/// A Windows path in a comment or a name may end in a backslash too, and must not swallow the next line.
#[inline]
fn is_continued(line: &[u8]) -> bool {
    line.trim_ascii_end().ends_with(b"\\")
        && !line.contains(&b'#')
        && !matches!(Words(line).next().map(Keyword::of), Some(Keyword::Named(_)))
}
