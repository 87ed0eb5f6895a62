//! Who may read and write a file.

use std::fs::{File, Metadata};
use std::path::Path;

/// Gives a new file the access of the one that it will replace, as far as the system permits. Some file systems have
/// none of this, and the content matters more, so nothing here can fail.
pub fn inherit(new: &File, old_path: &Path, old: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, but anyone may choose among their own groups.
        let _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    }
    let _ = new.set_permissions(old.permissions());
    copy_access_list(new, old_path);
}

/// The users and groups that `setfacl` has let in.
#[cfg(target_os = "linux")]
fn copy_access_list(new: &File, old_path: &Path) {
    const NAME: &str = "system.posix_acl_access";
    const MOST_BYTES: usize = 1 << 16;
    let mut list = vec![0; MOST_BYTES];
    if let Ok(length) = rustix::fs::getxattr(old_path, NAME, &mut list[..]) {
        let _ = rustix::fs::fsetxattr(new, NAME, &list[..length], rustix::fs::XattrFlags::empty());
    }
}

#[cfg(not(target_os = "linux"))]
fn copy_access_list(_: &File, _: &Path) {}
