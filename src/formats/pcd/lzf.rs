//! LZF: runs of literal bytes, and copies of what came a little earlier. Its one crate is no longer kept.
//!
//! A control byte below 32 is followed by that many literals and one more. Otherwise its top three bits are a length,
//! to which a second byte adds if they are all set. Its low five bits and the next byte are a distance.

const LONGEST_RUN: usize = 32;
const SHORTEST_COPY: usize = 3;
const LONGEST_COPY: usize = 264;
const FURTHEST: usize = 1 << 13;
/// Three bytes give at most one longest copy.
pub const MOST_RATIO: usize = LONGEST_COPY / 3;

/// `None` unless it unpacks to just that length.
pub fn unpack(mut packed: &[u8], length: usize) -> Option<Vec<u8>> {
    let mut out = Vec::new();
    out.try_reserve(length).ok()?;
    while let Some(&control) = packed.split_off_first()
        && out.len() <= length
    {
        let control = usize::from(control);
        if control < LONGEST_RUN {
            out.extend_from_slice(packed.split_off(..control + 1)?);
            continue;
        }
        let more = if control >> 5 == 7 {
            usize::from(*packed.split_off_first()?)
        } else {
            0
        };
        let distance = ((control & 31) << 8 | usize::from(*packed.split_off_first()?)) + 1;
        let start = out.len().checked_sub(distance)?;
        // Byte by byte, because a copy may overlap what it makes.
        for place in start..start + (control >> 5) + more + 2 {
            out.push(out[place]);
        }
    }
    (out.len() == length).then_some(out)
}

pub fn pack(bytes: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    let add_literals = |out: &mut Vec<u8>, literals: &[u8]| {
        for run in literals.chunks(LONGEST_RUN) {
            out.push(run.len() as u8 - 1);
            out.extend_from_slice(run);
        }
    };
    // By a hash of three bytes, where they were last seen.
    let mut last_seen = vec![0; 1 << 16];
    let mut literals_start = 0;
    let mut place = 0;
    while let Some(&[a, b, c]) = bytes[place..].first_chunk() {
        let hash = u32::from_le_bytes([a, b, c, 0]).wrapping_mul(0x9e37_79b1) >> 16;
        let earlier = std::mem::replace(&mut last_seen[hash as usize], place);
        let alike = bytes[earlier..]
            .iter()
            .zip(&bytes[place..])
            .take(LONGEST_COPY)
            .take_while(|(a, b)| a == b)
            .count();
        if alike < SHORTEST_COPY || !(1..=FURTHEST).contains(&(place - earlier)) {
            place += 1;
            continue;
        }
        add_literals(&mut out, &bytes[literals_start..place]);
        let length = alike - 2;
        let distance = place - earlier - 1;
        out.push((length.min(7) << 5 | distance >> 8) as u8);
        if length >= 7 {
            out.push((length - 7) as u8);
        }
        out.push(distance as u8);
        place += alike;
        literals_start = place;
    }
    add_literals(&mut out, &bytes[literals_start..]);
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_packed_unpacks_and_a_damaged_stream_does_not() {
        assert_eq!(unpack(&[1, b'a', b'b', 0b0100_0000, 1], 6).unwrap(), b"ababab");
        let mut random = fastrand::Rng::with_seed(1);
        let bytes: Vec<u8> = (0..3000)
            .flat_map(|_| vec![random.u8(..); random.usize(..7).pow(3) + 1])
            .collect();
        let packed = pack(&bytes);
        assert!(packed.len() < bytes.len() / 5 && unpack(&packed, bytes.len()).unwrap() == bytes);
        assert!(unpack(&packed[..packed.len() - 1], bytes.len()).is_none() && unpack(&[0b0100_0000, 9], 4).is_none());
    }
}
