//! What the window remembers between runs. The commands that have no window never read it.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::formats::atomic;
use crate::formats::source::read_file;
use crate::mesh::Color;
use crate::scene::{Samples, Shading, Style};

pub const BRUSH_RADII: RangeInclusive<f64> = 1.0..=400.0;
pub const ANGLES: RangeInclusive<f64> = 0.0..=180.0;
const MOST_RECENT: usize = 10;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// In points, so that it means the same on a screen of another density.
    pub window_size: [f64; 2],
    pub light_theme: bool,
    pub grid: bool,
    pub msaa: bool,
    pub edges: bool,
    pub shading: Shading,
    pub brush_radius: f64,
    pub fill_degrees: f64,
    pub crease_degrees: f64,
    pub recent: Vec<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            window_size: [1280.0, 720.0],
            light_theme: false,
            grid: true,
            msaa: true,
            edges: false,
            shading: Shading::Auto,
            brush_radius: 16.0,
            fill_degrees: 20.0,
            crease_degrees: 30.0,
            recent: Vec::new(),
        }
    }
}

fn path() -> Option<PathBuf> {
    Some(dirs::config_dir()?.join("facepaint").join("settings.json"))
}

fn stored() -> Option<serde_json::Map<String, Value>> {
    serde_json::from_str(&crate::formats::text::decode(&read_file(&path()?).ok()?)).ok()
}

impl Settings {
    /// A missing or damaged file gives the defaults.
    pub fn load() -> Self {
        let settings: Self = stored().and_then(|map| serde_json::from_value(map.into()).ok()).unwrap_or_default();
        let within = |value: f64, range: RangeInclusive<f64>| value.clamp(*range.start(), *range.end());
        Self {
            window_size: settings.window_size.map(|side| within(side, 240.0..=8192.0)),
            brush_radius: within(settings.brush_radius, BRUSH_RADII),
            fill_degrees: within(settings.fill_degrees, ANGLES),
            crease_degrees: within(settings.crease_degrees, ANGLES),
            ..settings
        }
    }

    /// Writes only what differs from `earlier`, so that neither options nor other windows' choices are overwritten.
    pub fn save_changes_since(&self, earlier: &Self) {
        let (Ok(Value::Object(now)), Ok(earlier), Some(path)) =
            (serde_json::to_value(self), serde_json::to_value(earlier), path())
        else {
            return;
        };
        let changes: Vec<_> = now.into_iter().filter(|(key, value)| earlier[key] != *value).collect();
        if !changes.is_empty() {
            let is_readable = |map: &serde_json::Map<_, _>| serde_json::from_value::<Self>(map.clone().into()).is_ok();
            let mut map = stored().filter(is_readable).unwrap_or_default();
            map.extend(changes);
            let _ = std::fs::create_dir_all(atomic::folder_of(&path));
            if let Err(error) = atomic::write(&path, |out| writeln!(out, "{:#}", Value::Object(map))) {
                log::warn!("{error}");
            }
        }
    }

    pub fn remember(&mut self, model: &Path) {
        let Some(model) = model.canonicalize().ok().filter(|path| path.to_str().is_some()) else { return };
        let earlier = Self::load();
        self.recent = earlier.recent.iter().filter(|other| **other != model).take(MOST_RECENT - 1).cloned().collect();
        self.recent.insert(0, model);
        Self { recent: self.recent.clone(), ..earlier.clone() }.save_changes_since(&earlier);
    }

    pub fn style(&self) -> Style {
        let background = if self.light_theme { Color([0xe9, 0xec, 0xf0]) } else { Style::default().background };
        let samples = if self.msaa { Samples::Four } else { Samples::One };
        Style { samples, background, edges: self.edges, shading: self.shading, ..Style::default() }
    }

    pub fn take_style(&mut self, style: &Style) {
        (self.msaa, self.edges, self.shading) = (style.samples == Samples::Four, style.edges, style.shading);
    }
}
