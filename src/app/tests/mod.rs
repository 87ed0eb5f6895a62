//! The app, driven without a display.

mod driver;
mod files;
mod folder;
mod gestures;
mod random;
mod view;
