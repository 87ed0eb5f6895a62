//! The files and images that a model refers to. One that fails becomes a warning, not an error.

use std::collections::HashMap;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::{ImageFormat, ImageReader};

use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::syntax::code_page::CodePage;
use crate::io::memory;
use crate::io::source::read_bytes;
use crate::io::stamp::FileStamp;
use crate::mesh::{Draft, Image};

const MOST_WARNINGS: usize = 50;

#[derive(Default)]
pub struct Resources {
    /// `None` for a model in memory, which may open nothing.
    folder: Option<PathBuf>,
    embedded: Option<(&'static str, &'static [u8])>,
    opened: Vec<PathBuf>,
    stamp: Option<FileStamp>,
    images: HashMap<PathBuf, Option<Arc<Image>>>,
    pixel_count: u64,
    /// Known once a reference has been found in it.
    code_page: Option<CodePage>,
    warnings: Vec<String>,
}

impl Resources {
    pub fn beside(model: &Path, stamp: Option<FileStamp>) -> Self {
        Self {
            folder: model.parent().map(Path::to_owned),
            opened: vec![model.to_owned()],
            stamp,
            ..Self::default()
        }
    }

    pub fn embedded(name: &'static str, bytes: &'static [u8]) -> Self {
        Self {
            embedded: Some((name, bytes)),
            ..Self::default()
        }
    }

    pub fn warn(&mut self, warning: String) {
        if self.warnings.len() < MOST_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn report_to(&mut self, draft: &mut Draft) {
        draft.file.warnings.append(&mut self.warnings);
        draft.file.stamp = self.stamp;
        draft.file.sources.append(&mut self.opened);
    }

    /// Forgives backslashes, wrong case, and a path from the author's machine whose end is beside the model.
    pub fn locate(&self, reference: &str) -> Parsed<PathBuf> {
        let reference = reference.trim_matches('"').replace('\\', "/");
        let local = reference.strip_prefix("file://").unwrap_or(&reference);
        if local.contains("://") {
            return Err("it is a network address, and only local files are read".into());
        }
        let folder = self.folder.as_ref().ok_or("no such file")?;
        let steps: Vec<&str> = local.split('/').filter(|step| !step.is_empty()).collect();
        // On Windows even a look at //host/share goes out on the network.
        let as_written = Some(folder.join(local)).filter(|path| !local.starts_with("//") && path.exists());
        let endings = steps.len().saturating_sub(16)..steps.len();
        let by_ending = || {
            endings
                .into_iter()
                .find_map(|start| self.find_loosely(folder, &steps[start..]))
        };
        as_written.or_else(by_ending).ok_or_else(|| "no such file".into())
    }

    /// A name is too short to tell its code page, but the one in which `is_found` holds is sure to be right.
    pub fn learn_code_page(&mut self, reference: &[u8], is_found: impl Fn(&Self, &str) -> bool) {
        let is_utf8 = || std::str::from_utf8(reference).is_ok_and(|text| text.is_ascii() || is_found(self, text));
        if self.code_page.is_some() || is_utf8() {
            return;
        }
        for candidate in CodePage::guess([reference]).into_iter().chain(CodePage::common()) {
            self.code_page = Some(candidate);
            if is_found(self, &candidate.decode(reference)) {
                return;
            }
        }
        self.code_page = None;
    }

    /// The one that has been learnt, or else a guess from these texts.
    pub fn code_page<'a>(&self, texts: impl IntoIterator<Item = &'a [u8]>) -> CodePage {
        self.code_page.or_else(|| CodePage::guess(texts)).unwrap_or_default()
    }

    /// Ignores case, and also matches a name that an unzipper left in the model's code page.
    fn find_loosely(&self, folder: &Path, steps: &[&str]) -> Option<PathBuf> {
        let code_page = self.code_page.unwrap_or_default();
        let mut path = folder.to_owned();
        for step in steps {
            if path.join(step).exists() {
                path.push(step);
                continue;
            }
            let wanted = step.to_lowercase();
            let names = path.join(".").read_dir().ok()?.flatten().map(|entry| entry.file_name());
            path.push(
                names
                    .filter(|name| code_page.decode(name.as_encoded_bytes()).to_lowercase() == wanted)
                    .min()?,
            );
        }
        Some(path)
    }

    pub fn read(&mut self, reference: &str) -> Parsed<Vec<u8>> {
        if let Some((_, bytes)) = self.embedded.filter(|(name, _)| *name == reference) {
            return Ok(bytes.to_vec());
        }
        let path = self.locate(reference)?;
        let bytes = read_bytes(&path)?;
        self.opened.push(path);
        Ok(bytes)
    }

    /// For a file that the reader has found by itself.
    pub fn note_opened(&mut self, path: PathBuf) {
        self.opened.push(path);
    }

    pub fn image_file(&mut self, reference: &str) -> Option<Arc<Image>> {
        let key = self.locate(reference).unwrap_or_else(|_| reference.into());
        if !self.images.contains_key(&key) {
            let bytes = self.read(reference);
            let image = self.image(reference, bytes.as_deref().map_err(String::clone));
            self.images.insert(key.clone(), image);
        }
        self.images[&key].clone()
    }

    pub fn image(&mut self, name: &str, bytes: Parsed<&[u8]>) -> Option<Arc<Image>> {
        let image = bytes.and_then(|bytes| self.decode(bytes));
        image
            .map_err(|cause| self.warn(format!("the texture '{name}' is not shown: {cause}")))
            .ok()
    }

    /// Counts an image against the limit for one model.
    pub fn spend_pixels(&mut self, width: u32, height: u32) -> Parsed<()> {
        self.pixel_count += u64::from(width) * u64::from(height);
        limits::at_most(self.pixel_count, limits::IMAGE_PIXELS_IN_ALL, "texture pixels in all")
    }

    fn decode(&mut self, bytes: &[u8]) -> Parsed<Arc<Image>> {
        // TGA is the one format without a signature.
        let format = image::guess_format(bytes).unwrap_or(ImageFormat::Tga);
        let reader = || ImageReader::with_format(Cursor::new(bytes), format);
        let explain = |error: image::ImageError| match format {
            ImageFormat::Tga => "it is not a readable PNG, JPEG, WebP, BMP, GIF, TIFF or TGA image".to_owned(),
            _ => error.to_string(),
        };
        let (width, height) = reader().into_dimensions().map_err(explain)?;
        if width.max(height) > limits::IMAGE_SIDE || width.min(height) == 0 {
            return Err(format!(
                "it is {width}x{height}, and the limit is {} a side",
                limits::IMAGE_SIDE
            ));
        }
        if u64::from(width) * u64::from(height) > (300 * bytes.len() as u64).max(4096 * 4096) {
            return Err(format!(
                "it claims {width}x{height} pixels in {} bytes, beyond the limit",
                bytes.len()
            ));
        }
        self.spend_pixels(width, height)?;
        // The decoder aborts when memory runs out, so the room for it and for the conversion is tried first.
        memory::reserve(
            std::hint::black_box(&mut Vec::<[u8; 8]>::new()),
            u64::from(width) * u64::from(height),
        )?;
        let mut reader = reader();
        let mut allowed = image::Limits::default();
        allowed.max_alloc = Some(16 * u64::from(width) * u64::from(height) + (64 << 20));
        reader.limits(allowed);
        let pixels = reader.decode().map_err(explain)?.into_rgba8();
        Ok(if format == ImageFormat::Jpeg {
            Image::from_jpeg(pixels, bytes.to_vec())
        } else {
            Image::new(pixels)
        })
    }
}
