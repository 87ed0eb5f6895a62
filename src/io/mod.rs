//! Files as such, whatever they hold: reading them, replacing them safely, and telling whether they have changed.

mod access;
pub(crate) mod atomic;
mod lock;
pub(crate) mod memory;
pub(crate) mod paths;
pub(crate) mod source;
pub(crate) mod stamp;
