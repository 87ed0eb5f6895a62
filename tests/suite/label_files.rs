//! Importing and exporting labels without geometry.

use std::fs;

use facepaint::editor::{Command, Editor};
use facepaint::formats::ImportedLabels;
use tempfile::TempDir;

use crate::own_labels::{NO_VERTEX_PROPERTY, names, strip_ply, values};
use crate::support::*;

/// Three quads, six triangles and eight vertices, with a folder for files.
struct Strip {
    editor: Editor,
    folder: TempDir,
}

impl Strip {
    fn new() -> Self {
        let editor = from_above(parse("a.ply", strip_ply("", ("", [""; 3]), NO_VERTEX_PROPERTY)));
        Self {
            editor,
            folder: tempfile::tempdir().unwrap(),
        }
    }

    /// Returns its notes.
    fn on_file(&mut self, verb: &str, name: &str, words: &str) -> facepaint::Result<String> {
        let command: Command = format!("{verb} '{}' {words}", self.folder.path().join(name).display()).parse()?;
        let outcome = self.editor.apply(command)?;
        Ok(outcome.notes.join("\n") + &outcome.summary.unwrap_or_default())
    }

    fn import(&mut self, content: impl AsRef<[u8]>, words: &str) -> facepaint::Result<Vec<i64>> {
        fs::write(self.folder.path().join("in"), content).unwrap();
        self.on_file("import", "in", words).map(|_| values(&self.editor))
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }
}

#[test]
fn labels_come_for_triangles_faces_or_vertices_in_any_usual_form() {
    let forms = [
        "4\n4\n5\n5\n6\n6\n",
        "4\n5\n6\n",
        "4\n4\n5\n4\n5\n5\n6\n6\n",
        "Face_ID;Label\n2;6\n1;5\n0;4\n",
        "cell id,class\n3,6\n1,4\n2,5\n",
        "face,label\n2,6\n0,4\n1,5\n1,5\n0,4\n2,6\n",
        "label,face_index\n6,5\n6,4\n5,3\n5,2\n4,1\n4,0\n",
        ",0\n1,5\n0,4\n2,6\n",
        "id,label\n2,6\n0,4\n1,5\n",
        "key,label\n2,6\n0,4\n1,5\n",
        "[4, 5, 6]",
        r#"{"instances": [1], "labels": [4, 4, 5, 5, 6, 6.0]}"#,
    ];
    for form in forms {
        let wanted = if form.lines().count() == 8 {
            [4, 4, 5, 5, 6, 5]
        } else {
            [4, 4, 5, 5, 6, 6]
        };
        assert_eq!(Strip::new().import(form, ""), Ok(wanted.to_vec()), "{form:?}");
    }
    let mut strip = Strip::new();
    assert_eq!(strip.import("base plate\n3\nlid\n1\n", ""), Ok(vec![2, 2, 0, 0, 1, 1]));
    assert_eq!(names(&strip.editor)[4], "base plate");
    strip
        .import("face, label, name\n0, 1, side one\n1, 1, side one\n2, 1,\n", "")
        .unwrap();
    assert_eq!(names(&strip.editor)[0], "side one");

    assert_mentions(
        strip.import("1\n2\n", "").unwrap_err(),
        &["2 labels", "6 triangles, 3 faces, 8 vertices"],
    );
    assert_mentions(
        strip.import("4\n5\n6\n", "per-vertex").unwrap_err(),
        &["3 labels", "8 vertices"],
    );
    assert_mentions(
        strip.import("vertex,label\n0,1\n1,1\n2,1\n", "").unwrap_err(),
        &["8 vertices"],
    );
    assert_mentions(
        strip.import("a\n1 2\nb\n4\n", "").unwrap_err(),
        &["line 4", "no face 4"],
    );
}

