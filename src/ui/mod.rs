//! The egui panels. They read the app and return actions, and keep only what is half typed or half dragged.

mod dialogs;
mod interface;
mod lettering;
mod menu;
mod overlay;
mod painting;
mod pipeline;
mod status;
mod widgets;

pub use interface::Interface;
pub use lettering::Lettering;
pub use widgets::theme::install as install_theme;
