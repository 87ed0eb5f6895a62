//! What the window remembers between runs. The commands that have no window never read it.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use glam::DVec3;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::files::export_choice::ExportChoice;
use crate::formats::extension_of;
use crate::formats::syntax::text;
use crate::io::source::read_file;
use crate::io::{atomic, paths};
use crate::labels::Color;
use crate::scene::{Samples, Shading, Style};

pub const BRUSH_RADII: RangeInclusive<f64> = 1.0..=400.0;
pub const ANGLES: RangeInclusive<f64> = 0.0..=180.0;
const WINDOW_SIDES: RangeInclusive<f64> = 240.0..=8192.0;
const MOST_RECENT: usize = 10;
const MOST_UP_AXES: usize = 500;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// In points, so that it means the same on a screen of another density.
    pub window_size: [f64; 2],
    pub light_theme: bool,
    pub grid: bool,
    pub msaa: bool,
    pub edges: bool,
    pub cavity: bool,
    pub outlines: bool,
    pub shading: Shading,
    /// In points too.
    pub brush_radius: f64,
    pub fill_degrees: f64,
    pub crease_degrees: f64,
    pub recent: Vec<PathBuf>,
    /// The exercises of lessons, each by its lesson's title and its own.
    pub solved: BTreeSet<String>,
    /// The format of the last export of a whole folder, with its options.
    export_all: Option<String>,
    /// The latest first.
    up_axes: Vec<UpAxis>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct UpAxis {
    model: PathBuf,
    up: [f64; 3],
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            window_size: [1280.0, 720.0],
            light_theme: false,
            grid: true,
            msaa: true,
            edges: false,
            cavity: true,
            outlines: true,
            shading: Shading::Auto,
            brush_radius: 16.0,
            fill_degrees: 20.0,
            crease_degrees: 30.0,
            recent: Vec::new(),
            solved: BTreeSet::new(),
            export_all: None,
            up_axes: Vec::new(),
        }
    }
}

impl Settings {
    pub fn style(&self) -> Style {
        let background = if self.light_theme {
            Color([0xe9, 0xec, 0xf0])
        } else {
            Style::default().background
        };
        let samples = if self.msaa { Samples::Four } else { Samples::One };
        let &Self {
            edges,
            shading,
            cavity,
            outlines,
            ..
        } = self;
        Style {
            samples,
            background,
            edges,
            shading,
            cavity,
            outlines,
            ..Style::default()
        }
    }

    pub fn export_all(&self) -> Option<ExportChoice> {
        ExportChoice::from_words(self.export_all.as_deref()?)
    }

    /// What was chosen for this model, or else for another of its format in its folder.
    pub fn up_for(&self, model: &Path) -> Option<DVec3> {
        let model = stored_name(model)?;
        let is_sibling = |other: &Path| other.parent() == model.parent() && extension_of(other) == extension_of(&model);
        let own = self.up_axes.iter().find(|entry| entry.model == model);
        DVec3::from(
            own.or_else(|| self.up_axes.iter().find(|entry| is_sibling(&entry.model)))?
                .up,
        )
        .try_normalize()
    }

    fn take_style(&mut self, style: &Style) {
        self.msaa = style.samples == Samples::Four;
        self.edges = style.edges;
        self.cavity = style.cavity;
        self.outlines = style.outlines;
        self.shading = style.shading;
    }
}

/// A new value for one of the settings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setting {
    WindowSize([f64; 2]),
    LightTheme(bool),
    Grid(bool),
    BrushRadius(f64),
    FillDegrees(f64),
    CreaseDegrees(f64),
    ExportAll(ExportChoice),
}

fn within(value: f64, range: RangeInclusive<f64>) -> f64 {
    value.clamp(*range.start(), *range.end())
}

/// The settings and their file. Only what the user has changed is written, so that neither options nor other
/// windows' choices are overwritten.
pub struct SettingsStore {
    path: Option<PathBuf>,
    current: Settings,
    at_start: Settings,
}

impl SettingsStore {
    /// A missing or damaged file gives the defaults.
    pub fn load(path: Option<PathBuf>) -> Self {
        let settings = read(path.as_deref());
        Self {
            path,
            at_start: settings.clone(),
            current: settings,
        }
    }

    pub fn get(&self) -> &Settings {
        &self.current
    }

