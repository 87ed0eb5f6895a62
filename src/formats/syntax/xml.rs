//! What the XML formats share. Names are local ones, because writers choose their own prefixes.

use std::borrow::Cow;
use std::io::BufRead;
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};

use super::text::{self, Lines, Words, whole};
use crate::error::Parsed;
use crate::formats::limits;

pub struct Attributes<'a>(Vec<(&'a str, Cow<'a, str>)>);

impl<'a> Attributes<'a> {
    pub fn of(tag: &'a BytesStart) -> Parsed<Self> {
        let pairs: Result<_, _> = tag
            .attributes()
            .with_checks(false)
            .map(|found| found.map(|a| (a.key.local_name().into_inner(), a.value)))
            .collect();
        pairs.map(Self).map_err(|error| format!("the XML is invalid: {error}"))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn raw(&self, name: &str) -> Option<&str> {
        self.0
            .iter()
            .find(|(key, _)| *key == name)
            .map(|(_, value)| value.as_ref())
    }

    /// The name of the attribute that has this value.
    pub fn name_of(&self, value: &str) -> Option<&str> {
        self.0.iter().find(|(_, own)| own == value).map(|(name, _)| *name)
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.raw(name).map(unescaped)
    }

    pub fn number(&self, name: &str) -> Parsed<f64> {
        Words(
            self.raw(name)
                .ok_or_else(|| format!("the attribute '{name}' is missing"))?
                .as_bytes(),
        )
        .number()
    }

    pub fn index(&self, name: &str) -> Parsed<u32> {
        whole(self.number(name)?, name)
    }

    pub fn list(&self, name: &str) -> Parsed<Vec<f64>> {
        Words(self.raw(name).unwrap_or_default().as_bytes())
            .map(text::number)
            .collect()
    }

    pub fn indices(&self, name: &str) -> Parsed<Vec<u32>> {
        self.list(name)?.into_iter().map(|value| whole(value, name)).collect()
    }
}

pub enum Item<'a> {
    /// An empty element is opened, and then closed by a tag of no length.
    Open(&'a BytesStart<'a>),
    Close(&'a str),
    Text,
    Comment,
}

/// Visits each item with its bytes. A failure gets its line.
pub fn walk(xml: &str, mut visit: impl FnMut(Item, Range<usize>) -> Parsed<()>) -> Parsed<()> {
    walk_and_skip(xml, |item, bytes| visit(item, bytes).map(|()| 0))
}

/// After a tag, the visitor may read whole elements by itself. It returns how many bytes that took.
pub fn walk_and_skip(xml: &str, mut visit: impl FnMut(Item, Range<usize>) -> Parsed<usize>) -> Parsed<()> {
    // The reader would skip the mark without counting it.
    let skipped = xml.len() - xml.trim_start_matches('\u{feff}').len();
    let mut reader = quick_xml::Reader::from_str(&xml[skipped..]);
    let mut depth = 0u64;
    let mut start = skipped;
    loop {
        let event = reader.read_event();
        let end = (skipped + reader.buffer_position() as usize).min(xml.len());
        let outcome = match event {
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => Err("the XML is cut off".into()),
            Ok(Event::Start(tag)) => {
                depth += 1;
                limits::at_most(depth, limits::NESTING as u64, "levels of XML")
                    .and_then(|()| visit(Item::Open(&tag), start..end))
            }
            Ok(Event::Empty(tag)) => visit(Item::Open(&tag), start..end)
                .and_then(|_| visit(Item::Close(tag.local_name().into_inner()), end..end)),
            Ok(Event::End(tag)) => {
                depth = depth.saturating_sub(1);
                visit(Item::Close(tag.local_name().into_inner()), start..end)
            }
            Ok(Event::Text(_)) => visit(Item::Text, start..end),
            Ok(Event::Comment(_)) => visit(Item::Comment, start..end),
            Ok(_) => Ok(0),
            Err(error) => Err(format!("the XML is invalid: {error}")),
        };
        let read = outcome.map_err(|cause| text::at_line(Lines::new(&xml.as_bytes()[..end]).count())(cause))?;
        reader.stream().consume(read);
        start = end + read;
    }
}

pub fn unescaped(raw: &str) -> String {
    quick_xml::escape::unescape(raw).map_or_else(|_| raw.to_owned(), Cow::into_owned)
}

/// XML cannot hold most control characters at all, escaped or not. Line breaks and tabs become blanks, as they would in
/// any attribute, because lib3mf refuses their escapes.
pub fn escaped(text: &str) -> String {
    let is_forbidden =
        |letter: char| letter < ' ' && !"\t\n\r".contains(letter) || matches!(letter, '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::escape(text.replace(is_forbidden, "\u{fffd}"))
        .replace("&#13;", " ")
        .replace(['\r', '\n', '\t'], " ")
}

/// From the text of an opening tag, with its brackets.
pub fn tag_from(text: &str) -> BytesStart<'_> {
    let content = text.trim_start_matches('<').trim_end_matches('>').trim_end_matches('/');
    let name_length = content.find(char::is_whitespace).unwrap_or(content.len());
    BytesStart::from_content(content, name_length)
}
