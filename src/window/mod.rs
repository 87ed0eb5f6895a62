//! The winit loop, the surface and frame pacing. It turns events into actions, and the app's state into pixels.

mod display;
mod events;
mod frame_cache;
mod input;
mod keys;
mod mouse;
mod pace;
mod redraw;
mod termination;
mod touch;

use winit::event_loop::EventLoop;

use crate::app::{App, Launch, Waker};
use crate::{Error, Result};
use events::EventHandler;
use termination::Termination;

pub fn run(launch: Launch) -> Result<()> {
    let waker = Waker::default();
    let app = App::new(launch, &waker)?;
    let event_loop = connect_to_display()?;
    let proxy = event_loop.create_proxy();
    // Sending fails only once the loop has ended, which needs no waking.
    waker.connect(move || _ = proxy.send_event(()));
    let termination = Termination::watch(&waker);
    let mut handler = EventHandler::new(app, termination.clone());
    let ended = event_loop.run_app(&mut handler);
    termination.obey();
    ended.map_err(|error| Error::Failed(format!("the display was lost: {error}")))?;
    handler.outcome()
}

/// winit panics when its keyboard library is missing, which a user can put right.
fn connect_to_display() -> Result<EventLoop<()>> {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(|panic| log::info!("{panic}")));
    let attempt = std::panic::catch_unwind(|| {
        let mut builder = EventLoop::builder();
        // That menu would take Cmd+Q, and end the program without a question.
        #[cfg(target_os = "macos")]
        winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
        builder.build()
    });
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
