//! Runs the commands that the manual shows.

use std::fs;
use std::path::Path;

use crate::cli::{BINARY, isolated};

/// In a `console` block, a line that starts with `$ ` is a command, and the lines after it are what it prints.
/// A line `...` stands for any number of lines.
#[cfg(unix)]
#[test]
fn every_console_block_prints_what_it_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut commands_run = 0;
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    for page in root
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
    {
        let text = fs::read_to_string(&page).unwrap();
        let folder = tempfile::tempdir().unwrap();
        for block in text
            .split("```console")
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap())
        {
            for (command, shown) in block
                .split("\n$ ")
                .skip(1)
                .map(|entry| entry.split_once('\n').unwrap_or((entry, "")))
            {
                let output = isolated("sh", folder.path())
                    .env("PATH", &path)
                    .args(["-c", &format!("exec 2>&1; {command}")])
                    .output()
                    .unwrap();
                let printed = String::from_utf8(output.stdout).unwrap();
                let mut rest = printed.as_str();
                for (index, piece) in format!("{}\n", shown.trim_end())
                    .trim_start_matches('\n')
                    .split("...\n")
                    .enumerate()
                {
                    let start = rest.find(piece).filter(|&start| start == 0 || index > 0);
                    rest = &rest[start
                        .unwrap_or_else(|| panic!("{}: `{command}` printed\n{printed}", page.display()))
                        + piece.len()..];
                }
                assert!(
                    output.status.success() && (rest.is_empty() || shown.trim_end().ends_with("...")),
                    "`{command}` printed\n{printed}"
                );
                commands_run += 1;
            }
        }
    }
    assert!(commands_run > 10);
}
