use super::*;

#[test]
fn a_splat_ply_opens_as_its_coloured_centres() {
    let properties =
        ["x", "y", "z", "f_dc_0", "f_dc_1", "f_dc_2", "opacity"].map(|name| format!("property float {name}\n"));
    let file = format!(
        "ply\nformat ascii 1.0\nelement vertex 2\n{}end_header\n0 0 0 9 -9 -9 1\n1 0 0 0 0 0 1\n",
        properties.concat()
    );
    let hit = from_above(parse("a.ply", file)).pick_point(CENTER).unwrap();
    assert_eq!((hit.point, hit.color.to_string().as_str()), (0, "#ff0000"));
}

#[test]
fn paint_on_points_survives_a_save_and_each_export() {
    let folder = tempfile::tempdir().unwrap();
    let cloud = || from_above(cloud_of(&sheet(2, 1.0, 0.0)));
    let exports = "export ./a.ply; export ./a.vtp; export ./a.npz; export ./a.csv; save ./a.paint.json";
    notes_in(
        folder.path(),
        &mut cloud(),
        &format!("label 3 roof #102030; points 1-2; {exports}"),
    );
    for name in ["a.ply", "a.vtp"] {
        assert_eq!(values(&open(&folder.path().join(name))), [0, 3, 3, 0], "{name}");
    }
    for name in ["a.npz", "a.csv", "a.paint.json"] {
        let mut editor = cloud();
        notes_in(folder.path(), &mut editor, &format!("import ./{name}"));
        assert_eq!(values(&editor), [0, 3, 3, 0], "{name}");
    }
}
