//! Reads long runs of vertices and triangles on all cores, where they are spelt as nearly every writer spells them.
//!
//! A run ends at anything else, sound or not. The XML parser then deals with that, so it alone gives errors.

use glam::DVec3;
use rayon::prelude::*;

const PIECE_BYTES: usize = 1 << 18;

pub struct PlainTriangle {
    pub corners: [u32; 3],
    /// `pid` and `p1`.
    pub property: Option<[u32; 2]>,
}

pub struct Cursor<'a>(&'a [u8]);

impl Cursor<'_> {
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
        let (mut value, mut digit_count) = (0, 0);
        while let ([digit @ b'0'..=b'9', rest @ ..], 0..9) = (self.0, digit_count) {
            value = 10 * value + u32::from(digit - b'0');
            digit_count += 1;
            self.0 = rest;
        }
        self.literal(b"\"").filter(|()| digit_count > 0).map(|()| value)
    }

    #[inline(always)]
    fn close(&mut self) -> Option<()> {
        self.skip_blanks();
        self.literal(b"/>")
    }

    #[inline]
    pub fn vertex(&mut self) -> Option<DVec3> {
        let position = DVec3::new(self.number(b"<vertex x=\"")?, self.number(b" y=\"")?, self.number(b" z=\"")?);
        self.close().map(|()| position)
    }

    #[inline]
    pub fn triangle(&mut self, vertex_count: usize) -> Option<PlainTriangle> {
        let corners = [self.index(b"<triangle v1=\"")?, self.index(b" v2=\"")?, self.index(b" v3=\"")?];
        let has_property = self.0.starts_with(b" pid");
        let property = if has_property { Some([self.index(b" pid=\"")?, self.index(b" p1=\"")?]) } else { None };
        self.close()?;
        corners.iter().all(|&vertex| (vertex as usize) < vertex_count).then_some(PlainTriangle { corners, property })
    }
}

/// The elements at the start of a text, and how many bytes they take.
fn read_piece<T>(text: &[u8], element: impl Fn(&mut Cursor) -> Option<T>) -> (Vec<T>, usize) {
    let (mut cursor, mut elements) = (Cursor(text), Vec::new());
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
pub fn read_run<T: Send>(
    text: &[u8],
    element: impl Fn(&mut Cursor) -> Option<T> + Sync,
    mut keep: impl FnMut(Vec<T>),
) -> usize {
    // Painted triangles break runs all the time, so the first piece is read alone, and one that is short costs little.
    let (first, mut used) = read_piece(&text[..text.len().min(PIECE_BYTES)], &element);
    keep(first);
    if used < PIECE_BYTES / 2 {
        return used;
    }
    loop {
        let mut rest = &text[used..];
        let next_piece = || {
            let end = rest.get(PIECE_BYTES..).and_then(|after| memchr::memchr(b'<', after));
            rest.split_off(..end.map_or(rest.len(), |end| PIECE_BYTES + end))
        };
        let pieces: Vec<&[u8]> = std::iter::from_fn(next_piece).take(4 * rayon::current_num_threads()).collect();
        let read: Vec<_> = pieces.par_iter().map(|piece| read_piece(piece, &element)).collect();
        for (piece, (elements, length)) in pieces.into_iter().zip(read) {
            keep(elements);
            used += length;
            if length < piece.len() || piece.is_empty() {
                return used;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::model::Model;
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
        let parse =
            |xml: &str| Model::parse(xml, "part", &Progress::default()).map(|mut model| model.objects.remove(0));
        let (quick, slow) = (parse(&xml).unwrap(), parse(&xml.replace('"', "'")).unwrap());
        assert_eq!((quick.vertices.len(), quick.triangles.len(), quick.properties.len()), (60_000, 60_000, 50_000));
        assert!(quick.vertices == slow.vertices && quick.triangles == slow.triangles);
        assert!(quick.properties == slow.properties);
        let error = parse(&xml.replace("v1=\"55000\"", "v1=\"60000\"")).err().unwrap();
        assert!(error.contains("line 115003") && error.contains("vertex 60000"), "{error}");
    }
}
