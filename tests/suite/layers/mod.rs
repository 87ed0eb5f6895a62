//! The direction of imports that `docs/architecture.md` describes.

pub mod imports;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use imports::{ModulePath, files_under, imports, source_folder};

const LAYERS: [&str; 22] = [
    "error", "io", "space", "labels", "mesh", "formats", "pick", "paint", "select", "learn", "scene", "raster",
    "trace", "course", "editor", "dataset", "fitting", "app", "gpu", "ui", "window", "cli",
];

#[test]
fn a_layer_imports_only_those_above_it() {
    let place_of = |module: &ModulePath| {
        let layer = module.first()?;
        Some(
            LAYERS
                .iter()
                .position(|known| known == layer)
                .unwrap_or_else(|| panic!("{layer} is no known layer")),
        )
    };
    for (module, used) in imports() {
        for other in used {
            assert!(place_of(&other) <= place_of(&module), "{module:?} imports {other:?}");
            // Each renderer is the other's check.
            assert!(
                module[0] != "gpu" || other.first().is_none_or(|layer| layer != "raster"),
                "{module:?}"
            );
        }
    }
}

/// A subfolder counts as one member of its folder.
#[test]
fn the_members_of_a_folder_do_not_import_each_other_in_a_ring() {
    let mut folders: BTreeMap<ModulePath, BTreeMap<String, BTreeSet<String>>> = BTreeMap::new();
    for (module, used) in imports() {
        for other in used.iter().filter(|other| **other != module) {
            let shared = module.iter().zip(other).take_while(|(a, b)| a == b).count();
            let member = |path: &ModulePath| path.get(shared).cloned().unwrap_or_else(|| "mod".to_owned());
            let folder = folders.entry(module[..shared].to_vec()).or_default();
            folder.entry(member(&module)).or_default().insert(member(other));
        }
    }
    assert!(folders.len() > 25, "the imports were not understood");

    // What imports none of the rest is in no ring. What is left in the end is in one, or leads to one.
    for members in folders.values_mut() {
        loop {
            let names: BTreeSet<String> = members.keys().cloned().collect();
            members.retain(|_, used| !used.is_disjoint(&names));
            if members.len() == names.len() {
                break;
            }
        }
    }
    folders.retain(|_, members| !members.is_empty());
    assert!(folders.is_empty(), "{folders:?}");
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
    for file in files_under(&source_folder()) {
        let text = fs::read_to_string(&file).unwrap();
        let found = unlabelled
            .iter()
            .find(|words| text.contains("wgpu::") && text.contains(**words));
        assert_eq!(found, None, "{}", file.display());
    }
}
