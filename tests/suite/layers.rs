//! The direction of imports that `docs/architecture.md` describes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 17] = [
    "error", "space", "mesh", "formats", "pick", "paint", "select", "scene", "raster", "trace", "editor", "dataset",
    "app", "gpu", "ui", "window", "cli",
];

fn folder(layer: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer)
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// The first name of each path that follows `prefix`, as in `crate::a::b` and `crate::{a, b::c}`.
fn names_after(prefix: &str, file: &Path) -> BTreeSet<String> {
    let text = fs::read_to_string(file).unwrap();
    let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String = before_tests.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let first_name = |path: &str| path.trim().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect();
    let mut names = BTreeSet::new();
    for rest in code.split(prefix).skip(1) {
        match rest.strip_prefix('{') {
            Some(list) => names.extend(list.split('}').next().unwrap().split(',').map(first_name)),
            None => drop(names.insert(first_name(rest))),
        }
    }
    names
}

#[test]
fn a_layer_imports_only_those_above_it() {
    for (place, layer) in LAYERS.into_iter().enumerate().skip(1) {
        let files = files_under(&folder(layer));
        assert!(!files.is_empty(), "{layer} has no files");
        for file in files {
            let imported = names_after("crate::", &file);
            let mut forbidden = LAYERS[place + 1..].to_vec();
            forbidden.extend((layer == "gpu").then_some("raster"));
            let wrong: Vec<_> = forbidden.into_iter().filter(|name| imported.contains(*name)).collect();
            assert!(wrong.is_empty(), "{} imports {wrong:?}", file.display());
        }
    }
}

#[test]
fn the_files_of_a_folder_do_not_import_each_other_in_a_ring() {
    for layer in ["select", "scene", "editor", "dataset", "app", "ui", "window"] {
        let files = files_under(&folder(layer)).into_iter().filter(|file| file.parent() == Some(&folder(layer)));
        let stem = |file: &Path| file.file_stem().unwrap().to_string_lossy().into_owned();
        let mut imports: BTreeMap<_, _> = files.map(|file| (stem(&file), names_after("super::", &file))).collect();
        while let Some(leaf) = imports.iter().find(|(_, names)| names.iter().all(|name| !imports.contains_key(name))) {
            imports.remove(&leaf.0.clone());
        }
        assert!(imports.is_empty(), "a ring in {layer}: {:?}", imports.keys());
    }
}

/// `cargo install --git` needs a package name as soon as a second package has one.
#[test]
fn only_the_program_has_a_binary() {
    let fuzz = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fuzz");
    assert!(!fs::read_to_string(fuzz.join("Cargo.toml")).unwrap().contains("[[bin]]"));
    assert!(!fuzz.join("src/main.rs").exists() && !fuzz.join("src/bin").exists());
}

/// A debugger or a driver's error then says which one it means.
#[test]
fn every_gpu_resource_has_a_label() {
    let unlabelled = ["label: None", "create_view(&Default", "create_command_encoder(&Default"];
    for file in files_under(&folder("")) {
        let text = fs::read_to_string(&file).unwrap();
        let found = unlabelled.iter().find(|words| text.contains("wgpu::") && text.contains(**words));
        assert_eq!(found, None, "{}", file.display());
    }
}
