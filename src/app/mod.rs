//! The window. Input becomes an [`action::Action`], most of which are editor commands; then a frame is drawn.

mod action;
mod bindings;
mod display;
mod document;
mod events;
mod folder;
mod grid;
mod notices;
mod opening;
mod pointer;
mod preview;
mod probes;
mod recovery;
mod redraw;
mod restoring;
mod saving;
mod settings;
mod stage;
mod task;
mod tool;
mod ui;
mod viewer;
mod watch;

use std::path::PathBuf;

use winit::event_loop::EventLoop;

use crate::mesh::Color;
use crate::scene::Style;
use crate::space::ViewOptions;
use crate::{Error, Result};

/// What the command line asks of the window.
pub(crate) struct Launch {
    pub model: Option<PathBuf>,
    pub paint: Option<PathBuf>,
    pub view: ViewOptions,
    pub background: Option<Color>,
    /// Lays the style options over the remembered settings.
    pub style_over: Box<dyn Fn(Style) -> Style>,
    pub spin: bool,
    pub show_ui: bool,
    pub watch: bool,
    pub keep_open: bool,
    /// Repeats a warning or an error in the terminal.
    pub tell: fn(&str, &str),
}

pub(crate) fn run(launch: Launch) -> Result<()> {
    let waker = task::Waker::default();
    let viewer = viewer::Viewer::new(launch, waker.clone())?;
    let event_loop = connect_to_display()?;
    waker.connect(event_loop.create_proxy());
    let mut app = events::App::new(viewer);
    event_loop.run_app(&mut app).map_err(|error| Error::Failed(format!("the display was lost: {error}")))?;
    app.outcome()
}

/// winit panics when its keyboard library is missing, which a user can put right.
fn connect_to_display() -> Result<EventLoop<()>> {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(|panic| log::info!("{panic}")));
    let attempt = std::panic::catch_unwind(EventLoop::new);
    std::panic::set_hook(report_panic);
    let cause = match attempt {
        Ok(Ok(event_loop)) => return Ok(event_loop),
        Ok(Err(error)) if error.to_string().contains("librar") => {
            "a window library is missing; install libX11-xcb, libXcursor and libXi, or libwayland-client"
        }
        Ok(Err(_)) => {
            "no display could be opened; set DISPLAY or WAYLAND_DISPLAY, or use 'facepaint render', which needs none"
        }
        Err(_) => "the keyboard library is missing; install libxkbcommon and libxkbcommon-x11",
    };
    Err(Error::Failed(cause.into()))
}
