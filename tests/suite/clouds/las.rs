use std::io::Cursor;

use facepaint::mesh::Label;

use super::*;

const HEADER_BYTES: usize = 375;
const ORIGIN: DVec3 = DVec3::new(500_000.0, 5_400_000.0, 0.0);
const CLASSES: [u8; 4] = [2, 2, 6, 0];
/// Bytes that no reader knows, between the header and the points.
const FOREIGN: &[u8] = b"must survive";

fn variable_record(user: &str, number: u16, data: &[u8]) -> Vec<u8> {
    let mut record = vec![0; 54];
    record[2..][..user.len()].copy_from_slice(user.as_bytes());
    record[18..20].copy_from_slice(&number.to_le_bytes());
    record[20..22].copy_from_slice(&(data.len() as u16).to_le_bytes());
    [&record, data].concat()
}

/// LAS 1.4 with four points, in millimetres. In point format 0, each has the flag "synthetic" beside its class.
fn las(point_format: u8, is_compressed: bool) -> Vec<u8> {
    let point_bytes: u16 = if point_format == 0 { 20 } else { 30 };
    let mut points = Vec::new();
    for (step, class) in (0i32..).zip(CLASSES) {
        let mut point = [1001 * step, 7 * step * step, -step].map(i32::to_le_bytes).concat();
        point.resize(point_bytes.into(), 0);
        point[12] = 10 * step as u8;
        point[14] = if point_format == 0 { 0b001_001 } else { 0x11 };
        if point_format == 0 {
            point[15] = class | 0b10_0000;
        } else {
            point[16] = class;
        }
        points.extend(point);
    }

    let compression = laz::LazVlrBuilder::default()
        .with_point_format(point_format, 0)
        .unwrap()
        .build();
    let mut records = vec![variable_record("somebody", 7, FOREIGN)];
    if is_compressed {
        let mut description = Vec::new();
        compression.write_to(&mut description).unwrap();
        records.push(variable_record(
            laz::LazVlr::USER_ID,
            laz::LazVlr::RECORD_ID,
            &description,
        ));
    }
    let mut file = [vec![0; HEADER_BYTES], records.concat()].concat();
    let points_start = file.len() as u32;
    let mut put = |at: usize, bytes: &[u8]| file[at..][..bytes.len()].copy_from_slice(bytes);
    put(0, b"LASF");
    put(24, &[1, 4]);
    put(94, &(HEADER_BYTES as u16).to_le_bytes());
    put(96, &points_start.to_le_bytes());
    put(100, &[records.len() as u8]);
    put(104, &[point_format | u8::from(is_compressed) << 7]);
    put(105, &point_bytes.to_le_bytes());
    put(131, &[0.001f64; 3].map(f64::to_le_bytes).concat());
    put(155, &ORIGIN.to_array().map(f64::to_le_bytes).concat());
    put(247, &[CLASSES.len() as u8]);
    if !is_compressed {
        return [file, points].concat();
    }
    let mut file = Cursor::new(file);
    file.set_position(points_start.into());
    laz::compress_buffer(&mut file, &points, compression).unwrap();
    file.into_inner()
}

fn all_kinds() -> [(&'static str, Vec<u8>); 4] {
    [
        ("a.las", las(0, false)),
        ("b.las", las(6, false)),
        ("c.laz", las(0, true)),
        ("d.laz", las(6, true)),
    ]
}

#[test]
fn a_survey_opens_upright_with_its_exact_coordinates_and_named_classes() {
    for (name, file) in all_kinds() {
        let cloud = parse(name, file);
        assert_eq!((cloud.point_count(), cloud.up()), (4, DVec3::Z), "{name}");
        assert_eq!(cloud.position(3), DVec3::new(3003.0, 63.0, -3.0) * 0.001 + ORIGIN);
        let mut editor = from_above(cloud);
        assert_eq!(values(&editor), [2, 2, 6, 0]);
        assert_eq!(editor.paint().palette().info(Label(6)).name, "building");
        run(&mut editor, "label 9; range intensity 5,25");
        assert_eq!(values(&editor), [2, 9, 9, 0]);
    }
}

#[test]
fn keep_changes_only_the_classes() {
    for (name, file) in all_kinds() {
        assert_eq!(kept(name, &file, "label 1").unwrap(), file, "{name}");
        let copy = kept(name, &file, "label 9; points 1").unwrap();
        assert_eq!(values(&from_above(parse(name, &copy))), [2, 9, 6, 0], "{name}");
        assert!(copy.windows(FOREIGN.len()).any(|window| window == FOREIGN));
    }
    let file = las(0, false);
    let copy = kept("a.las", &file, "label 9; points 1").unwrap();
    let changed: Vec<u8> = file
        .iter()
        .zip(copy)
        .filter(|(old, new)| *old != new)
        .map(|(_, new)| new)
        .collect();
    assert_eq!(changed, [9 | 0b10_0000]);
}

#[test]
fn a_class_that_the_point_format_cannot_hold_is_an_error() {
    assert_mentions(kept("a.las", las(0, false), "label 40; points 1").unwrap_err(), &["40"]);
    assert!(kept("b.las", las(6, false), "label 40; points 1").is_ok());
}

#[test]
fn another_layer_becomes_extra_bytes() {
    for (name, file) in all_kinds() {
        let copy = kept(name, file, "layer tree; label 300; points 2-3").unwrap();
        let mut editor = from_above(parse(name, copy));
        assert_eq!(values(&editor), [2, 2, 6, 0], "{name}");
        run(&mut editor, "layer tree");
        assert_eq!(values(&editor), [0, 0, 300, 300], "{name}");
    }
}

#[test]
fn a_damaged_survey_is_refused_with_its_cause() {
    for (name, mut file) in all_kinds() {
        assert_no_prefix_passes_silently(name, &file);
        file[247..251].copy_from_slice(&200_000_000u32.to_le_bytes());
        assert_mentions(refusal(name, &file), &["200000000 points", "cut short"]);
        file[25] = 9;
        assert_mentions(refusal(name, &file), &["LAS 1.9"]);
    }
}
