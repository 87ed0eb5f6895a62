//! Which panels and diagnostic marks are open.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tab {
    Point,
    Pixel,
    Controls,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum ObserverSize {
    /// In the pipeline panel.
    #[default]
    Small,
    Half,
    Whole,
}

#[derive(Clone)]
pub struct Panels {
    pub tab: Option<Tab>,
    pub observer: bool,
    pub observer_size: ObserverSize,
    /// From 0 for object space to 3 for NDC.
    pub observer_space: f64,
    pub help: bool,
    pub vanishing_points: bool,
    pub edge_faults: bool,
}

impl Default for Panels {
    fn default() -> Self {
        Self {
            tab: None,
            observer: false,
            observer_size: ObserverSize::default(),
            observer_space: 1.0,
            help: false,
            vanishing_points: false,
            edge_faults: false,
        }
    }
}

impl Panels {
    /// `None` while it is closed.
    pub fn open_observer(&self) -> Option<ObserverSize> {
        self.observer.then_some(self.observer_size)
    }

    pub fn toggle_tab(&mut self, tab: Tab) {
        self.tab = if self.tab == Some(tab) { None } else { Some(tab) };
    }

    /// Opens the pipeline panel, on the page that it last showed if it is open already.
    pub fn show_explanation(&mut self) {
        self.tab.get_or_insert(Tab::Point);
    }

    pub fn close_pipeline(&mut self) {
        self.tab = None;
        self.observer = false;
    }

    pub fn has_pipeline(&self) -> bool {
        self.tab.is_some() || self.observer
    }
}
