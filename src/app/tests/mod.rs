//! The app, driven without a display.

mod driver;
mod files;
mod gestures;
mod random;
mod view;
