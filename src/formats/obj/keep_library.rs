//! The materials of a kept OBJ: its own libraries, and one for each label that needs it.

use std::collections::HashMap;

use super::library::{Libraries, Library, Map};
use super::library_name::{SIGNATURE, add_library};
use super::write::material_definition;
use crate::error::Parsed;
use crate::formats::syntax::splice::{Splicer, range_in};
use crate::formats::syntax::text::{Lines, Words};
use crate::formats::writing::companions::Companions;
use crate::formats::writing::side_files::SideFiles;
use crate::labels::Color;
use crate::mesh::Mesh;

pub struct Materials {
    libraries: Libraries,
    /// Each material's lines, by its name.
    defined: HashMap<Vec<u8>, Vec<u8>>,
    added: String,
}

impl Materials {
    pub fn new(libraries: Libraries) -> Self {
        let mut defined: HashMap<Vec<u8>, Vec<u8>> = HashMap::new();
        let mut name = Vec::new();
        for line in libraries.lines() {
            let mut words = Words(line);
            let Some(keyword) = words.next() else { continue };
            if keyword.eq_ignore_ascii_case(b"newmtl") {
                name = words.raw_name().to_vec();
            }
            defined
                .entry(name.clone())
                .or_default()
                .extend([line.trim_ascii(), b"\n"].concat());
        }
        Self {
            libraries,
            defined,
            added: String::new(),
        }
    }

    /// Returns the name, which is longer if the wanted one stands for something else.
    pub fn define(&mut self, mut name: String, color: Color) -> String {
        loop {
            let definition = material_definition(&name, color);
            let known = self.defined.entry(name.clone().into_bytes()).or_insert_with(|| {
                self.added += &format!("\n{definition}");
                definition.clone().into_bytes()
            });
            if *known == definition.as_bytes() {
                return name;
            }
            name.push('_');
        }
    }

    /// Returns the `mtllib` statements to write, unless the file's own will do. Many programs read only one
    /// library, so a new one holds everything.
    pub fn carry(&self, companions: &mut Companions, mesh: &Mesh) -> Parsed<Option<Vec<String>>> {
        if self.added.is_empty() && self.carry_unchanged(companions)? {
            return Ok(None);
        }
        companions.side_files = SideFiles::default();
        let mut merged = Vec::new();
        for library in &self.libraries.found {
            let mut splicer = Splicer::new(&library.text);
            for (bytes, file) in images(library, companions) {
                let reference = library.reference_to(&file, &companions.resources);
                let reference = companions.carry(&reference)?.unwrap_or(reference);
                if reference != file {
                    splicer.replace(bytes, reference);
                }
            }
            let text = splicer.finish();
            merged.extend(
                &text[..memchr::memmem::rfind(&text, format!("\n{SIGNATURE}").as_bytes()).unwrap_or(text.len())],
            );
            if !merged.ends_with(b"\n") {
                merged.push(b'\n');
            }
        }
        merged.extend(self.added.bytes());
        let name = add_library(&mut companions.side_files, &companions.destination, mesh, merged);
        let names = [name].into_iter().chain(self.libraries.missing.clone());
        Ok(Some(names.map(|name| format!("mtllib {name}")).collect()))
    }

    /// Returns whether every reference still holds.
    fn carry_unchanged(&self, companions: &mut Companions) -> Parsed<bool> {
        for library in &self.libraries.found {
            let mut references = vec![library.name.clone()];
            for (_, file) in images(library, companions) {
                references.push(library.reference_to(&file, &companions.resources));
            }
            for reference in references {
                if companions.carry(&reference)?.is_some() {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

fn images(library: &Library, companions: &Companions) -> Vec<(std::ops::Range<usize>, String)> {
    let files: Vec<&[u8]> = Lines::new(&library.text)
        .filter_map(Map::in_line)
        .map(|map| map.file)
        .collect();
    let code_page = companions.resources.code_page(files.iter().copied());
    files
        .into_iter()
        .map(|file| (range_in(&library.text, file), code_page.decode(file).into_owned()))
        .collect()
}
