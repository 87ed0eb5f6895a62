//! Telling the format from the content. The extension only settles what the content leaves open.

use super::syntax::gzip;
use super::syntax::text::{self, Lines, Words};
use super::table::Format;
use super::{kitti, las, limits, off, pcd, stl, vtp};
use crate::error::Parsed;
use crate::io::source::Source;

/// There is one for each format of model, and STL has two.
#[derive(Clone, Copy, PartialEq)]
pub enum Reader {
    Obj,
    BinaryStl,
    TextStl,
    Ply,
    Off,
    Gltf,
    Glb,
    ThreeMf,
    Vtp,
    Vtk,
    Las,
    Laz,
    Pcd,
    /// With the format of its extension.
    TextCloud(Format),
    Kitti,
}

impl Reader {
    pub fn format(self) -> Format {
        match self {
            Self::Obj => Format::Obj,
            Self::BinaryStl | Self::TextStl => Format::Stl,
            Self::Ply => Format::Ply,
            Self::Off => Format::Off,
            Self::Gltf => Format::Gltf,
            Self::Glb => Format::Glb,
            Self::ThreeMf => Format::ThreeMf,
            Self::Vtp => Format::Vtp,
            Self::Vtk => Format::Vtk,
            Self::Las => Format::Las,
            Self::Laz => Format::Laz,
            Self::Pcd => Format::Pcd,
            Self::TextCloud(format) => format,
            Self::Kitti => Format::Kitti,
        }
    }
}

const HEAD_BYTES: usize = 64 << 10;
/// How some files begin that are taken for models, and what they are.
const FOREIGN: [(&[u8], &str); 10] = [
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

/// `named` is the format of the file's extension. Returns the source too, because it is unpacked, and wide text is
/// converted, on the way.
pub fn recognise(mut source: Source<'_>, named: Option<Format>) -> Parsed<(Reader, Source<'_>)> {
    let mut head = source.head(HEAD_BYTES)?;
    if head.starts_with(gzip::SIGNATURE) && !stl::count_matches_size(&head, source.len()) {
        source = Source::Memory(
            gzip::unpacked(&source.whole()?, limits::unpacked_size(source.len() as usize))?
                .into_owned()
                .into(),
        );
        head = source.head(HEAD_BYTES)?;
    }
    // A binary STL's header may say anything, so its exact size counts for more than any signature.
    if stl::count_matches_size(&head, source.len()) {
        return Ok((Reader::BinaryStl, source));
    }
    let is_wide_text = text::is_wide(&head) && !is_binary(&text::narrowed(&head));
    if is_wide_text {
        source = Source::Memory(text::narrowed(&source.whole()?).into_owned().into());
        head = source.head(HEAD_BYTES)?;
    }

    let head = Head::new(head.strip_prefix(text::BOM).unwrap_or(&head), source.len(), named);
    head.refuse_what_is_no_model()?;
    let reader = match head.by_signature() {
        Some(reader) => reader,
        None if named == Some(Format::Kitti) && kitti::check_head(head.bytes, head.file_bytes).is_ok() => Reader::Kitti,
        None if is_binary(head.bytes) => head.among_binary_formats()?,
        None => head.among_text_formats()?,
    };
    Ok((reader, source))
}

/// 3D Slicer says in a header, a comment or a VTP's field data which way its axes point.
pub fn coordinate_system(source: &Source) -> Parsed<Option<&'static str>> {
    let head = source.head(4096)?;
    let marks = [
        ("SPACE=RAS", "SPACE=RAS"),
        ("SPACE=LPS", "SPACE=LPS"),
        ("Name=\"SPACE\"", "SPACE"),
    ];
    Ok(marks
        .into_iter()
        .find(|(mark, _)| contains(&head, mark.as_bytes()))
        .map(|(_, name)| name))
}

/// The start of a file.
struct Head<'a> {
    bytes: &'a [u8],
    /// In lower case, after any comments.
    first_word: Vec<u8>,
    file_bytes: u64,
    named: Option<Format>,
}

impl<'a> Head<'a> {
    fn new(bytes: &'a [u8], file_bytes: u64, named: Option<Format>) -> Self {
        let first_word = Lines::new(bytes)
            .next_words()
            .and_then(|mut words| words.next())
            .unwrap_or_default();
        Self {
            bytes,
            first_word: first_word.to_ascii_lowercase(),
            file_bytes,
            named,
        }
    }

    fn refuse_what_is_no_model(&self) -> Parsed<()> {
        if self.file_bytes == 0 {
            return Err("the file is empty".into());
        }
        if self.bytes.starts_with(b"version https://git-lfs") {
            return Err("this is a Git LFS pointer, not the model; fetch it with 'git lfs pull'".into());
        }
        match FOREIGN.iter().find(|(signature, _)| self.bytes.starts_with(signature)) {
            Some((_, kind)) => Err(format!("this is {kind}. {}", supported())),
            None => Ok(()),
        }
    }

