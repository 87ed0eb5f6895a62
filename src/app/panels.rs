//! Which panels and diagnostic marks are open.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tab {
    Point,
    Pixel,
    Controls,
}

#[derive(Default)]
pub struct Panels {
    pub tab: Option<Tab>,
    pub observer: bool,
    pub help: bool,
    pub vanishing_points: bool,
    pub edge_faults: bool,
}

impl Panels {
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
