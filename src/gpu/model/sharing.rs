//! Lets a chunk's triangles share vertices, and still gives each one a vertex of its own for its id and its paint.
//!
//! A GPU takes flat values from one corner of a triangle, the provoking one. Vertex `t` is that corner of triangle `t`.
//! meshopt's version turns triangles round to need a few vertices less, but then two copies of one triangle no longer
//! have the same depth, and the picture disagrees with the ray caster about which is in front.

/// All that the vertex shader is given, as bits.
pub type VertexKey = [u32; 8];

const NONE: u32 = u32::MAX;

pub struct Sharing {
    /// Which corner provokes: the first, or in OpenGL the last.
    provoking: usize,
    /// For each triangle, the vertices of the two corners that follow it.
    others: Vec<[u16; 2]>,
}

impl Sharing {
    /// Also returns the corner, `3 t + k`, that each vertex copies. `None` if the triangles have too little in common.
    pub fn new(count: usize, provoking: usize, keys_of: impl Fn(usize) -> [VertexKey; 3]) -> Option<(Self, Vec<u32>)> {
        let mut distinct = Distinct::with_capacity(3 * count);
        let key_numbers: Vec<[u32; 3]> = (0..count)
            .map(|triangle| keys_of(triangle).map(|key| distinct.number(key)))
            .collect();

        // First the provoking vertices, one for each triangle.
        let mut vertex_of_key = vec![NONE; distinct.keys.len()];
        let mut corners = Vec::with_capacity(count + count / 2);
        for (triangle, numbers) in (0..).zip(&key_numbers) {
            vertex_of_key[numbers[provoking] as usize] = triangle;
            corners.push(3 * triangle + provoking as u32);
        }

        // The other corners use those where they can, and otherwise add a vertex.
        let mut others = Vec::with_capacity(count);
        for (triangle, numbers) in key_numbers.iter().enumerate() {
            let vertices = [1, 2].map(|step| {
                let corner = (provoking + step) % 3;
                let vertex = &mut vertex_of_key[numbers[corner] as usize];
                if *vertex == NONE {
                    *vertex = corners.len() as u32;
                    corners.push((3 * triangle + corner) as u32);
                }
                *vertex as u16
            });
            // Indices have 16 bits, and some drivers take the highest for the end of a strip.
            if corners.len() > usize::from(u16::MAX) {
                return None;
            }
            others.push(vertices);
        }
        Some((Self { provoking, others }, corners))
    }

    #[inline]
    pub fn vertices(&self, triangle: usize) -> [u16; 3] {
        let [next, last] = self.others[triangle];
        if self.provoking == 0 {
            [triangle as u16, next, last]
        } else {
            [next, last, triangle as u16]
        }
    }
}

/// Numbers keys in the order of their first appearance. Unlike a `HashMap`, it never grows or moves.
struct Distinct {
    keys: Vec<VertexKey>,
    slots: Vec<u32>,
}

impl Distinct {
    fn with_capacity(count: usize) -> Self {
        Self {
            keys: Vec::with_capacity(count / 4),
            slots: vec![NONE; (count + count / 4 + 1).next_power_of_two()],
        }
    }

    #[inline]
    fn number(&mut self, key: VertexKey) -> u32 {
        let mask = self.slots.len() - 1;
        let mut slot = xxhash_rust::xxh3::xxh3_64(bytemuck::bytes_of(&key)) as usize & mask;
        while self.slots[slot] != NONE {
            if self.keys[self.slots[slot] as usize] == key {
                return self.slots[slot];
            }
            slot = (slot + 1) & mask;
        }
        self.slots[slot] = self.keys.len() as u32;
        self.keys.push(key);
        self.slots[slot]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_triangle_keeps_its_corners_in_order_and_provokes_with_its_own_number() {
        let in_strip = |triangle: usize| [0, 1, 2].map(|corner| [(triangle + corner) as u32; 8]);
        for provoking in [0, 2] {
            let (sharing, corners) = Sharing::new(1000, provoking, in_strip).unwrap();
            assert_eq!(corners.len(), 1002);
            for triangle in 0..1000 {
                let vertices = sharing.vertices(triangle);
                let copied = vertices.map(|vertex| corners[usize::from(vertex)] as usize);
                assert_eq!(
                    copied.map(|corner| in_strip(corner / 3)[corner % 3]),
                    in_strip(triangle)
                );
                assert_eq!(usize::from(vertices[provoking]), triangle);
            }
        }
    }

    #[test]
    fn loose_triangles_beyond_sixteen_bits_are_not_shared() {
        let loose = |triangle: usize| [0, 1, 2].map(|corner| [(3 * triangle + corner) as u32; 8]);
        assert!(Sharing::new(21_845, 0, loose).is_some() && Sharing::new(21_846, 0, loose).is_none());
    }
}
