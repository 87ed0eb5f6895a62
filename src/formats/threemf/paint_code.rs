//! The attributes in which a triangle holds its paint.

use crate::formats::syntax::piece_code::{self, Family, Fault};
use crate::formats::syntax::xml::Attributes;
use crate::labels::{Label, PieceMap, Pieces, TriangleId};

pub const PRUSA_ATTRIBUTE: &str = "mmu_segmentation";
pub const PRUSA_NAMESPACE: &str = r#"xmlns:slic3rpe="http://schemas.slic3r.org/3mf/2017/06""#;
pub const BAMBU_ATTRIBUTE: &str = "paint_color";
/// What else slicers paint, in the same code.
pub const SUPPORT_AND_SEAM_ATTRIBUTES: [&str; 4] = ["custom_supports", "custom_seam", "paint_supports", "paint_seam"];
pub const FUZZY_SKIN_ATTRIBUTES: [&str; 3] = ["fuzzy_skin", "paint_fuzzy_skin", "paint_fuzzy"];
/// Ours, for labels that are no slots: of a whole triangle, and of a split one.
pub const LABEL_ATTRIBUTE: &str = "label";
pub const PIECES_ATTRIBUTE: &str = "pieces";
pub const OUR_NAMESPACE: &str = r#"xmlns:facepaint="urn:facepaint:labels:1""#;

/// With its leading blank, or nothing for no paint. A slicer's family is given slots, and ours labels.
pub fn attribute(pieces: &Pieces, family: Family) -> String {
    let name = match (family, pieces) {
        (_, Pieces::Whole(Label::NONE)) => return String::new(),
        (Family::Own, Pieces::Whole(label)) => return format!(r#" facepaint:{LABEL_ATTRIBUTE}="{label}""#),
        (Family::Own, _) => "facepaint:pieces",
        (Family::Prusa, _) => "slic3rpe:mmu_segmentation",
        (Family::Bambu, _) => BAMBU_ATTRIBUTE,
    };
    format!(r#" {name}="{}""#, piece_code::encode(pieces, family))
}

/// What one family says of an object's triangles.
#[derive(Default)]
struct Codes {
    /// As far as the last triangle that has a code.
    whole: Vec<Label>,
    split: PieceMap,
}

impl Codes {
    fn set(&mut self, triangle: usize, pieces: Pieces) {
        self.whole.resize(triangle, Label::NONE);
        self.whole.push(pieces.dominant());
        if pieces.is_split() {
            self.split.insert(TriangleId(triangle as u32), pieces);
        }
    }

    fn get(&self, triangle: usize) -> Option<Pieces> {
        let whole = self.whole.get(triangle).copied().filter(|&label| label != Label::NONE);
        self.split
            .get(&TriangleId(triangle as u32))
            .cloned()
            .or(whole.map(Pieces::Whole))
    }
}

/// The paint of one object's triangles.
#[derive(Default)]
pub struct ObjectPaint {
    /// By family.
    codes: [Codes; 3],
    pub first_fault: Option<(usize, Fault)>,
    pub has_supports_or_seams: bool,
    pub has_fuzzy_skin: bool,
}

impl ObjectPaint {
    /// Returns how many pieces the triangle has, if it is split.
    pub fn add(&mut self, triangle: usize, attributes: &Attributes) -> usize {
        let mut piece_count = 0;
        if let Some(label) = attributes.raw(LABEL_ATTRIBUTE).and_then(|label| label.parse().ok()) {
            self.codes[Family::Own as usize].set(triangle, Pieces::Whole(label));
        }
        for (name, family) in [
            (PRUSA_ATTRIBUTE, Family::Prusa),
            (BAMBU_ATTRIBUTE, Family::Bambu),
            (PIECES_ATTRIBUTE, Family::Own),
        ] {
            if let Some(code) = attributes.raw(name) {
                piece_count = piece_count.max(self.add_code(triangle, code, family));
            }
        }
        let has_any = |names: &[&str]| names.iter().any(|name| attributes.raw(name).is_some());
        self.has_supports_or_seams |= has_any(&SUPPORT_AND_SEAM_ATTRIBUTES);
        self.has_fuzzy_skin |= has_any(&FUZZY_SKIN_ATTRIBUTES);
        piece_count
    }

    /// Likewise. Triangles come in order.
    pub fn add_code(&mut self, triangle: usize, code: &str, family: Family) -> usize {
        match piece_code::decode(code, family) {
            Ok(pieces) => {
                let piece_count = pieces.count_if_split();
                self.codes[family as usize].set(triangle, pieces);
                return piece_count;
            }
            Err(_) if code.is_empty() => {}
            Err(fault) => _ = self.first_fault.get_or_insert((triangle, fault)),
        }
        0
    }

    pub fn is_empty(&self) -> bool {
        self.codes.iter().all(|codes| codes.whole.is_empty())
    }

    pub fn uses(&self, family: Family) -> bool {
        !self.codes[family as usize].whole.is_empty()
    }

    /// Our own labels, or else those of the first of the families that has painted the triangle.
    pub fn pieces(&self, triangle: usize, families: &[Family], label_of_slot: &impl Fn(Label) -> Label) -> Pieces {
        let slots = || {
            families
                .iter()
                .find_map(|&family| self.codes[family as usize].get(triangle))
        };
        let own = self.codes[Family::Own as usize].get(triangle);
        own.or_else(|| Some(slots()?.relabelled(label_of_slot)))
            .unwrap_or(Pieces::Whole(Label::NONE))
    }
}