#[test]
fn every_label_file_that_is_written_reads_back_and_no_prefix_of_it_panics() {
    let mut strip = Strip::new();
    let wanted = strip.import("-1\n0\n5000000000\n", "").unwrap();
    for (name, words) in [
        ("a.npy", ""),
        ("a.npz", ""),
        ("a.csv", "per-face"),
        ("a.txt", "per-face"),
        ("a.seg.gz", ""),
        ("a.json", "per-face"),
    ] {
        assert_mentions(
            strip.on_file("export", name, words).unwrap(),
            &["2 of 6 triangles are unpainted", "as -1"],
        );
        let bytes = fs::read(strip.folder.path().join(name)).unwrap();
        assert_eq!(Strip::new().import(&bytes, ""), Ok(wanted.clone()), "{name}");
        for length in 0..bytes.len() {
            let _ = ImportedLabels::from_bytes(&bytes[..length], "a".as_ref(), 6);
        }
    }
    assert_eq!(
        strip.read("a.csv"),
        "face,label,name\n0,-1,\n1,0,label 0\n2,5000000000,label 5000000000\n"
    );
    strip.on_file("save", "p.json", "").unwrap();
    let mut other = Strip::new();
    other.import(strip.read("p.json"), "").unwrap();
    assert_eq!(other.editor.paint().labelling(), strip.editor.paint().labelling());
}

#[test]
fn vertex_labels_go_back_as_they_came_until_their_triangles_are_edited() {
    let mut strip = Strip::new();
    let given = "1\n2\n3\n1\n1\n1\n9\n1\n";
    strip.import(given, "").unwrap();
    strip.on_file("save", "p.json", "").unwrap();
    let mut reopened = Strip::new();
    reopened.import(strip.read("p.json"), "").unwrap();
    reopened.on_file("export", "a.txt", "per-vertex").unwrap();
    assert_eq!(reopened.read("a.txt"), given);

    run(&mut strip.editor, "label 7; triangles 4-5");
    strip.on_file("export", "a.txt", "per-vertex").unwrap();
    assert_eq!(strip.read("a.txt"), "1\n2\n3\n1\n7\n1\n7\n7\n");
    run(&mut strip.editor, "label 8; triangles 0");
    assert_mentions(
        strip.on_file("export", "a.txt", "per-face").unwrap(),
        &["each face, so 1 triangles"],
    );
}

#[test]
fn a_table_is_marked_for_excel_only_when_asked_and_the_class_file_when_it_needs_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = from_above(facepaint::formats::cube());
    let [plain, marked, classes] = ["plain.csv", "marked.csv", "classes.csv"].map(|name| folder.path().join(name));
    run(
        &mut editor,
        &format!("label 1 Tür #102030; triangles 0; export '{}'", plain.display()),
    );
    run(
        &mut editor,
        &format!(
            "export '{}' excel; save-classes '{}'",
            marked.display(),
            classes.display()
        ),
    );
    let [plain_text, marked_text, class_text] =
        [&plain, &marked, &classes].map(|path| fs::read_to_string(path).unwrap());
    assert!(plain_text.starts_with("triangle,face,label,name\n0,0,1,Tür\n"));
    assert_eq!(marked_text, format!("\u{feff}{plain_text}"));
    assert!(class_text.starts_with("\u{feff}label,name,color\n"));
    assert_eq!(
        facepaint::formats::read_labels(&marked, 12)
            .unwrap()
            .names
            .values()
            .next()
            .unwrap(),
        "Tür"
    );
    assert_mentions(
        editor.apply("export a.npy excel".parse().unwrap()).unwrap_err(),
        &["'excel'", ".csv"],
    );
}

impl Strip {
    /// The values, and the notes.
    fn import_with_notes(&mut self, content: &str) -> (Vec<i64>, String) {
        fs::write(self.folder.path().join("in"), content).unwrap();
        let notes = self.on_file("import", "in", "").unwrap();
        (values(&self.editor), notes)
    }
}