    /// These formats may go on with binary data after a head of text.
    fn by_signature(&self) -> Option<Reader> {
        let is_zip = self.bytes.starts_with(b"PK\x03\x04") || self.bytes.starts_with(b"PK\x05\x06");
        let may_be_stl_header = self.named == Some(Format::Stl) && is_binary(self.bytes);
        if is_zip {
            Some(Reader::ThreeMf)
        } else if self
            .bytes
            .get(..vtp::LEGACY_SIGNATURE.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(vtp::LEGACY_SIGNATURE))
        {
            Some(Reader::Vtk)
        } else if self.bytes.starts_with(b"glTF") {
            Some(Reader::Glb)
        } else if self.bytes.starts_with(las::SIGNATURE) && !may_be_stl_header {
            Some(if las::is_compressed(self.bytes) {
                Reader::Laz
            } else {
                Reader::Las
            })
        } else if pcd::is_header(self.bytes)
            && !may_be_stl_header
            && !self.named.is_some_and(Format::may_be_a_text_cloud)
        {
            Some(Reader::Pcd)
        } else if self.first_word == b"ply" {
            Some(Reader::Ply)
        } else if self.first_word.starts_with(b"<") && contains(self.bytes, b"<VTKFile") {
            Some(Reader::Vtp)
        } else if off::is_keyword(&self.first_word) && !may_be_stl_header {
            Some(Reader::Off)
        } else {
            None
        }
    }

    fn among_binary_formats(&self) -> Parsed<Reader> {
        if self.named == Some(Format::Obj) && self.has_obj_statement() {
            return Ok(Reader::Obj);
        }
        let body_bytes = self.file_bytes.saturating_sub(stl::HEADER_BYTES);
        let is_whole_facets = body_bytes > 0 && body_bytes.is_multiple_of(stl::FACET_BYTES);
        if self.named == Some(Format::Stl)
            || is_whole_facets && stl::has_normals_of_its_facets(self.bytes)
            || self.first_word == b"solid"
        {
            return Ok(Reader::BinaryStl);
        }
        if self.named == Some(Format::Kitti) {
            return kitti::check_head(self.bytes, self.file_bytes).map(|()| Reader::Kitti);
        }
        Err(format!(
            "byte 0: this binary data is no known model format. {}",
            supported()
        ))
    }

    fn among_text_formats(&self) -> Parsed<Reader> {
        let word = self.first_word.as_slice();
        if word.starts_with(b"{") {
            Ok(Reader::Gltf)
        } else if word.starts_with(b"<") && contains(&self.bytes.to_ascii_lowercase(), b"html") {
            Err("this is a web page (HTML), not the model; download the raw file".into())
        } else if word.starts_with(b"solid") || word == b"facet" {
            Ok(Reader::TextStl)
        } else if self.has_obj_statement() || self.named == Some(Format::Obj) {
            Ok(Reader::Obj)
        } else if self.named == Some(Format::Off) {
            Ok(Reader::Off)
        } else if let Some(format) = self.named.filter(|format| format.may_be_a_text_cloud()) {
            Ok(Reader::TextCloud(format))
        } else {
            Err(format!(
                "no known model format begins with {}. {}",
                text::quoted(word),
                supported()
            ))
        }
    }

    fn has_obj_statement(&self) -> bool {
        Lines::new(self.bytes).any(|line| matches!(Words(line).next(), Some(b"v" | b"V" | b"mtllib")))
    }
}

fn supported() -> String {
    format!("Facepaint reads {}", Format::names_of(Format::is_model, "and"))
}

fn contains(bytes: &[u8], wanted: &[u8]) -> bool {
    memchr::memmem::find(bytes, wanted).is_some()
}

/// Text may end in padding, and may have an odd byte in a name; floats and counts have control bytes throughout.
fn is_binary(head: &[u8]) -> bool {
    let head = &head[..head.len().min(1024)];
    let unpadded_length = head
        .iter()
        .rposition(|&byte| !matches!(byte, 0 | 0x1a))
        .map_or(0, |last| last + 1);
    let unpadded = &head[..unpadded_length];
    let ends_like_text = unpadded.ends_with(b"\n") && unpadded.len() > stl::HEADER_BYTES as usize;
    let body = if ends_like_text { unpadded } else { head };
    let control_count = body
        .iter()
        .filter(|byte| matches!(byte, 0..=0x06 | 0x0e..=0x19 | 0x1c..=0x1f))
        .count();
    control_count > 2
}
