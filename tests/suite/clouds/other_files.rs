use super::*;

const POINTS: [[f32; 3]; 3] = [[0.0, 0.5, 1.0], [0.25, -2.0, 1.5], [3.0, 1.0, -4.0]];

fn pcd(encoding: &str) -> Vec<u8> {
    let header = "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z label\nSIZE 4 4 4 4\nTYPE F F F U\nCOUNT 1 1 1 1\n\
                  WIDTH 3\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS 3\n";
    let cell = |point: usize, field: usize| match field {
        3 => (point as u32).to_le_bytes(),
        axis => POINTS[point][axis].to_le_bytes(),
    };
    let body: Vec<u8> = match encoding {
        "ascii" => b"0 0.5 1 0\n0.25 -2 1.5 1\n3 1 -4 2\n".to_vec(),
        "binary" => (0..12).flat_map(|place| cell(place / 4, place % 4)).collect(),
        _ => {
            // Field by field, each as one run of twelve literal bytes.
            let run = |field| std::iter::once(11).chain((0..3).flat_map(move |point| cell(point, field)));
            [52u32, 48]
                .into_iter()
                .flat_map(u32::to_le_bytes)
                .chain((0..4).flat_map(run))
                .collect()
        }
    };
    [format!("{header}DATA {encoding}\n").into_bytes(), body].concat()
}

fn assert_has_the_points(cloud: &Mesh) {
    let positions: Vec<[f32; 3]> = (0..cloud.point_count() as u32)
        .map(|id| cloud.position(id).as_vec3().into())
        .collect();
    assert_eq!(positions, POINTS);
}

#[test]
fn a_pcd_is_read_and_kept_in_each_encoding() {
    for encoding in ["ascii", "binary", "binary_compressed"] {
        let file = pcd(encoding);
        assert_eq!(values(&from_above(parse("a.pcd", &file))), [0, 1, 2], "{encoding}");
        assert_eq!(kept("a.pcd", &file, "label 1").unwrap(), file);
        let copy = kept("a.pcd", &file, "label 7; points 0; layer part; label 4; points 2").unwrap();
        assert_mentions(
            String::from_utf8_lossy(&copy),
            &["label part\n", &format!("DATA {encoding}\n")],
        );
        let mut editor = from_above(parse("a.pcd", copy));
        assert_has_the_points(editor.mesh());
        assert_eq!(values(&editor), [7, 1, 2]);
        run(&mut editor, "layer part");
        assert_eq!(values(&editor), [0, 0, 4]);
        assert_no_prefix_passes_silently("a.pcd", &file);
    }
}

#[test]
fn text_clouds_are_read_in_their_usual_spellings() {
    for (name, text) in [
        ("a.xyz", "0 0.5 1\n0.25\t-2  1.5\n\n3 1 -4"),
        (
            "a.pts",
            "3\r\n0 0.5 1 -900 1 2 3\r\n0.25 -2 1.5 7 1 2 3\r\n3 1 -4 7 1 2 3\r\n",
        ),
        ("a.asc", "//X,Y,Z\n0,0.5,1\n0.25,-2,1.5\n3,1,-4\n"),
        ("a.csv", "\u{feff}z;name;x;y\n1;a;0;0,5\n1,5;b;0,25;-2\n-4;c;3;1\n"),
        ("a.txt", "# a scan\n0 5e-1 1\n.25 -2 1.5\n+3 1 -4\n"),
    ] {
        assert_has_the_points(&parse(name, text));
    }
    for bad in ["#DIV/0!", "n/a"] {
        assert_mentions(refusal("a.csv", format!("x,y,z\n{bad},0,0\n1,1,1\n")), &["line 2", bad]);
    }
    assert_mentions(refusal("a.xyz", "0 0 0\n1 1 1\n2 two 2\n"), &["line 3", "two"]);
}

#[test]
fn keep_writes_a_text_cloud_s_label_column_and_respells_nothing() {
    for (old, new) in [
        (
            "x,y,z,Class,t\r\n1.50,0,0,2,a\r\n0,1e0,0,3,b\r\n",
            "x,y,z,Class,t\r\n1.50,0,0,2,a\r\n0,1e0,0,12,b\r\n",
        ),
        ("x;y;z\n1,50;0;0\n0;1;0\n", "x;y;z;label\n1,50;0;0;0\n0;1;0;12\n"),
        ("1.50 0 0\n0 1 0", "1.50 0 0 0\n0 1 0 12"),
    ] {
        assert_eq!(
            String::from_utf8(kept("a.csv", old, "label 12; points 1").unwrap()).unwrap(),
            new
        );
    }
}

#[test]
fn a_kitti_scan_finds_its_labels_and_writes_them_with_their_instances() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    for name in ["velodyne", "labels"] {
        fs::create_dir(path(name)).unwrap();
    }
    let scan = POINTS
        .map(|[x, y, z]| [x, y, z, 0.5].map(f32::to_le_bytes).concat())
        .concat();
    let label_file = |labels: [u32; 3]| labels.map(u32::to_le_bytes).concat();
    fs::write(path("velodyne/0.bin"), &scan).unwrap();
    fs::write(path("labels/0.label"), label_file([40, 10 | 5 << 16, 0])).unwrap();

    let mut editor = open(&path("velodyne/0.bin"));
    assert_has_the_points(editor.mesh());
    assert_eq!(values(&editor), [40, 10, 0]);
    notes_in(folder.path(), &mut editor, "label 30; points 1-2; export ./out.label");
    assert_eq!(fs::read(path("out.label")).unwrap(), label_file([40, 30 | 5 << 16, 30]));

    fs::write(path("labels/0.label"), [0; 8]).unwrap();
    assert_mentions(
        formats::load(path("velodyne/0.bin")).unwrap_err(),
        &["0.label", "3 points"],
    );
    assert_mentions(refusal("0.bin", &scan[..44]), &["KITTI"]);
}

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
