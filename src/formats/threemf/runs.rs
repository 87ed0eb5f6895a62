//! Reads long runs of vertices and triangles on all cores, where they are spelt as nearly every writer spells them.
//!
//! A run ends at anything else, sound or not. The XML parser then deals with that, so it alone gives errors.

use glam::DVec3;
use rayon::prelude::*;

const STRETCH_BYTES: usize = 1 << 18;

pub struct PlainTriangle<'a> {
    /// Its whole tag.
    pub text: &'a [u8],
    pub corners: [u32; 3],
    /// `pid` and `p1`.
    pub property: Option<[u32; 2]>,
}

pub struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    #[inline(always)]
    fn literal<const N: usize>(&mut self, text: &[u8; N]) -> Option<()> {
        let (_, rest) = self.0.split_first_chunk::<N>().filter(|(start, _)| *start == text)?;
        self.0 = rest;
        Some(())
    }

    #[inline(always)]
    fn skip_blanks(&mut self) {
        while let [b' ' | b'\t' | b'\n' | b'\r', rest @ ..] = self.0 {
            self.0 = rest;
        }
    }

    #[inline(always)]
    fn number<const N: usize>(&mut self, opening: &[u8; N]) -> Option<f64> {
        self.literal(opening)?;
        let (value, used) = fast_float2::parse_partial(self.0).ok()?;
        self.0 = &self.0[used..];
        self.literal(b"\"").map(|()| value)
    }

    #[inline(always)]
    fn index<const N: usize>(&mut self, opening: &[u8; N]) -> Option<u32> {
        self.literal(opening)?;
        let mut value = 0;
        let mut digit_count = 0;
        // Nine digits always fit.
        while digit_count < 9
            && let [digit @ b'0'..=b'9', rest @ ..] = self.0
        {
            value = 10 * value + u32::from(digit - b'0');
            digit_count += 1;
            self.0 = rest;
        }
        self.literal(b"\"")?;
        (digit_count > 0).then_some(value)
    }

    #[inline(always)]
    fn close(&mut self) -> Option<()> {
        self.skip_blanks();
        self.literal(b"/>")
    }

    #[inline]
    pub fn vertex(&mut self) -> Option<DVec3> {
        let position = DVec3::new(
            self.number(b"<vertex x=\"")?,
            self.number(b" y=\"")?,
            self.number(b" z=\"")?,
        );
        self.close().map(|()| position)
    }

    #[inline]
    pub fn triangle(&mut self, vertex_count: usize) -> Option<PlainTriangle<'a>> {
        let start = self.0;
        let corners = [
            self.index(b"<triangle v1=\"")?,
            self.index(b" v2=\"")?,
            self.index(b" v3=\"")?,
        ];
        let has_property = self.0.starts_with(b" pid");
        let property = if has_property {
            Some([self.index(b" pid=\"")?, self.index(b" p1=\"")?])
        } else {
            None
        };
        self.close()?;
        let text = &start[..start.len() - self.0.len()];
        let are_in_range = corners.iter().all(|&vertex| (vertex as usize) < vertex_count);
        are_in_range.then_some(PlainTriangle {
            text,
            corners,
            property,
        })
    }
}

/// The elements at the start of a text, and how many bytes they take.
fn read_stretch<'a, T>(text: &'a [u8], element: impl Fn(&mut Cursor<'a>) -> Option<T>) -> (Vec<T>, usize) {
    let mut cursor = Cursor(text);
    let mut elements = Vec::new();
    loop {
        cursor.skip_blanks();
        let used = text.len() - cursor.0.len();
        match element(&mut cursor) {
            Some(next) => elements.push(next),
            None => return (elements, used),
        }
    }
}

/// Gives `keep` the run at the start of a text, bit by bit and in order. Returns its length in bytes.
pub fn read_run<'a, T: Send>(
    text: &'a [u8],
    element: impl Fn(&mut Cursor<'a>) -> Option<T> + Sync,
    mut keep: impl FnMut(Vec<T>),
) -> usize {
    // Painted triangles break runs all the time, so the first stretch is read alone, and one that is short costs little.
    let (first, mut used) = read_stretch(&text[..text.len().min(STRETCH_BYTES)], &element);
    keep(first);
    if used < STRETCH_BYTES / 2 {
        return used;
    }
    loop {
        let mut rest = &text[used..];
        // Each stretch ends before a tag.
        let next_stretch = || {
            let end = rest.get(STRETCH_BYTES..).and_then(|after| memchr::memchr(b'<', after));
            rest.split_off(..end.map_or(rest.len(), |end| STRETCH_BYTES + end))
        };
        let stretches: Vec<&[u8]> = std::iter::from_fn(next_stretch)
            .take(4 * rayon::current_num_threads())
            .collect();
        let read: Vec<_> = stretches
            .par_iter()
            .map(|stretch| read_stretch(stretch, &element))
            .collect();
        for (stretch, (elements, length)) in stretches.into_iter().zip(read) {
            keep(elements);
            used += length;
            if length < stretch.len() || stretch.is_empty() {
                return used;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::model::{Model, Purpose};
    use crate::formats::progress::Progress;

    #[test]
    fn runs_read_as_the_parser_reads_them_and_leave_errors_to_it() {
        let mut xml = String::from("<model><resources><object id=\"1\" pid=\"7\"><mesh><vertices>\n");
        for vertex in 0..60_000 {
            xml += &format!(" <vertex x=\"{vertex}.5\" y=\"-1e-3\" z=\"{}\" />\r\n", vertex % 7);
        }
        xml += "<!-- <vertex x=\"1\" y=\"1\" z=\"1\"/> --></vertices><triangles>\n";
        for id in 0..60_000 {
            let more = match id {
                20_000 => " p1=\"3\" p2=\"4\" p3=\"5\"",
                30_000..50_000 => " pid=\"2\" p1=\"1\"",
                _ => "",
            };
            xml += &format!("<triangle v1=\"{id}\" v2=\"0\" v3=\"59999\"{more}/>\n");
        }
        xml += "</triangles></mesh></object></resources></model>";
        let parse = |xml: &str| {
            Model::parse(xml.to_owned(), "part", Purpose::Copy, &Progress::default())
                .map(|mut model| model.objects.remove(0))
        };
        let quick = parse(&xml).unwrap();
        let slow = parse(&xml.replace('"', "'")).unwrap();
        assert_eq!(
            (quick.vertices.len(), quick.triangles.len(), quick.properties.len()),
            (60_000, 60_000, 50_000)
        );
        assert!(quick.vertices == slow.vertices && quick.triangles == slow.triangles);
        assert!(quick.properties == slow.properties && quick.triangle_tags == slow.triangle_tags);
        assert!(xml[quick.triangle_tags[59_999].clone()].starts_with("<triangle v1=\"59999\""));
        let error = parse(&xml.replace("v1=\"55000\"", "v1=\"60000\"")).err().unwrap();
        assert!(
            error.contains("line 115003") && error.contains("vertex 60000"),
            "{error}"
        );
    }
}
