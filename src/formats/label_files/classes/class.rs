//! One row of a class file.

use crate::labels::{Color, Label, LabelInfo};

#[derive(Clone, Debug, PartialEq)]
pub struct Class {
    /// What files hold for it.
    pub value: i64,
    pub name: Option<String>,
    pub color: Option<Color>,
}

impl Class {
    /// Whether the other has the name and the colour that this one gives, if it gives any.
    pub fn is_met_by(&self, other: &Self) -> bool {
        (self.name.is_none() || self.name == other.name) && (self.color.is_none() || self.color == other.color)
    }

    /// A label that is in use is listed even if nobody has named or coloured it.
    pub fn has_default_looks(&self) -> bool {
        let looks = self.name.as_deref().zip(self.color);
        looks.is_some_and(|(name, color)| LabelInfo::new(name, color).is_default_for(Label(self.value as u16)))
    }
}
