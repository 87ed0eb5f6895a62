//! The code in which slicers store a triangle's filaments. Its hexadecimal digits, read from the right, list a tree of
//! pieces depth first. In each, the low two bits count the cuts, and the high two of a leaf are its slot.

use std::fmt;

use smallvec::SmallVec;

use crate::labels::{Cut, DEEPEST_SPLIT, Label, MOST_PIECES, Pieces};

/// Up to here, every slicer spells a slot alike.
pub const COMMON_SLOTS: u16 = 16;
/// The leaf that more digits follow.
const LONG: u16 = 12;

/// They differ in the numbers from 3 on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Prusa,
    Bambu,
    /// Any label, in four digits.
    Own,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Malformed,
    TooDeep,
    TooMany,
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed => write!(out, "is malformed"),
            Self::TooDeep => write!(out, "nests deeper than the limit of {DEEPEST_SPLIT}"),
            Self::TooMany => write!(out, "has more pieces than the limit of {MOST_PIECES}"),
        }
    }
}

/// The labels' numbers are written as the slots.
pub fn encode(pieces: &Pieces, family: Family) -> String {
    let mut digits = Vec::new();
    list(pieces, family, &mut digits);
    digits
        .into_iter()
        .rev()
        .map(|digit| char::from(b"0123456789ABCDEF"[usize::from(digit % 16)]))
        .collect()
}

fn list(pieces: &Pieces, family: Family, digits: &mut Vec<u16>) {
    let slot = match pieces {
        Pieces::Whole(Label(slot)) => *slot,
        Pieces::Split(split) => {
            digits.push(split.cut.digit().into());
            return split.children.iter().for_each(|child| list(child, family, digits));
        }
    };
    match (slot, family) {
        (0..3, _) => digits.push(4 * slot),
        (_, Family::Own) => digits.extend([LONG, slot, slot >> 4, slot >> 8, slot >> 12]),
        (3..=COMMON_SLOTS, _) => digits.extend([LONG, slot - 3]),
        (_, Family::Prusa) => digits.extend([LONG, 14, slot - 17, (slot - 17) >> 4]),
        (_, Family::Bambu) => {
            digits.push(LONG);
            digits.extend(std::iter::repeat_n(15, usize::from((slot - 3) / 15)));
            digits.push((slot - 3) % 15);
        }
    }
}

pub fn decode(code: &str, family: Family) -> Result<Pieces, Fault> {
    let mut reader = Reader {
        unread: code.trim().as_bytes(),
        family,
        piece_count: 0,
    };
    let pieces = reader.node(0)?;
    if reader.unread.is_empty() {
        Ok(pieces)
    } else {
        Err(Fault::Malformed)
    }
}

struct Reader<'a> {
    unread: &'a [u8],
    family: Family,
    piece_count: usize,
}

impl Reader<'_> {
    fn digit(&mut self) -> Result<u16, Fault> {
        let digit = self
            .unread
            .split_off_last()
            .and_then(|&letter| char::from(letter).to_digit(16));
        digit.map(|digit| digit as u16).ok_or(Fault::Malformed)
    }

    fn node(&mut self, depth: usize) -> Result<Pieces, Fault> {
        let digit = self.digit()?;
        if digit % 4 == 0 {
            self.piece_count += 1;
            let slot = if digit == LONG { self.long_slot()? } else { digit / 4 };
            return if self.piece_count > MOST_PIECES {
                Err(Fault::TooMany)
            } else {
                Ok(Pieces::Whole(Label(slot)))
            };
        }
        let cut = Cut::from_digit(digit as u8).ok_or(Fault::Malformed)?;
        if depth == DEEPEST_SPLIT {
            return Err(Fault::TooDeep);
        }
        let children: Result<SmallVec<[Pieces; 4]>, _> = cut.shares().iter().map(|_| self.node(depth + 1)).collect();
        Ok(Pieces::joined(cut, &children?))
    }

    fn long_slot(&mut self) -> Result<u16, Fault> {
        let mut slot = 3;
        let mut digit = self.digit()?;
        if self.family == Family::Own {
            return Ok(digit | self.digit()? << 4 | self.digit()? << 8 | self.digit()? << 12);
        }
        while self.family == Family::Bambu && digit == 15 && slot < 256 {
            slot += 15;
            digit = self.digit()?;
        }
        // Older versions end the code here.
        if self.family == Family::Prusa && digit == 14 && !self.unread.is_empty() {
            slot += self.digit()? + 16 * self.digit()?;
        }
        Ok(slot + digit)
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::labels::pieces::tests::random_pieces;

    #[test]
    fn trees_and_slots_survive_encoding_in_every_family() {
        let mut rng = fastrand::Rng::with_seed(2);
        let slots: Vec<u16> = (0..200).collect();
        for (family, labels) in [
            (Family::Prusa, &slots[..]),
            (Family::Bambu, &slots),
            (Family::Own, &[0, 2, 3, 4660, 65535]),
        ] {
            for _ in 0..500 {
                let pieces = random_pieces(&mut rng, 5, labels);
                assert_eq!(decode(&encode(&pieces, family), family), Ok(pieces));
            }
        }
        let code = |slot, family| encode(&Pieces::Whole(Label(slot)), family);
        assert_eq!([17, 18, 19].map(|slot| code(slot, Family::Bambu)), ["EC", "0FC", "1FC"]);
        assert_eq!([17, 25].map(|slot| code(slot, Family::Prusa)), ["00EC", "08EC"]);
    }

    #[test]
    fn a_code_has_the_pieces_that_a_slicer_prints() {
        let pieces = decode("80C41C25", Family::Prusa).unwrap();
        let mut leaves = Vec::new();
        pieces.for_each([DVec3::ZERO, 8.0 * DVec3::X, 8.0 * DVec3::Y], &mut |label, corners| {
            leaves.push((label.0, corners.map(|corner| (corner.x as u8, corner.y as u8))));
        });
        let printed = [
            (4, [(0, 0), (8, 0), (4, 2)]),
            (1, [(0, 2), (0, 0), (4, 2)]),
            (3, [(0, 4), (0, 2), (4, 2)]),
            (2, [(8, 0), (0, 8), (0, 4)]),
        ];
        assert_eq!(leaves, printed);
        assert_eq!(
            (pieces.dominant(), encode(&pieces, Family::Prusa).as_str()),
            (Label(2), "80C41C25")
        );
    }

    #[test]
    fn a_bad_code_is_refused_with_its_fault() {
        for malformed in ["1", "44", "C", "x", "44D", "44447", "é"] {
            assert_eq!(decode(malformed, Family::Bambu), Err(Fault::Malformed), "{malformed}");
        }
        let nested = |depth| format!("8{}", "41".repeat(depth));
        assert_eq!(
            decode(&nested(DEEPEST_SPLIT), Family::Prusa).unwrap().count(),
            DEEPEST_SPLIT + 1
        );
        assert_eq!(decode(&nested(100_000), Family::Prusa), Err(Fault::TooDeep));
        let full = (0..11).fold("4".to_owned(), |code, _| code.repeat(4) + "3");
        assert_eq!(decode(&full, Family::Prusa), Err(Fault::TooMany));
    }
}
