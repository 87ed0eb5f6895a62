//! Which source file imports which, read from the text of `src/`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Such as `["mesh", "shape", "geometry"]`.
pub type ModulePath = Vec<String>;

pub fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] })
        .collect()
}

/// For each module outside the tests, the modules that define what it uses. Re-exports are followed.
pub fn imports() -> BTreeMap<ModulePath, BTreeSet<ModulePath>> {
    let mut code_of = BTreeMap::new();
    for file in files_under(&source_folder()) {
        let module = module_of(&file);
        if !module.iter().any(|name| name == "tests" || name == "main") {
            code_of.insert(module, code_in(&file));
        }
    }
    let modules: BTreeSet<ModulePath> = code_of.keys().cloned().collect();

    let mut re_exports = BTreeMap::new();
    let mut used = BTreeMap::new();
    for (module, code) in &code_of {
        let mut paths = Vec::new();
        for (is_re_export, relative) in paths_in(code) {
            let Some(path) = absolute(&relative, module, &modules) else {
                continue;
            };
            if is_re_export {
                re_exports.insert([module.clone(), vec![path.last().unwrap().clone()]].concat(), path);
            } else {
                paths.push(path);
            }
        }
        used.insert(module.clone(), paths);
    }

    let definers = |paths: Vec<ModulePath>| {
        paths
            .into_iter()
            .map(|path| definer(path, &modules, &re_exports))
            .collect()
    };
    used.into_iter()
        .map(|(module, paths)| (module, definers(paths)))
        .collect()
}

fn module_of(file: &Path) -> ModulePath {
    let relative = file.strip_prefix(source_folder()).unwrap().with_extension("");
    let names = relative.iter().map(|name| name.to_str().unwrap().to_owned());
    names.filter(|name| name != "mod" && name != "lib").collect()
}

/// Without comments and tests.
fn code_in(file: &Path) -> String {
    let text = fs::read_to_string(file).unwrap();
    let before_tests = text.split("mod tests {").next().unwrap();
    before_tests
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .collect::<Vec<_>>()
        .join("\n")
}

/// Those of `use` statements, and those in the rest of the code. Each with whether it is `pub use`.
fn paths_in(code: &str) -> Vec<(bool, String)> {
    let mut paths = Vec::new();
    let mut lines = code.lines();
    while let Some(line) = lines.next() {
        let statement = line.trim_start();
        let is_re_export = statement.starts_with("pub");
        let tree = ["use ", "pub use ", "pub(crate) use ", "pub(super) use "]
            .iter()
            .find_map(|start| statement.strip_prefix(start));
        if let Some(tree) = tree {
            let mut tree = tree.to_owned();
            while !tree.ends_with(';') {
                tree += lines.next().unwrap();
            }
            // In an inner module, `super` is the file itself.
            let is_inner = statement != line && tree.starts_with("super");
            if !is_inner {
                paths.extend(
                    flattened(tree.trim_end_matches(';'))
                        .into_iter()
                        .map(|path| (is_re_export, path)),
                );
            }
        } else {
            let words = line.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter));
            let own = words.filter(|word| word.contains("::"));
            paths.extend(own.map(|word| (false, word.to_owned())));
        }
    }
    paths
}

/// `a::b` and `a::c::d` for `a::{b, c::d}`.
fn flattened(tree: &str) -> Vec<String> {
    let Some((prefix, list)) = tree.trim().split_once('{') else {
        return tree.split_whitespace().take(1).map(str::to_owned).collect();
    };
    let mut depth = 0;
    let is_outer_comma = |letter: char| {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        letter == ',' && depth == 0
    };
    let branches = list.strip_suffix('}').unwrap().split(is_outer_comma);
    branches
        .flat_map(flattened)
        .map(|rest| format!("{prefix}{rest}"))
        .collect()
}

/// `None` for a path into another crate.
fn absolute(relative: &str, from: &ModulePath, modules: &BTreeSet<ModulePath>) -> Option<ModulePath> {
    let first = relative.split("::").next()?;
    let is_child = modules.contains(&[from.clone(), vec![first.to_owned()]].concat());
    if first != "crate" && first != "super" && !is_child {
        return None;
    }
    let mut path = from.clone();
    for name in relative.split("::") {
        match name {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            _ => path.push(name.to_owned()),
        }
    }
    Some(path)
}

fn definer(
    path: ModulePath,
    modules: &BTreeSet<ModulePath>,
    re_exports: &BTreeMap<ModulePath, ModulePath>,
) -> ModulePath {
    let length = (0..=path.len())
        .rev()
        .find(|&length| modules.contains(&path[..length]))
        .unwrap();
    match path.get(..=length).and_then(|item| re_exports.get(item)) {
        Some(original) => definer(original.clone(), modules, re_exports),
        None => path[..length].to_vec(),
    }
}
