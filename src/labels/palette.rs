//! What each label is called, and how it looks.

use std::collections::{BTreeMap, BTreeSet};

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
    /// Only an undo changes what has a locked label.
    pub(crate) is_locked: bool,
    /// What files hold for it, where that is not the label's own number.
    pub(crate) value: Option<i64>,
}

/// The first four are Okabe and Ito's, for colour-blind readers. Each later one is the colour that lies farthest in
/// Oklab from all before it, and from the grey of unpainted.
const FIRST_COLORS: [u32; 20] = [
    0xd55e00, 0x0072b2, 0xf0e442, 0x009e73, 0x770099, 0xaa77ff, 0x00ffbb, 0x991144, 0x665500, 0xff88aa, 0x22bbff,
    0xaa9900, 0x997799, 0x66cc22, 0x3333bb, 0xffaa66, 0x554477, 0xbb4499, 0xff88ff, 0x66eeff,
];
/// The defaults that files of version 0.1 hold.
const EARLIER_COLORS: [u32; 8] = [
    0xd55e00, 0x0072b2, 0xf0e442, 0x009e73, 0xcc79a7, 0x56b4e9, 0xe69f00, 0x882255,
];
const STARTER_LABELS: u16 = 8;

impl LabelInfo {
    /// A visible label.
    pub fn new(name: impl Into<String>, color: Color) -> Self {
        Self {
            name: name.into(),
            color,
            hidden: false,
            is_locked: false,
            value: None,
        }
    }

    /// The name and colour that a label has until it is given others.
    pub fn default_for(label: Label) -> Self {
        let Some(index) = usize::from(label.0).checked_sub(1) else {
            return Self::new("unpainted", Color::PLAIN);
        };
        Self::new(format!("label {label}"), default_color(&FIRST_COLORS, index))
    }

    /// Whether nobody has changed it, in this version or in an earlier one.
    pub(crate) fn is_default_for(&self, label: Label) -> bool {
        let default = Self::default_for(label);
        let earlier_color = usize::from(label.0)
            .checked_sub(1)
            .map(|index| default_color(&EARLIER_COLORS, index));
        *self == default || earlier_color.is_some_and(|color| *self == Self { color, ..default })
    }
}

fn default_color(first_colors: &[u32], index: usize) -> Color {
    match first_colors.get(index).map(|hex| hex.to_be_bytes()) {
        Some([_, red, green, blue]) => Color([red, green, blue]),
        None => spread_color(index),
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
pub struct Palette {
    infos: BTreeMap<Label, LabelInfo>,
    /// The labels whose value is not their own number, in order of value.
    by_value: BTreeSet<(i64, Label)>,
    /// The highest label that is not defined, or label 0 if all are.
    spare: Label,
    lock_count: usize,
}

impl Default for Palette {
    fn default() -> Self {
        Self {
            infos: BTreeMap::from([(Label::NONE, LabelInfo::default_for(Label::NONE))]),
            by_value: BTreeSet::new(),
            spare: Label(u16::MAX),
            lock_count: 0,
        }
    }
}

impl Palette {
    /// What a new model starts with: the labels 1 to 8.
    pub fn starter() -> Self {
        let mut palette = Self::default();
        for label in (1..=STARTER_LABELS).map(Label) {
            palette.set(label, Some(LabelInfo::default_for(label)));
        }
        palette
    }

    /// The label's definition, if it has one.
    pub fn get(&self, label: Label) -> Option<&LabelInfo> {
        self.infos.get(&label)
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

    /// Whether the value 0 has been named as a class, as gums are in dental scans. Unpainted is that class then.
    pub(crate) fn has_class_0(&self) -> bool {
        self.value(Label::NONE) == 0 && self.is_named(Label::NONE)
    }

    pub(crate) fn has_locks(&self) -> bool {
        self.lock_count > 0
    }

    /// The defined labels, in order.
    pub fn iter(&self) -> impl Iterator<Item = (Label, &LabelInfo)> {
        self.infos.iter().map(|(label, info)| (*label, info))
    }

    /// The defined label that files hold this number for.
    pub(super) fn with_value(&self, value: i64) -> Option<Label> {
        let own = u16::try_from(value).ok().map(Label);
        let own = own.filter(|&label| self.get(label).is_some() && self.value(label) == value);
        let other = self
            .by_value
            .range((value, Label::NONE)..=(value, Label(u16::MAX)))
            .next_back();
        own.max(other.map(|&(_, label)| label))
    }

    /// The highest label that is not defined.
    pub(super) fn spare(&self) -> Option<Label> {
        Some(self.spare).filter(|&label| label != Label::NONE)
    }

    /// Defines or removes a label, and returns what it was.
    pub(crate) fn set(&mut self, label: Label, info: Option<LabelInfo>) -> Option<LabelInfo> {
        let old = self.infos.remove(&label);
        self.lock_count -= usize::from(old.as_ref().is_some_and(|info| info.is_locked));
        let old_value = old.as_ref().and_then(|info| info.value);
        if let Some(value) = old_value {
            self.by_value.remove(&(value, label));
        }
        // Unpainted is never without a definition, and it keeps its value.
        let reset = || LabelInfo {
            value: old_value,
            ..LabelInfo::default_for(label)
        };
        match info.or_else(|| (label == Label::NONE).then(reset)) {
            Some(info) => {
                self.by_value.extend(info.value.map(|value| (value, label)));
                self.lock_count += usize::from(info.is_locked);
                self.infos.insert(label, info);
                while self.spare != Label::NONE && self.infos.contains_key(&self.spare) {
                    self.spare.0 -= 1;
                }
            }
            None => self.spare = self.spare.max(label),
        }
        old
    }
}

#[cfg(test)]
mod default_color_tests {
    use super::*;
    use crate::labels::oklab::oklab_from_linear;

    #[test]
    fn the_first_twenty_are_told_apart_and_earlier_defaults_count_as_untouched() {
        let oklab = |label| oklab_from_linear(LabelInfo::default_for(Label(label)).color.to_unit().powf(2.2));
        for later in 5..=20 {
            for earlier in 0..later {
                assert!(oklab(later).distance(oklab(earlier)) > 0.1, "{earlier} and {later}");
            }
        }
        assert!(LabelInfo::new("label 5", Color([0xcc, 0x79, 0xa7])).is_default_for(Label(5)));
        assert!(!LabelInfo::new("label 6", Color([0xcc, 0x79, 0xa7])).is_default_for(Label(6)));
    }
}
