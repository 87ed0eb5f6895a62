//! The winit loop, the surface and frame pacing. It turns events into actions, and the app's state into pixels.

mod compositor;
mod display;
mod events;
mod frame_cache;
mod input;
mod keys;
mod mouse;
mod pace;
mod redraw;
pub mod slides;
mod termination;
mod touch;

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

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
    keep_quiet_about_a_lost_display();
    let ended = catch_unwind(AssertUnwindSafe(|| event_loop.run_app(&mut handler)));
    if ended.is_err() {
        handler.abandon_window();
    }
    termination.obey();
    match ended {
        Ok(Ok(())) => handler.outcome(),
        Ok(Err(error)) => Err(display_lost(error)),
        Err(panic) if is_lost_display(&*panic) => Err(display_lost("its server has ended")),
        Err(panic) => resume_unwind(panic),
    }
}

fn display_lost(cause: impl std::fmt::Display) -> Error {
    Error::Failed(format!(
        "the display was lost: {cause}. Unsaved paint will come back when the model is next opened"
    ))
}

/// winit panics when the X server ends, unless Xlib notices first and exits.
fn is_lost_display(panic: &(dyn Any + Send)) -> bool {
    panic
        .downcast_ref::<String>()
        .is_some_and(|message| message.contains("Connection(IoError"))
}

fn keep_quiet_about_a_lost_display() {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !is_lost_display(panic.payload()) {
            report_panic(panic);
        }
    }));
}

/// winit panics when its keyboard library is missing, which a user can put right.
fn connect_to_display() -> Result<EventLoop<()>> {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(|panic| log::info!("{panic}")));
    let attempt = catch_unwind(|| {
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
