//! A tree of pieces for a triangle whose last two corners are swapped.

use glam::{DVec3, Vec3Swizzles};
use smallvec::SmallVec;

use crate::labels::{Cut, DEEPEST_SPLIT, Pieces};

/// PrusaSlicer swaps the corners of a mesh whose volume is negative, and leaves its codes as they are. For an open
/// mesh the sign depends on the point that it is taken from, which there is the first vertex.
pub fn is_inside_out(triangles: impl Iterator<Item = [u32; 3]> + Clone, position: impl Fn(u32) -> DVec3) -> bool {
    let Some(origin) = triangles.clone().flatten().min().map(&position) else {
        return false;
    };
    let mut volume = 0.0;
    let mut rounding = 0.0;
    for corners in triangles {
        let [a, b, c] = corners.map(|vertex| position(vertex) - origin);
        volume += a.dot(b.cross(c));
        rounding += 1e-9 * a.length() * b.length() * c.length();
    }
    volume < -rounding
}

pub fn note_on_turning(triangle_count: usize) -> Option<String> {
    (triangle_count > 0).then(|| format!("{triangle_count} triangles of an inside-out mesh are turned to face outwards, or a slicer would scramble their finer paint"))
}

/// A split of two sides has no mirror image, so borders are traced anew: more finely than a typical piece, and far
/// more so where a few large pieces make straight lines.
pub fn rewound(pieces: &Pieces) -> Pieces {
    if !pieces.is_split() {
        return pieces.clone();
    }
    let mut sizes = Vec::new();
    pieces.for_each(DVec3::AXES, &mut |_, corners| sizes.push(size_of(corners)));
    sizes.sort_by(f64::total_cmp);
    let small = sizes[sizes.len() / 2];
    let finest = if sizes.len() > 64 { small / 4.0 } else { small / 256.0 };
    traced(pieces, DVec3::AXES.map(DVec3::xzy), finest, 0)
}

fn size_of([a, b, c]: [DVec3; 3]) -> f64 {
    a.distance(b).max(b.distance(c)).max(c.distance(a))
}

/// `corners` are weights in `old`.
fn traced(old: &Pieces, corners: [DVec3; 3], finest: f64, depth: usize) -> Pieces {
    let center = corners.iter().sum::<DVec3>() / 3.0;
    let may_split = size_of(corners) > finest && depth < DEEPEST_SPLIT;
    let mut node = old;
    let mut inside = corners.map(|corner| corner.lerp(center, 1e-6));
    // Down to the smallest node that holds all three corners.
    while let Pieces::Split(split) = node {
        let [a, b, c] = inside.map(|weights| split.cut.child_at(weights));
        if a.0 != b.0 || a.0 != c.0 {
            break;
        }
        node = &split.children[a.0];
        inside = [a.1, b.1, c.1];
    }
    match Cut::of_sides([true; 3]) {
        Some(cut) if may_split && node.is_split() => {
            let children = cut
                .children(corners)
                .into_iter()
                .map(|child| traced(old, child, finest, depth + 1));
            Pieces::joined(cut, &children.collect::<SmallVec<[Pieces; 4]>>())
        }
        _ => Pieces::Whole(old.piece_at(center).0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::syntax::piece_code::{Family, decode};

    #[test]
    fn each_point_keeps_its_label() {
        let old = decode("80C41C25", Family::Prusa).unwrap();
        let mut rng = fastrand::Rng::with_seed(3);
        let new = rewound(&old);
        let points = (0..2000).map(|_| DVec3::new(rng.f64(), rng.f64(), rng.f64()));
        let wrong = points
            .filter(|point| old.piece_at(*point).0 != new.piece_at(point.xzy()).0)
            .count();
        assert!(wrong < 15, "{wrong}");
    }
}
