//! What each label is called, and how it looks.

use std::collections::BTreeMap;

use glam::{Vec3, Vec4};

use super::color::{Color, rgba_from_unit};
use super::ids::Label;

/// What a label is called and how it looks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LabelInfo {
    /// Any text.
    pub name: String,
    /// The colour of its triangles.
    pub color: Color,
    /// Hidden triangles are neither drawn nor picked.
    pub hidden: bool,
    /// What files hold for it, where that is not the label's own number.
    pub(crate) value: Option<i64>,
}

/// Okabe and Ito's colours for colour-blind readers, with a wine red from Paul Tol in place of their black.
const FIRST_COLORS: [u32; 8] = [
    0xd55e00, 0x0072b2, 0xf0e442, 0x009e73, 0xcc79a7, 0x56b4e9, 0xe69f00, 0x882255,
];

impl LabelInfo {
    /// A visible label.
    pub fn new(name: impl Into<String>, color: Color) -> Self {
        Self {
            name: name.into(),
            color,
            hidden: false,
            value: None,
        }
    }

    /// The name and colour that a label has until it is given others.
    pub fn default_for(label: Label) -> Self {
        let Some(index) = usize::from(label.0).checked_sub(1) else {
            return Self::new("unpainted", Color::PLAIN);
        };
        let color = FIRST_COLORS.get(index).map_or_else(
            || spread_color(index),
            |hex| Color([(hex >> 16) as u8, (hex >> 8) as u8, *hex as u8]),
        );
        Self::new(format!("label {label}"), color)
    }
}

/// Irrational steps keep consecutive labels far apart in hue and in lightness, which all kinds of vision can use.
fn spread_color(index: usize) -> Color {
    let step = |ratio: f64| (index as f64 * ratio).fract() as f32;
    let hue = Vec3::new(0.0, 4.0, 2.0)
        .map(|shift| (((step(0.618_034) * 6.0 + shift) % 6.0 - 3.0).abs() - 1.0).clamp(0.0, 1.0));
    let rgb = Vec3::ONE.lerp(hue, 0.5 + 0.45 * step(0.754_877_7)) * (0.5 + 0.5 * step(0.414_213_6));
    Color::from_rgba(rgba_from_unit(Vec4::from((rgb, 1.0))))
}

/// The labels that have been defined. It always holds label 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Palette(BTreeMap<Label, LabelInfo>);

impl Default for Palette {
    fn default() -> Self {
        Self(BTreeMap::from([(Label::NONE, LabelInfo::default_for(Label::NONE))]))
    }
}

impl Palette {
    /// What a new model starts with: the colour-blind-safe labels 1 to 8.
    pub fn starter() -> Self {
        Self(
            (0..=FIRST_COLORS.len() as u16)
                .map(|n| (Label(n), LabelInfo::default_for(Label(n))))
                .collect(),
        )
    }

    /// The label's definition, if it has one.
    pub fn get(&self, label: Label) -> Option<&LabelInfo> {
        self.0.get(&label)
    }

    /// The label's definition, or its default.
    pub fn info(&self, label: Label) -> LabelInfo {
        self.get(label)
            .cloned()
            .unwrap_or_else(|| LabelInfo::default_for(label))
    }

    /// The number that files hold for a label. It is the label's own unless a file said otherwise.
    pub fn value(&self, label: Label) -> i64 {
        self.get(label).and_then(|info| info.value).unwrap_or(label.0.into())
    }

    /// Whether it has another name than the one that it gets by itself.
    pub(crate) fn is_named(&self, label: Label) -> bool {
        let Some(info) = self.get(label) else { return false };
        if label == Label::NONE {
            return info.name != LabelInfo::default_for(label).name;
        }
        info.name != format!("label {}", self.value(label))
    }

    /// The defined labels, in order.
    pub fn iter(&self) -> impl Iterator<Item = (Label, &LabelInfo)> {
        self.0.iter().map(|(label, info)| (*label, info))
    }

    /// Defines or removes a label, and returns what it was.
    pub(crate) fn set(&mut self, label: Label, info: Option<LabelInfo>) -> Option<LabelInfo> {
        match info {
            Some(info) => self.0.insert(label, info),
            None if label == Label::NONE => {
                let value = self.get(label).and_then(|info| info.value);
                self.0.insert(
                    label,
                    LabelInfo {
                        value,
                        ..LabelInfo::default_for(label)
                    },
                )
            }
            None => self.0.remove(&label),
        }
    }
}
