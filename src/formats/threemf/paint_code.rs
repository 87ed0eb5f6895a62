//! The code in which slicers store a triangle's filament. Its hexadecimal digits, read from the right, list a tree of
//! pieces depth first. In each, the low two bits count the cuts, and the high two of a leaf are its slot.

use smallvec::SmallVec;

use crate::formats::xml::Attributes;
use crate::mesh::Label;

pub const PRUSA_ATTRIBUTE: &str = "mmu_segmentation";
pub const PRUSA_NAMESPACE: &str = r#"xmlns:slic3rpe="http://schemas.slic3r.org/3mf/2017/06""#;
pub const BAMBU_ATTRIBUTE: &str = "paint_color";
/// Ours, for a label that is no slot.
pub const LABEL_ATTRIBUTE: &str = "label";
/// Up to here, every slicer spells a slot alike.
pub const COMMON_SLOTS: u16 = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Prusa,
    Bambu,
}

/// The code of an undivided triangle in a slot from 1.
pub fn encode(slot: u16, family: Family) -> String {
    match (slot, family) {
        (1, _) => "4".into(),
        (2, _) => "8".into(),
        (3..=COMMON_SLOTS, _) => format!("{:X}C", slot - 3),
        (_, Family::Prusa) => format!("{:02X}EC", slot - 17),
        (_, Family::Bambu) => format!("{:X}{}C", (slot - 3) % 15, "F".repeat(usize::from((slot - 3) / 15))),
    }
}

/// The slot that covers most of a triangle, and whether there are others. `None` if the code is malformed.
fn dominant_slot(code: &str, family: Family) -> Option<(u16, bool)> {
    let mut digits = code.trim().chars().rev().map(|digit| digit.to_digit(16).map(|digit| digit as u16));
    let mut shares = SmallVec::<[(u16, f64); 4]>::new();
    let mut waiting = SmallVec::<[f64; 16]>::from_elem(1.0, 1);
    while let Some(share) = waiting.pop() {
        let digit = digits.next()??;
        let children: &[f64] = match (digit % 4, digit / 4) {
            (0, high) => {
                let slot = if high < 3 { high } else { long_slot(&mut digits, family)? };
                match shares.iter_mut().find(|known| known.0 == slot) {
                    Some(known) => known.1 += share,
                    None => shares.push((slot, share)),
                }
                &[]
            }
            (1, 0..3) => &[0.5, 0.5],
            (2, 0..3) => &[0.5, 0.25, 0.25],
            (3, 0) => &[0.25; 4],
            _ => return None,
        };
        waiting.extend(children.iter().rev().map(|child| child * share));
    }
    let (slot, _) = shares.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1))?;
    digits.next().is_none().then_some((*slot, shares.len() > 1))
}

/// The slots from 3 on. The two families part ways above 16.
fn long_slot(digits: &mut impl Iterator<Item = Option<u16>>, family: Family) -> Option<u16> {
    let mut slot = 3;
    let mut digit = digits.next()??;
    while family == Family::Bambu && digit == 15 && slot < 256 {
        slot += 15;
        digit = digits.next()??;
    }
    if family == Family::Prusa && digit == 14 {
        // Older versions end the code here.
        slot += digits.next().unwrap_or(Some(0))? + 16 * digits.next().unwrap_or(Some(0))?;
    }
    Some(slot + digit)
}

/// The paint of one object's triangles.
#[derive(Default)]
pub struct ObjectPaint {
    /// These three go as far as the last triangle that has one.
    prusa_slots: Vec<u16>,
    bambu_slots: Vec<u16>,
    labels: Vec<u16>,
    pub split_count: usize,
    pub first_malformed: Option<usize>,
    pub has_supports_or_seams: bool,
}

impl ObjectPaint {
    pub fn add(&mut self, triangle: usize, attributes: &Attributes) {
        let mut is_split = false;
        for (name, family, slots) in [
            (PRUSA_ATTRIBUTE, Family::Prusa, &mut self.prusa_slots),
            (BAMBU_ATTRIBUTE, Family::Bambu, &mut self.bambu_slots),
        ] {
            let Some(code) = attributes.raw(name).filter(|code| !code.is_empty()) else { continue };
            let Some((slot, has_others)) = dominant_slot(code, family) else {
                self.first_malformed.get_or_insert(triangle);
                continue;
            };
            is_split |= has_others;
            slots.resize(triangle, 0);
            slots.push(slot);
        }
        self.split_count += usize::from(is_split);
        if let Some(label) = attributes.raw(LABEL_ATTRIBUTE).and_then(|label| label.parse().ok()) {
            self.labels.resize(triangle, 0);
            self.labels.push(label);
        }
        let others = ["custom_supports", "custom_seam", "paint_supports", "paint_seam"];
        self.has_supports_or_seams |= others.iter().any(|name| attributes.raw(name).is_some());
    }

    pub fn is_empty(&self) -> bool {
        !self.uses(Family::Prusa) && !self.uses(Family::Bambu) && self.labels.is_empty()
    }

    pub fn uses(&self, family: Family) -> bool {
        !self.slots(family).is_empty()
    }

    fn slots(&self, family: Family) -> &[u16] {
        if family == Family::Prusa { &self.prusa_slots } else { &self.bambu_slots }
    }

    /// From the first of the families that has painted the triangle.
    pub fn label(&self, triangle: usize, families: &[Family], label_of_slot: impl Fn(u16) -> Label) -> Label {
        let at = |list: &[u16]| list.get(triangle).copied().filter(|&number| number != 0);
        let slot = || families.iter().find_map(|&family| at(self.slots(family)));
        at(&self.labels).map(Label).or_else(|| slot().map(label_of_slot)).unwrap_or(Label::NONE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slots_survive_encoding_in_both_families() {
        for family in [Family::Prusa, Family::Bambu] {
            for slot in 1..200 {
                assert_eq!(dominant_slot(&encode(slot, family), family), Some((slot, false)));
            }
        }
        assert_eq!([17, 18, 19].map(|slot| encode(slot, Family::Bambu)), ["EC", "0FC", "1FC"]);
        assert_eq!([17, 25].map(|slot| encode(slot, Family::Prusa)), ["00EC", "08EC"]);
    }

    #[test]
    fn a_split_triangle_takes_the_slot_with_most_area() {
        assert_eq!(dominant_slot("80C41C25", Family::Prusa), Some((2, true)));
        assert_eq!(dominant_slot("44083", Family::Bambu), Some((1, true)));
        for malformed in ["1", "44", "C", "x", "44D", "44447"] {
            assert_eq!(dominant_slot(malformed, Family::Bambu), None, "{malformed}");
        }
    }
}
