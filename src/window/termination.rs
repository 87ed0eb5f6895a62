//! Being told to end by the system: a signal, or logging out. Nobody is there to ask, so the paint is kept for recovery.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crate::app::Waker;

/// How long the event loop may take to keep the paint. One that hangs must not make the program impossible to end.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(Clone)]
pub struct Termination {
    /// The number of the signal, or 0 where there are none.
    request: Arc<OnceLock<i32>>,
    waker: Waker,
}

impl Termination {
    pub fn watch(waker: &Waker) -> Self {
        let termination = Self {
            request: Arc::default(),
            waker: waker.clone(),
        };
        if let Err(error) = platform::listen(termination.clone()) {
            log::warn!("requests to end cannot be received: {error}");
        }
        termination
    }

    pub fn is_requested(&self) -> bool {
        self.request.get().is_some()
    }

    /// Ends the process as the signal would have, so that the shell learns of it.
    pub fn obey(&self) {
        #[cfg(unix)]
        if let Some(&signal) = self.request.get() {
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    }

    /// Returns only if the process has not ended in time.
    fn request(&self, signal: i32) {
        log::info!("told to end");
        let _ = self.request.set(signal);
        self.waker.wake();
        std::thread::sleep(PATIENCE);
        self.obey();
    }
}

#[cfg(unix)]
mod platform {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    use super::Termination;

    pub fn listen(termination: Termination) -> std::io::Result<()> {
        let wanted = [SIGTERM, SIGINT, SIGHUP]
            .into_iter()
            .filter(|&signal| !is_ignored(signal));
        let mut signals = signal_hook::iterator::Signals::new(wanted)?;
        std::thread::spawn(move || {
            for signal in signals.forever() {
                termination.request(signal);
            }
        });
        Ok(())
    }

    /// As under `nohup`. Only Linux tells.
    fn is_ignored(signal: i32) -> bool {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status
            .lines()
            .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
        mask.is_some_and(|mask| mask & (1 << (signal - 1)) != 0)
    }
}

#[cfg(windows)]
mod platform {
    use winmsg_executor::util::{Window, WindowType};
    use winmsg_executor::{FilterResult, MessageLoop};

    const WM_ENDSESSION: u32 = 0x16;

    /// winit drops the message that the session ends, so a hidden window takes it. Windows waits for the answer.
    pub fn listen(termination: Termination) -> std::io::Result<()> {
        let run = move || {
            let window = Window::new(WindowType::TopLevel, termination, |termination, message| {
                // With 0, another program has stopped the logout.
                if message.msg == WM_ENDSESSION && message.wparam != 0 {
                    termination.request(0);
                }
                None
            });
            if window.is_ok() {
                MessageLoop::run(|_, _| FilterResult::Forward);
            }
        };
        std::thread::Builder::new().spawn(run).map(drop)
    }
}
