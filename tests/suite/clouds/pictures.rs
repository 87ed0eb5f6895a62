use facepaint::gpu::Offscreen;
use facepaint::raster::{self, Shading};
use facepaint::space::PixelPos;
use fastrand::Rng;

use super::*;

#[test]
fn both_renderers_and_the_picker_agree_on_the_point_at_each_pixel() {
    let mut gpu = Offscreen::new().unwrap();
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let count = if seed == 1 { 300_000 } else { 3000 };
        let points: Vec<DVec3> = (0..count).map(|_| in_cube(&mut rng).normalize()).collect();
        let editor = Editor::new(cloud_of(&points), &random_view(seed)).unwrap();
        let on_gpu = gpu.triangle_ids(&editor.scene()).unwrap();
        let on_cpu = raster::triangle_ids(&editor.scene());
        let covered = on_cpu.iter().filter(|&&id| id >= 0).count();
        let differing = on_gpu.iter().zip(&on_cpu).filter(|(a, b)| a != b).count();
        assert!(
            covered > 500 && differing * 100 <= covered,
            "seed {seed}: {differing} of {covered} differ"
        );

        editor.picker().prepare();
        for (index, &id) in (0..).zip(&on_cpu).filter(|(index, id)| index % 37 == 0 && **id >= 0) {
            let hit = editor.pick_point(PixelPos::center_of(index % 200, index / 200));
            assert_eq!(hit.map(|hit| hit.point as i32), Some(id), "seed {seed}");
        }
    }
}

#[test]
fn paint_shows_and_eye_dome_lighting_darkens_what_lies_behind_an_edge() {
    let mut gpu = Offscreen::new().unwrap();
    let mut editor = from_above(cloud_of(&[sheet(101, 1.0, 0.0), sheet(51, 0.5, 0.5)].concat()));
    run(&mut editor, "label 1 roof #d04000; band z 0.4,0.6");
    let mut middle_rows = |editor: &Editor| {
        [gpu.render(&editor.scene()).unwrap(), raster::render(&editor.scene())]
            .map(|picture| picture.pixels()[100 * 200..][..200].to_vec())
    };
    for row in middle_rows(&editor) {
        let darkest_by_the_edge = row[40..50].iter().map(|pixel| pixel[1]).min().unwrap();
        assert!(
            darkest_by_the_edge < row[20][1] - 40,
            "{darkest_by_the_edge} beside {:?}",
            row[20]
        );
    }
    editor.style_mut().shading = Shading::Unlit;
    for row in middle_rows(&editor) {
        assert_eq!(row[100], [0xd0, 0x40, 0, 255]);
        assert_eq!(row[46], row[20]);
    }
}
