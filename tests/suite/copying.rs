//! `mirror` and `transfer` on machined parts and assemblies.

use facepaint::glam::DVec3;

use crate::own_labels::values;
use crate::support::*;

fn block(low: [f64; 3], high: [f64; 3]) -> Shape {
    Shape::block(DVec3::from(low), DVec3::from(high))
}

#[test]
fn mirror_takes_all_of_a_leg_that_reaches_into_the_body() {
    let legs = block([1.0, -1.0, 0.0], [3.0, 1.0, 3.0]).with(block([-3.000001, -1.0, 0.0], [-1.0, 1.000001, 3.0]));
    let mut editor = from_above(block([-6.0, -4.0, 2.0], [6.0, 4.0, 10.0]).with(legs).mesh());
    run(&mut editor, "triangles 12-23; mirror x");
    assert_eq!(values(&editor), [[0; 12], [1; 12], [1; 12]].concat());
}
