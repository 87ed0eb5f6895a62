//! The egui panels. They read the app and return actions, and keep only what is half typed or half dragged.

mod chooser;
mod controls;
mod depth_plot;
mod export;
mod figures;
mod folder;
mod gizmo;
mod guides;
mod help;
mod icons;
mod inspect;
mod interface;
mod label_fields;
mod lesson;
mod marks;
mod matrix;
mod menu;
mod notices;
mod objects;
mod observer;
mod palette;
mod pipeline;
mod pixel;
mod prompts;
mod row;
mod selection;
mod status;
mod theme;
mod tools;
mod transform;
mod widgets;

pub use interface::Interface;
pub use theme::install as install_theme;
