//! Finding the MTL libraries that an OBJ names, and the images that those name.

use glam::Vec2;

use crate::formats::reading::resources::Resources;
use crate::formats::syntax::code_page;
use crate::formats::syntax::text::{self, Lines, Words};
use crate::mesh::Wrap;

pub struct Library {
    pub name: String,
    pub text: Vec<u8>,
}

#[derive(Default)]
pub struct Libraries {
    pub found: Vec<Library>,
    pub missing: Vec<String>,
}

impl Libraries {
    /// Also learns the code page from the names of the libraries and of their images.
    pub fn read(statements: Vec<&[u8]>, resources: &mut Resources) -> Self {
        let mut libraries = Self::default();
        let mut seen = std::collections::HashSet::new();
        for statement in statements.into_iter().filter(|statement| seen.insert(*statement)) {
            resources.learn_code_page(statement, |resources, statement| {
                library_names(statement, resources)
                    .iter()
                    .any(|name| !name.is_ascii() && resources.locate(name).is_ok())
            });
            let statement = resources.code_page([statement]).decode(statement);
            for name in library_names(&statement, resources) {
                match resources.read(name) {
                    Ok(bytes) => libraries.found.push(Library::new(name, &bytes, resources)),
                    Err(cause) => {
                        resources.warn(format!("the material library '{name}' is not used: {cause}"));
                        libraries.missing.push(name.to_owned());
                    }
                }
            }
        }
        libraries
    }

    /// Whether a material has an image that is not drawn, such as a bump map.
    pub fn has_other_maps(&self) -> bool {
        let is_drawn = |line: &[u8]| {
            Words(line)
                .next()
                .is_some_and(|word| matches!(&word.to_ascii_lowercase()[..], b"map_kd" | b"map_d"))
        };
        self.lines().any(|line| Map::in_line(line).is_some() && !is_drawn(line))
    }

    pub fn lines(&self) -> impl Iterator<Item = &[u8]> {
        self.found.iter().flat_map(|library| code_page::lines(&library.text))
    }
}

impl Library {
    fn new(name: &str, bytes: &[u8], resources: &mut Resources) -> Self {
        /// Each trial looks through the folder, and one file's names share a code page.
        const MOST_TRIED: usize = 16;
        let library = Self {
            name: name.to_owned(),
            text: text::narrowed(bytes).into_owned(),
        };
        let maps = Lines::new(&library.text).filter_map(Map::in_line);
        for map in maps.filter(|map| !map.file.is_ascii()).take(MOST_TRIED) {
            resources.learn_code_page(map.file, |resources, file| {
                resources.locate(&library.reference_to(file, resources)).is_ok()
            });
        }
        library
    }

    /// An image is looked for beside the library, and then beside the model.
    pub fn reference_to(&self, file: &str, resources: &Resources) -> String {
        let beside_library = self
            .name
            .rfind(['/', '\\'])
            .map(|end| format!("{}/{file}", &self.name[..end]));
        beside_library
            .filter(|path| resources.locate(path).is_ok())
            .unwrap_or_else(|| file.to_owned())
    }
}

/// One name that has spaces, or several names.
fn library_names<'a>(statement: &'a str, resources: &Resources) -> Vec<&'a str> {
    if resources.locate(statement).is_ok() {
        return vec![statement];
    }
    // Each name ends in `.mtl` before a blank or a quote.
    const SEPARATORS: [char; 3] = [' ', '\t', '"'];
    let lower = statement.to_ascii_lowercase() + " ";
    let mut names = Vec::new();
    let mut start = 0;
    for (at, extension) in lower.match_indices(".mtl") {
        let end = at + extension.len();
        if lower[end..].starts_with(SEPARATORS) {
            names.push(statement[start..end].trim_matches(SEPARATORS));
            start = end;
        }
    }
    if names.is_empty() {
        statement.split_whitespace().collect()
    } else {
        names
    }
}

/// Options such as `-s 2 2 1`, and then a file name that may have spaces.
pub struct Map<'a> {
    pub scale: Vec2,
    pub offset: Vec2,
    pub wrap: Wrap,
    pub file: &'a [u8],
}

impl<'a> Map<'a> {
    /// `None` unless the line names an image, of whatever kind.
    pub fn in_line(line: &'a [u8]) -> Option<Self> {
        let mut words = Words(line);
        let keyword = words.next()?.to_ascii_lowercase();
        let is_map =
            keyword.starts_with(b"map_") || matches!(&keyword[..], b"bump" | b"disp" | b"decal" | b"refl" | b"norm");
        is_map.then(|| Self::parse(words)).filter(|map| !map.file.is_empty())
    }

    pub fn parse(mut words: Words<'a>) -> Self {
        let mut scale = Vec2::ONE;
        let mut offset = Vec2::ZERO;
        let mut wrap = Wrap::Repeat;
        loop {
            let mut after = words.clone();
            let option = after.next().unwrap_or_default().to_ascii_lowercase();
            match option.as_slice() {
                b"-s" | b"-o" | b"-t" | b"-mm" | b"-bm" | b"-boost" | b"-texres" => {
                    let values: Vec<f64> = after
                        .clone()
                        .take(3)
                        .map_while(|word| text::number(word).ok())
                        .collect();
                    after.by_ref().take(values.len()).for_each(drop);
                    let pair = |default: f64| {
                        Vec2::from([0, 1].map(|axis| values.get(axis).copied().unwrap_or(default) as f32))
                    };
                    match option.as_slice() {
                        b"-s" => scale = pair(1.0),
                        b"-o" => offset = pair(0.0),
                        _ => {}
                    }
                }
                b"-clamp" | b"-blendu" | b"-blendv" | b"-cc" | b"-imfchan" | b"-type" | b"-colorspace" => {
                    if after.next().is_some_and(|value| value.eq_ignore_ascii_case(b"on")) && option == b"-clamp" {
                        wrap = Wrap::Clamp;
                    }
                }
                _ => break,
            }
            words = after;
        }
        Self {
            scale,
            offset,
            wrap,
            file: words.raw_name(),
        }
    }
}
