//! `face` and `faces`, on turned parts whose faces are known.

use std::collections::BTreeSet;
use std::f64::consts::FRAC_PI_2;

use facepaint::glam::{DQuat, DVec3};

use crate::own_labels::values;
use crate::support::*;

const SIDES: u32 = 48;
const ARC_STEPS: u32 = 8;

/// From the bottom up: a plane, a cylinder, a fillet, a plane, a cone, a cylinder and a plane. With each triangle's face.
fn knob() -> (Shape, Vec<usize>) {
    let mut profile = vec![(10.0, 0.0), (10.0, 6.0)];
    let angles = (1..=ARC_STEPS).map(|step| FRAC_PI_2 * f64::from(step) / f64::from(ARC_STEPS));
    profile.extend(angles.map(|angle| (8.0 + 2.0 * angle.cos(), 6.0 + 2.0 * angle.sin())));
    profile.extend([(5.0, 8.0), (3.0, 11.0), (3.0, 20.0)]);
    let ring = 2 * SIDES as usize;
    let sizes = [ring / 2, ring, ring * ARC_STEPS as usize, ring, ring, ring, ring / 2];
    let faces = sizes.into_iter().enumerate().flat_map(|(face, size)| vec![face; size]);
    (Shape::turned(SIDES, &profile), faces.collect())
}

/// As a CAD program exports it: turned, in single precision, and with corners of its own for each triangle.
fn as_exported(shape: &Shape) -> Shape {
    let turn = DQuat::from_rotation_x(0.4) * DQuat::from_rotation_y(1.1);
    let corner = |&vertex: &u32| (turn * shape.positions[vertex as usize] + 30.0).as_vec3().as_dvec3();
    Shape {
        positions: shape.triangles.as_flattened().iter().map(corner).collect(),
        triangles: (0..shape.triangles.len() as u32)
            .map(|t| [3 * t, 3 * t + 1, 3 * t + 2])
            .collect(),
    }
}

#[test]
fn each_face_gets_one_label_of_its_own_even_where_it_meets_the_next_smoothly() {
    let (shape, faces) = knob();
    for shape in [as_exported(&shape), shape] {
        let mut editor = from_above(shape.mesh());
        run(&mut editor, "faces");
        let pairs: BTreeSet<(usize, i64)> = faces.iter().copied().zip(values(&editor)).collect();
        let labels: BTreeSet<i64> = pairs.iter().map(|pair| pair.1).collect();
        assert_eq!((pairs.len(), labels.len()), (7, 7), "{pairs:?}");
    }
}

#[test]
fn face_paints_the_fillet_alone_and_faces_leaves_that_paint() {
    let (shape, faces) = knob();
    let fillet: Vec<u32> = (0..)
        .zip(&faces)
        .filter(|(_, face)| **face == 2)
        .map(|(id, _)| id)
        .collect();
    let mut editor = from_above(shape.mesh());
    run(&mut editor, &format!("label 9; face @{}", fillet[100]));
    assert_eq!(painted(&editor), fillet);
    run(&mut editor, "faces");
    let labels = values(&editor);
    assert!(!labels.contains(&0) && fillet.iter().all(|&id| labels[id as usize] == 9));
}

#[test]
fn degenerate_triangles_get_a_face_too() {
    let shape = Shape {
        positions: vec![DVec3::ZERO, DVec3::X, 2.0 * DVec3::X, DVec3::NAN, DVec3::Y],
        triangles: vec![[0, 0, 0], [0, 1, 2], [0, 1, 3], [0, 1, 4], [1, 0, 4]],
    };
    let mut editor = from_above(shape.mesh());
    run(&mut editor, "faces");
    assert!(!values(&editor).contains(&0));
}
