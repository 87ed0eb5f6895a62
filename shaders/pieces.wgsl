// Paint that is finer than a triangle. Such a triangle has a tree: each node cuts it into two to four smaller
// triangles, and each leaf holds paint. A pixel walks down from the root to the leaf that contains it.
// src/gpu/model/piece_trees.rs writes the trees, and docs/paint-file.md describes the cuts.

// A long list of numbers, folded into rows. It begins with the root of each triangle of one chunk.
@group(2) @binding(0) var trees: texture_2d<u32>;

const TREES_WIDTH = 4096u;
const CHUNK_TRIANGLES = 32768u;

// A node is 16 * place + digit. The digit is one of these, or else a cut, whose children begin at that place.
const LEAF = 0u;
const REWOUND = 7u;

fn tree_entry(place: u32) -> u32 {
    return textureLoad(trees, vec2u(place % TREES_WIDTH, place / TREES_WIDTH), 0).r;
}

fn paint_of_piece(triangle: u32, barycentric: vec3f, paint_of_whole: vec4f) -> vec4f {
    var node = tree_entry(triangle % CHUNK_TRIANGLES);
    if node == 0u {
        return paint_of_whole;
    }
    var weights = barycentric;
    // A mirrored triangle is drawn with two corners swapped, but its tree keeps the file's order.
    if node % 16u == REWOUND {
        weights = weights.xzy;
        node = tree_entry(node / 16u);
    }
    while node % 16u != LEAF {
        let child = child_at(node % 16u, weights);
        weights = child.weights;
        node = tree_entry(node / 16u + child.number);
    }
    let bytes = (vec4u(tree_entry(node / 16u)) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u);
    return vec4f(bytes) / 255.0;
}

struct Child {
    number: u32,
    // The point's barycentric coordinates in that child.
    weights: vec3f,
}

// Twin: `Cut::child_at` in src/labels/pieces.rs.
fn child_at(cut: u32, weights: vec3f) -> Child {
    let halved_sides = cut % 4u;
    let first_corner = cut / 4u;
    var turned = weights;
    if first_corner == 1u {
        turned = weights.yzx;
    } else if first_corner == 2u {
        turned = weights.zxy;
    }
    let a = turned.x;
    let b = turned.y;
    let c = turned.z;

    if halved_sides == 1u {
        if c > b {
            return Child(0u, vec3f(2.0 * b, c - b, a));
        }
        return Child(1u, vec3f(a, b - c, 2.0 * c));
    }
    // With two or three sides halved, the last child is the corner at a.
    if a > b + c {
        return Child(halved_sides, vec3f(a - b - c, 2.0 * b, 2.0 * c));
    }
    if halved_sides == 2u {
        if c > a {
            return Child(0u, vec3f(b, c - a, 2.0 * a));
        }
        return Child(1u, vec3f(2.0 * (a - c), b - a + c, 2.0 * c));
    }
    // With three, there remain the corners at b and at c, and the middle.
    if b > a + c {
        return Child(2u, vec3f(2.0 * a, b - a - c, 2.0 * c));
    }
    if c > a + b {
        return Child(1u, vec3f(2.0 * b, c - a - b, 2.0 * a));
    }
    return Child(0u, vec3f(a + b - c, b + c - a, c + a - b));
}