#[test]
fn json_may_map_ids_to_labels_or_names_to_ids() {
    let by_id = r#"{"2": 6, "0": 4, "1": 5}"#;
    for form in [
        by_id.to_owned(),
        format!(r#"{{"model": "a", "labels": {by_id}}}"#),
        r#"{"6": [2], "4": [0], "5": [1]}"#.into(),
    ] {
        assert_eq!(
            Strip::new().import_with_notes(&form),
            (vec![4, 4, 5, 5, 6, 6], String::new()),
            "{form}"
        );
    }
    let mut strip = Strip::new();
    run(&mut strip.editor, "rename 1 lid; rename 7 heel");
    let (values, notes) = strip.import_with_notes(r#"{"tip": [2], "heel": [0]}"#);
    assert_eq!(
        (values, names(&strip.editor)[4].as_str()),
        (vec![7, 7, 0, 0, 2, 2], "tip")
    );
    assert_mentions(notes, &["taken for faces"]);
    for (json, cause) in [
        (r#"{"a": [0], "b": [0]}"#, "two labels"),
        (r#"{"seg": [1, 1, 2, 2, 2, 2]}"#, "no ids"),
        (r#"{"7": 1}"#, "no face 7"),
        ("{}", "no labels"),
    ] {
        assert_mentions(strip.import(json, "").unwrap_err(), &[cause]);
    }
}

#[test]
fn a_quote_that_is_never_closed_is_refused() {
    assert_mentions(
        Strip::new()
            .import("label,name\n4,a\n5,a\n6,\"b\n7,c\n", "")
            .unwrap_err(),
        &["line 4", "quote"],
    );
    assert_eq!(
        Strip::new().import("label,name\n4,5\" pipe\n5,\"a\n\"\"b\"\"\"\n6,c\n", ""),
        Ok(vec![4, 4, 5, 5, 6, 6])
    );
}

#[test]
fn whatever_is_guessed_about_a_table_is_said() {
    for (table, words) in [
        (
            "face,part_id,prediction\n0,4,1\n1,5,1\n2,6,1\n",
            ["'part_id' was taken", "'prediction'"],
        ),
        ("face,area\n0,4\n1,5\n2,6\n", ["'area' was taken", "labels"]),
        ("label,weight,key\n6,1,2\n4,1,0\n5,1,1\n", ["'key' was taken", "ids"]),
        (
            "key,label\n1002,4\n1000,5\n1001,6\n",
            ["in their order", "first column"],
        ),
    ] {
        let (values, notes) = Strip::new().import_with_notes(table);
        assert_eq!(values, [4, 4, 5, 5, 6, 6], "{table}");
        assert_mentions(notes, &words);
    }
    assert_eq!(
        Strip::new()
            .import_with_notes("Labels of a.ply\n# by a network\nface,label\n0,4\n1,5\n2,6\n")
            .1,
        ""
    );
}

#[test]
fn a_title_that_looks_like_a_header_is_passed_over() {
    assert_eq!(
        Strip::new().import("Labels,,\n,,\nface,label,name\n2,6,c\n0,4,a\n1,5,label\n", ""),
        Ok(vec![4, 4, 5, 5, 6, 6])
    );
}

#[test]
fn blank_cells_are_unpainted_unless_the_table_would_fit_without_them_too() {
    for table in [
        "label\n4\n4\n\n\n6\n6\n",
        "face,label\n0,4\n1,\n2,6\n",
        "label,name\n4,a\n4,a\n,\n,\n6,b\n6,b\n",
    ] {
        let (values, notes) = Strip::new().import_with_notes(table);
        assert_eq!(values, [4, 4, 0, 0, 6, 6], "{table}");
        assert_mentions(notes, &["blank"]);
    }
    assert_eq!(
        Strip::new().import("4\r\r\n5\r\r\n6\r\r\n", ""),
        Ok(vec![4, 4, 5, 5, 6, 6])
    );
    let either = "label\n4\n\n\n\n5\n6\n";
    assert_mentions(
        Strip::new().import(either, "").unwrap_err(),
        &["3 blank rows", "per-triangle", "per-face"],
    );
    assert_eq!(Strip::new().import(either, "per-triangle"), Ok(vec![4, 0, 0, 0, 5, 6]));
}

#[test]
fn compressed_labels_may_be_as_large_as_the_model_needs() {
    let count = 8_800_000;
    let header = format!("{{'descr': '<i8', 'fortran_order': False, 'shape': ({count},), }}\n");
    let npy = [
        b"\x93NUMPY\x01\x00",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
        &vec![0; 8 * count],
    ]
    .concat();
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut packer, &npy).unwrap();
    let packed = packer.finish().unwrap();
    assert_eq!(
        ImportedLabels::from_bytes(&packed, "a".as_ref(), count)
            .unwrap()
            .labels
            .len(),
        count
    );
    assert_mentions(
        ImportedLabels::from_bytes(&packed, "a".as_ref(), 12).unwrap_err(),
        &["limit"],
    );
}

#[test]
fn labels_for_a_model_of_several_nodes_get_a_note_on_their_order() {
    use crate::formats::threemf::{package, triangle_object};
    let mut strip = Strip::new();
    strip.editor = from_above(parse(
        "a.3mf",
        package(&triangle_object(""), &r#"<item objectid="1"/>"#.repeat(2)),
    ));
    assert_mentions(strip.import_with_notes("1\n2\n").1, &["another order"]);
}
