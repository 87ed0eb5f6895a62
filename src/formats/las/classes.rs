//! The standard classes of the ASPRS, in colours that surveyors are used to.

use crate::labels::{Color, Label, LabelInfo, Palette};

const CLASSES: [(u16, &str, [u8; 3]); 20] = [
    (1, "unclassified", [0x9a, 0xa5, 0xb1]),
    (2, "ground", [0xa6, 0x76, 0x3d]),
    (3, "low vegetation", [0xc2, 0xd9, 0x6b]),
    (4, "medium vegetation", [0x66, 0xb8, 0x4a]),
    (5, "high vegetation", [0x1e, 0x7d, 0x3c]),
    (6, "building", [0xe0, 0x52, 0x3c]),
    (7, "low noise", [0xc4, 0x4f, 0xd1]),
    (8, "model key point", [0xf0, 0xe4, 0x42]),
    (9, "water", [0x2f, 0x7f, 0xe0]),
    (10, "rail", [0x7a, 0x4b, 0x8f]),
    (11, "road surface", [0x5c, 0x5f, 0x66]),
    (12, "overlap", [0xe8, 0xc9, 0xa0]),
    (13, "wire guard", [0xff, 0xd9, 0x66]),
    (14, "wire conductor", [0xff, 0xa6, 0x00]),
    (15, "transmission tower", [0xb3, 0x24, 0x5a]),
    (16, "wire connector", [0x00, 0xc2, 0xb8]),
    (17, "bridge deck", [0x8f, 0x8f, 0xf0]),
    (18, "high noise", [0xff, 0x8f, 0xc7]),
    (19, "overhead structure", [0x4d, 0xd0, 0xf0]),
    (20, "ignored ground", [0x6b, 0x4a, 0x24]),
];
/// These are listed even if no point has them yet.
const USUAL: [u16; 8] = [1, 2, 3, 4, 5, 6, 7, 9];

pub fn name_standard_classes(palette: &mut Palette) {
    for (number, name, color) in CLASSES {
        let label = Label(number);
        if palette.get(label).is_some() || USUAL.contains(&number) {
            palette.set(
                label,
                Some(LabelInfo {
                    name: name.into(),
                    color: Color(color),
                    ..palette.info(label)
                }),
            );
        }
    }
}
