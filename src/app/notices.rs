//! Messages over the scene. All but the passing ones also go to the terminal.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::editor::PaintedModel;
use crate::labels::TriangleId;

const MOST_SHOWN: usize = 4;
/// A fault whose text differs each time must come to an end too.
const MOST_TOLD_ONCE: usize = 20;
const PASSING_TIME: Duration = Duration::from_secs(4);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Severity {
    /// Goes away by itself.
    Passing,
    Note,
    Warning,
    Error,
}

/// What a notice's button does.
#[derive(Clone, Debug, PartialEq)]
pub enum Offer {
    LoadAnyway,
    DiscardRecovered,
    UseOwnLabels,
    DeleteRecoveryFile(PathBuf),
    TransferPaint(PaintedModel),
    ShowStray(TriangleId),
    LoadClasses(PathBuf),
    Detail(f64),
}

impl Offer {
    pub fn caption(&self) -> &'static str {
        match self {
            Self::LoadAnyway => "Load it anyway",
            Self::DiscardRecovered => "Discard it",
            Self::UseOwnLabels => "Use the model's labels",
            Self::DeleteRecoveryFile(_) => "Delete it",
            Self::TransferPaint(_) => "Transfer it",
            Self::ShowStray(_) => "Show me",
            Self::Detail(_) => "Paint with Detail",
            Self::LoadClasses(_) => "Use the class names",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NoticeId(u64);

#[derive(Debug)]
pub struct Notice {
    pub id: NoticeId,
    pub severity: Severity,
    pub text: String,
    pub offer: Option<Offer>,
    expires: Option<Instant>,
}

pub struct Notices {
    shown: Vec<Notice>,
    made: u64,
    told_once: HashSet<String>,
    tell: fn(&str, &str),
}

impl Notices {
    pub fn new(tell: fn(&str, &str)) -> Self {
        Self {
            shown: Vec::new(),
            made: 0,
            told_once: HashSet::new(),
            tell,
        }
    }

    pub fn shown(&self) -> &[Notice] {
        &self.shown
    }

    pub fn add(&mut self, severity: Severity, text: impl ToString) {
        self.push(severity, text.to_string(), None);
    }

    /// For a fault that may come back with every frame.
    pub fn add_once(&mut self, severity: Severity, text: impl ToString) {
        if self.told_once.len() < MOST_TOLD_ONCE && self.told_once.insert(text.to_string()) {
            self.add(severity, text);
        }
    }

    pub fn offer(&mut self, severity: Severity, text: impl ToString, offer: Offer) {
        self.push(severity, text.to_string(), Some(offer));
    }

    fn push(&mut self, severity: Severity, text: String, offer: Option<Offer>) {
        self.tell_terminal(severity, &text);
        self.shown
            .retain(|old| old.text != text && old.severity != Severity::Passing);
        if self.shown.len() >= MOST_SHOWN {
            let oldest_without_offer = self.shown.iter().position(|old| old.offer.is_none());
            self.shown.remove(oldest_without_offer.unwrap_or(0));
        }
        self.made += 1;
        let time = if offer.is_some() {
            3 * PASSING_TIME
        } else {
            PASSING_TIME
        };
        let expires = (severity == Severity::Passing).then(|| Instant::now() + time);
        self.shown.push(Notice {
            id: NoticeId(self.made),
            severity,
            text,
            offer,
            expires,
        });
    }

    pub fn tell_terminal(&self, severity: Severity, text: &str) {
        match severity {
            Severity::Passing => {}
            Severity::Note => (self.tell)("note", text),
            Severity::Warning => (self.tell)("warning", text),
            Severity::Error => (self.tell)("error", text),
        }
    }

    pub fn remove(&mut self, id: NoticeId) -> Option<Notice> {
        let place = self.shown.iter().position(|notice| notice.id == id)?;
        Some(self.shown.remove(place))
    }

    pub fn retain(&mut self, keep: impl Fn(&Notice) -> bool) {
        self.shown.retain(keep);
    }

    /// Returns whether any had expired.
    pub fn drop_expired(&mut self) -> bool {
        let before = self.shown.len();
        self.shown
            .retain(|notice| notice.expires.is_none_or(|when| Instant::now() < when));
        self.shown.len() < before
    }

    pub fn next_expiry(&self) -> Option<Instant> {
        self.shown.iter().filter_map(|notice| notice.expires).min()
    }
}
