//! The app, driven without a display.

mod course;
mod driver;
mod files;
mod folder;
mod gestures;
mod lessons;
mod random;
mod released;
mod review;
mod view;
