//! What differs when the program is started from the desktop instead of a terminal.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use crate::app::UserFiles;

/// `keeps_open` is the flag that the desktop entry passes.
pub fn user_files(keeps_open: bool) -> UserFiles {
    let state = dirs::state_dir()
        .or_else(dirs::data_local_dir)
        .unwrap_or_else(std::env::temp_dir);
    let is_from_desktop = !has_terminal() && (keeps_open || !has_stderr() || is_in_a_launchers_folder());
    let place = |usual: Option<PathBuf>| {
        let users_own = usual.filter(|folder| folder.is_dir()).or_else(dirs::home_dir);
        match users_own {
            Some(folder) if is_from_desktop => folder,
            _ => ".".into(),
        }
    };
    UserFiles {
        settings: dirs::config_dir().map(|folder| folder.join("facepaint").join("settings.json")),
        recovery_folder: state.join("facepaint").join("recovery"),
        screenshot_folder: place(dirs::picture_dir()),
        first_folder: place(dirs::document_dir()),
    }
}

/// The Windows package's `facepaint.exe` gets no console. If a terminal started it, it writes to that.
pub fn join_parent_console() {
    #[cfg(windows)]
    if !has_stderr() {
        let _ = winsafe::AttachConsole(winsafe::PidParent::Parent);
    }
}

/// After a double click, a dialog is the only place where an error can be read.
pub fn show_if_unheard(error: &impl Display) {
    if !has_stderr() {
        let dialog = rfd::MessageDialog::new()
            .set_level(rfd::MessageLevel::Error)
            .set_title("Facepaint cannot go on");
        dialog.set_description(error.to_string()).show();
    }
}

#[cfg(windows)]
fn has_stderr() -> bool {
    !std::os::windows::io::AsRawHandle::as_raw_handle(&io::stderr()).is_null()
}

#[cfg(not(windows))]
fn has_stderr() -> bool {
    true
}

fn has_terminal() -> bool {
    io::stdin().is_terminal() || io::stdout().is_terminal() || io::stderr().is_terminal()
}

/// A script chooses its working folder. A launcher leaves it at the root, at home or beside the program.
fn is_in_a_launchers_folder() -> bool {
    let Ok(here) = std::env::current_dir() else { return true };
    let program = std::env::current_exe().unwrap_or_default();
    here.parent().is_none() || [dirs::home_dir().as_deref(), program.parent()].contains(&Some(here.as_path()))
}
