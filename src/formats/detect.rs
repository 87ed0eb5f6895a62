//! Telling the format from the content. The extension only settles what the content leaves open.

use super::text::{self, Lines};
use super::{gzip, off, stl};
use crate::error::Parsed;
use crate::io::source::Source;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Obj,
    BinaryStl,
    TextStl,
    Ply,
    Off,
    Gltf,
    ThreeMf,
    Vtp,
}

const HEAD_BYTES: usize = 64 << 10;
const SUPPORTED: &str = "Facepaint reads OBJ, STL, PLY, OFF, glTF, GLB, 3MF and VTP";
const FOREIGN: [(&[u8], &str); 11] = [
    (b"# vtk DataFile", "a legacy VTK file; save it as .vtp"),
    (b"Kaydara FBX", "an FBX file"),
    (b"BLENDER", "a Blender file"),
    (b"ISO-10303", "a STEP file"),
    (gzip::SIGNATURE, "gzip-compressed twice; unpack it first"),
    (b"7z\xbc\xaf", "a 7-Zip archive; unpack it first"),
    (b"Rar!", "a RAR archive; unpack it first"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"%PDF", "a PDF document"),
    (b"DRACO", "a bare Draco stream"),
];

/// Returns the source too, because it is unpacked, and wide text converted, on the way.
pub fn recognise<'a>(mut source: Source<'a>, extension: &str) -> Parsed<(Format, Source<'a>)> {
    let mut head = source.head(HEAD_BYTES)?;
    if head.starts_with(gzip::SIGNATURE) && !stl::count_matches_size(&head, source.len()) {
        source = Source::Memory(gzip::unpacked(&source.whole()?)?.into_owned().into());
        head = source.head(HEAD_BYTES)?;
    }
    // A binary STL's header may say anything, so its exact size counts for more than any signature.
    if stl::count_matches_size(&head, source.len()) {
        return Ok((Format::BinaryStl, source));
    }
    let is_text_in_disguise = text::is_wide(&head) && !is_binary(&text::narrowed(&head));
    if is_text_in_disguise {
        source = Source::Memory(text::narrowed(&source.whole()?).into_owned().into());
        head = source.head(HEAD_BYTES)?;
    }
    format_of(head.strip_prefix(text::BOM).unwrap_or(&head), source.len(), extension).map(|format| (format, source))
}

fn format_of(head: &[u8], len: u64, extension: &str) -> Parsed<Format> {
    if let Some((_, kind)) = FOREIGN.iter().find(|(signature, _)| head.starts_with(signature)) {
        return Err(format!("this is {kind}. {SUPPORTED}"));
    }
    let mut words = Lines::new(head).next_words().unwrap_or(text::Words(&[]));
    let first = words.next().unwrap_or_default().to_ascii_lowercase();
    let has_obj_statement = || {
        let is_statement = |mut words: text::Words| matches!(words.next(), Some(b"v" | b"V" | b"mtllib"));
        Lines::new(head).map(text::Words).any(is_statement)
    };
    Ok(match first.as_slice() {
        _ if len == 0 => return Err("the file is empty".into()),
        _ if head.starts_with(b"version https://git-lfs") => {
            return Err("this is a Git LFS pointer, not the model; fetch it with 'git lfs pull'".into());
        }
        _ if head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06") => Format::ThreeMf,
        _ if head.starts_with(b"glTF") => Format::Gltf,
        b"ply" => Format::Ply,
        // Raw data may be appended, so this comes before the test for binary.
        [b'<', ..] if memchr::memmem::find(head, b"<VTKFile").is_some() => Format::Vtp,
        word if off::is_keyword(word) && (extension != "stl" || !is_binary(head)) => Format::Off,
        _ if is_binary(head) => {
            let is_whole_facets = len > stl::HEADER_BYTES && (len - stl::HEADER_BYTES).is_multiple_of(stl::FACET_BYTES);
            match extension {
                "obj" if has_obj_statement() => Format::Obj,
                _ if extension == "stl" || is_whole_facets || first == b"solid" => Format::BinaryStl,
                _ => return Err(format!("byte 0: this binary data is no known model format. {SUPPORTED}")),
            }
        }
        [b'{', ..] => Format::Gltf,
        [b'<', ..] if memchr::memmem::find(&head.to_ascii_lowercase(), b"html").is_some() => {
            return Err("this is a web page (HTML), not the model; download the raw file".into());
        }
        word if word.starts_with(b"solid") || word == b"facet" => Format::TextStl,
        _ if has_obj_statement() || extension == "obj" => Format::Obj,
        _ if extension == "off" => Format::Off,
        word => return Err(format!("no known model format begins with {}. {SUPPORTED}", text::quoted(word))),
    })
}

/// Text may end in padding, and may have an odd byte in a name; floats and counts have control bytes throughout.
fn is_binary(head: &[u8]) -> bool {
    let head = &head[..head.len().min(1024)];
    let unpadded = &head[..head.iter().rposition(|&byte| !matches!(byte, 0 | 0x1a)).map_or(0, |last| last + 1)];
    let ends_like_text = unpadded.ends_with(b"\n") && unpadded.len() > stl::HEADER_BYTES as usize;
    let body = if ends_like_text { unpadded } else { head };
    let controls = body.iter().filter(|byte| matches!(byte, 0..=0x06 | 0x0e..=0x19 | 0x1c..=0x1f)).count();
    controls > 2
}