    pub fn set(&mut self, setting: Setting) {
        match setting {
            Setting::WindowSize(size) => self.current.window_size = size,
            Setting::LightTheme(is_light) => self.current.light_theme = is_light,
            Setting::Grid(is_shown) => self.current.grid = is_shown,
            Setting::BrushRadius(radius) => self.current.brush_radius = within(radius, BRUSH_RADII),
            Setting::FillDegrees(degrees) => self.current.fill_degrees = within(degrees, ANGLES),
            Setting::CreaseDegrees(degrees) => self.current.crease_degrees = within(degrees, ANGLES),
            Setting::ExportAll(choice) => self.current.export_all = Some(choice.to_words()),
        }
    }

    /// The style that the program starts in, options included, does not count as a change.
    pub fn start_with_style(&mut self, style: &Style) {
        self.current.take_style(style);
        self.at_start.take_style(style);
    }

    /// Puts a model first among the recent ones.
    pub fn remember(&mut self, model: &Path) {
        let Some(model) = stored_name(model) else { return };
        self.change_lists(|settings| {
            settings.recent.retain(|other| *other != model);
            settings.recent.insert(0, model);
            settings.recent.truncate(MOST_RECENT);
        });
    }

    pub fn remember_up(&mut self, model: &Path, up: DVec3) {
        let Some(model) = stored_name(model) else { return };
        self.change_lists(|settings| {
            settings.up_axes.retain(|other| other.model != model);
            settings.up_axes.insert(
                0,
                UpAxis {
                    model,
                    up: up.to_array(),
                },
            );
            settings.up_axes.truncate(MOST_UP_AXES);
        });
    }

    pub fn remember_solved(&mut self, exercise: String) {
        self.change_lists(|settings| _ = settings.solved.insert(exercise));
    }

    /// Other windows add to the lists too, so they are read, changed and written at once.
    fn change_lists(&mut self, change: impl FnOnce(&mut Settings)) {
        let on_disk = read(self.path.as_deref());
        let mut changed = on_disk.clone();
        change(&mut changed);
        self.write_changes(&on_disk, &changed);
        for settings in [&mut self.at_start, &mut self.current] {
            settings.recent.clone_from(&changed.recent);
            settings.up_axes.clone_from(&changed.up_axes);
            settings.solved.extend(changed.solved.iter().cloned());
        }
    }

    pub fn save(&mut self, last_style: Option<Style>) {
        if let Some(style) = last_style {
            self.current.take_style(&style);
        }
        self.write_changes(&self.at_start, &self.current);
    }

    fn write_changes(&self, before: &Settings, after: &Settings) {
        let Some(path) = &self.path else { return };
        let (Ok(before), Ok(Value::Object(mut changes))) = (serde_json::to_value(before), serde_json::to_value(after))
        else {
            return;
        };
        changes.retain(|key, value| before[key] != *value);
        if changes.is_empty() {
            return;
        }
        let mut keys = stored(path).filter(|keys| parse(keys).is_some()).unwrap_or_default();
        keys.extend(changes);
        let _ = std::fs::create_dir_all(atomic::folder_of(path));
        if let Err(error) = atomic::write(path, |out| writeln!(out, "{:#}", Value::Object(keys))) {
            log::warn!("{error}");
        }
    }
}

/// JSON can hold only paths that are Unicode.
fn stored_name(model: &Path) -> Option<PathBuf> {
    paths::resolved(model).ok().filter(|path| path.to_str().is_some())
}

fn stored(path: &Path) -> Option<Map<String, Value>> {
    serde_json::from_str(&text::decode(&read_file(path).ok()?)).ok()
}

fn parse(keys: &Map<String, Value>) -> Option<Settings> {
    serde_json::from_value(keys.clone().into()).ok()
}

fn read(path: Option<&Path>) -> Settings {
    let settings = path.and_then(stored).and_then(|keys| parse(&keys)).unwrap_or_default();
    Settings {
        window_size: settings.window_size.map(|side| within(side, WINDOW_SIDES)),
        brush_radius: within(settings.brush_radius, BRUSH_RADII),
        fill_degrees: within(settings.fill_degrees, ANGLES),
        crease_degrees: within(settings.crease_degrees, ANGLES),
        recent: settings.recent.into_iter().map(paths::in_usual_form).collect(),
        ..settings
    }
}
