use std::time::{Duration, Instant};

use super::action::Action;

const MOST_SHOWN: usize = 4;
const PASSING_TIME: Duration = Duration::from_secs(4);

#[derive(Clone, Copy, PartialEq)]
pub enum Severity {
    /// Goes away by itself.
    Passing,
    Note,
    Warning,
    Error,
}

pub struct Notice {
    pub severity: Severity,
    pub text: String,
    pub offer: Option<(&'static str, Action)>,
    since: Instant,
}

/// Messages over the scene. All but the passing ones also go to the terminal.
pub struct Notices {
    pub shown: Vec<Notice>,
    tell: fn(&str, &str),
}

impl Notices {
    pub fn new(tell: fn(&str, &str)) -> Self {
        Self { shown: Vec::new(), tell }
    }

    pub fn add(&mut self, severity: Severity, text: impl ToString) {
        self.offer(severity, text, None);
    }

    pub fn offer(&mut self, severity: Severity, text: impl ToString, offer: Option<(&'static str, Action)>) {
        let text = text.to_string();
        if severity != Severity::Passing {
            self.tell(severity, &text);
        }
        self.shown.retain(|old| old.text != text && old.severity != Severity::Passing);
        if self.shown.len() >= MOST_SHOWN {
            self.shown.remove(self.shown.iter().position(|old| old.offer.is_none()).unwrap_or(0));
        }
        self.shown.push(Notice { severity, text, offer, since: Instant::now() });
    }

    pub fn tell(&self, severity: Severity, text: &str) {
        (self.tell)(["note", "note", "warning", "error"][severity as usize], text);
    }

    /// Drops what has expired, and says how long the next has left.
    pub fn expire(&mut self) -> Option<Duration> {
        self.shown.retain(|notice| notice.severity != Severity::Passing || notice.since.elapsed() < PASSING_TIME);
        let passing = self.shown.iter().filter(|notice| notice.severity == Severity::Passing);
        passing.map(|notice| PASSING_TIME.saturating_sub(notice.since.elapsed())).min()
    }
}
