//! Paths as users know them. Windows resolves a path to the form `\\?\C:\…`, which its own dialogs refuse.

use std::io;
use std::path::{Path, PathBuf};

/// With links followed. The file must exist.
pub(crate) fn resolved(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().map(in_usual_form)
}

/// False if either does not exist.
pub(crate) fn are_same_file(first: &Path, second: &Path) -> bool {
    first
        .canonicalize()
        .is_ok_and(|first| second.canonicalize().is_ok_and(|second| first == second))
}

/// From the root and without `..`. A network drive keeps its letter.
pub(crate) fn whole(path: &Path) -> PathBuf {
    let whole = if cfg!(windows) {
        std::path::absolute(path)
    } else {
        path.canonicalize()
    };
    in_usual_form(whole.unwrap_or_else(|_| path.to_owned()))
}

pub(crate) fn in_usual_form(path: PathBuf) -> PathBuf {
    let Some(rest) = path.to_str().and_then(|text| text.strip_prefix(r"\\?\")) else {
        return path;
    };
    match rest.strip_prefix(r"UNC\") {
        Some(share) => format!(r"\\{share}").into(),
        None if rest.get(1..2) == Some(":") => rest.into(),
        // A volume without a letter has no other name.
        None => path,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drives_and_shares_lose_the_prefix() {
        for (given, shown) in [
            (r"\\?\C:\my scans\ü.obj", r"C:\my scans\ü.obj"),
            (r"\\?\UNC\server\share\a.obj", r"\\server\share\a.obj"),
            (r"\\?\Volume{1}\a.obj", r"\\?\Volume{1}\a.obj"),
            ("/home/a.obj", "/home/a.obj"),
        ] {
            assert_eq!(in_usual_form(given.into()), Path::new(shown));
        }
    }
}
