//! One class file for the models of a folder.

use std::fs;
use std::path::Path;

use facepaint::editor::Editor;
use facepaint::mesh::Label;

use crate::support::*;

fn folder_with(classes: impl AsRef<[u8]>) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.obj"), Shape::square(2, 1.0, 0.0).obj()).unwrap();
    fs::write(folder.path().join("facepaint-classes.csv"), classes).unwrap();
    folder
}

fn open(folder: &Path, model: &str) -> Editor {
    Editor::open(folder.join(model), &options(|_| {})).unwrap()
}

fn listed(editor: &Editor) -> Vec<String> {
    let palette = editor.paint().palette();
    palette
        .iter()
        .skip(1)
        .map(|(label, info)| format!("{} {} {}", palette.value(label), info.name, info.color))
        .collect()
}

#[test]
fn the_class_file_reads_the_same_however_a_spreadsheet_saved_it() {
    let plain = "label,name,color\n1,\"Tür, außen\",#ff0000\n20,-lid,#00aaff\n";
    let wide: Vec<u8> = "\u{feff}label\tname\tcolor\r\n1\tTür, außen\t#FF0000\r\n20\t-lid\t#0af"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let spellings: [&[u8]; 8] = [
        plain.as_bytes(),
        &wide,
        b"sep=;\r\nLabel;Name;Colour;;\r\n1,0;T\xfcr, au\xdfen;#ff0000;;\r\n;;;;\r\n20,0;'-lid;00AAFF;;\r\n",
        "\u{feff}\"label\",\"name\",\"color\"\r\"1\",\"Tür, außen\",\"#ff0000\"\r\"20\",\"-lid\",\"#00aaff\""
            .as_bytes(),
        "# doors\nlabel, name, color\n1, \"Tür, außen\", #ff0000\n\n# more\n+20, -lid, #00aaff \n".as_bytes(),
        "color,notes,name,label\n#ff0000,\"two\nlines\",\"Tür, außen\",1.0\n#00aaff,,-lid,2e1\n".as_bytes(),
        "1;Tür, außen;#ff0000\n20;-lid;#00aaff\n".as_bytes(),
        ",label,name,color\n0,1,\"Tür, außen\",#ff0000\n1,20,-lid,#00aaff\n".as_bytes(),
    ];
    for spelling in spellings {
        let editor = open(folder_with(spelling).path(), "a.obj");
        assert_eq!(
            listed(&editor),
            ["1 Tür, außen #ff0000", "20 -lid #00aaff"],
            "{}",
            String::from_utf8_lossy(spelling)
        );
        assert!(!editor.has_unsaved_paint() && !editor.paint().can_undo());
    }
}

#[test]
fn a_faulty_class_file_is_refused_by_its_line() {
    for (rows, cause) in [
        ("1,a,red", "not a colour"),
        ("x,a,", "'x'"),
        ("1.5,a,", "whole"),
        ("7,b,", "twice"),
        (",a,", "missing"),
        ("1,\"a,#ff0000\r\n2,b,", "quote"),
        ("1,\"a,#ff0000\r\n2,\"b,", "quote"),
    ] {
        let folder = folder_with(format!("label,name,color\r\n7,a,\r\n{rows}\r\n"));
        let refusal = Editor::open(folder.path().join("a.obj"), &options(|_| {}))
            .map(drop)
            .unwrap_err();
        assert_mentions(refusal, &["facepaint-classes.csv", "line 3", cause]);
    }
}

#[test]
fn saved_names_stay_until_the_classes_are_asked_for() {
    let folder = folder_with("label,name,color\n1,ear,#ff0000\n");
    run(
        &mut open(folder.path(), "a.obj"),
        "triangles 0; label 2; triangles 1; save",
    );
    let classes = folder.path().join("facepaint-classes.csv");
    fs::write(&classes, "label,name,color\n1,eye,#0000ff\n2,leg,#00ff00\n").unwrap();
    let mut editor = open(folder.path(), "a.obj");
    assert_eq!(listed(&editor), ["1 ear #ff0000", "2 leg #00ff00"]);
    run(&mut editor, &format!("load-classes '{}'", classes.display()));
    assert_eq!(listed(&editor), ["1 eye #0000ff", "2 leg #00ff00"]);
}

#[test]
fn saving_classes_keeps_a_copy_of_a_file_that_held_more() {
    let theirs = "label,name,color,notes\n1,ear,#ff0000,both of them\n";
    let folder = folder_with(theirs);
    for name in ["=tail", "a \"b\", c"] {
        run(
            &mut open(folder.path(), "a.obj"),
            &format!("label 5 '{name}' #010203; rename 0 body; save-classes"),
        );
        let editor = open(folder.path(), "a.obj");
        assert_eq!(listed(&editor), ["1 ear #ff0000".into(), format!("5 {name} #010203")]);
        assert_eq!(editor.paint().palette().info(Label::NONE).name, "body");
    }
    assert_eq!(
        fs::read_to_string(folder.path().join("facepaint-classes.csv.1.bak")).unwrap(),
        theirs
    );
    assert!(!folder.path().join("facepaint-classes.csv.2.bak").exists());
}

#[test]
fn with_minus_one_among_the_classes_0_is_a_class_in_every_model() {
    let folder = folder_with("label,name,color\n-1,none,\n0,floor,#101010\n1,wall,#202020\n");
    let header = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n\
        element face 2\nproperty list uchar int vertex_indices\nproperty int label\nend_header\n";
    fs::write(
        folder.path().join("b.ply"),
        format!("{header}0 0 0\n1 0 0\n0 1 0\n3 0 1 2 0\n3 0 2 1 1\n"),
    )
    .unwrap();
    for (model, painted_triangles) in [("a.obj", &[][..]), ("b.ply", &[0, 1])] {
        let editor = open(folder.path(), model);
        assert_eq!(listed(&editor), ["1 wall #202020", "0 floor #101010"]);
        assert_eq!(
            (painted(&editor).as_slice(), editor.paint().palette().value(Label::NONE)),
            (painted_triangles, -1)
        );
    }
}

#[test]
fn colours_may_be_in_three_columns_as_in_the_tables_of_medical_tools() {
    for table in [
        "Label,R,G,B,Descriptions\n1,255,0,0,ear\n20,0,0,255,lid\n",
        "id;label;red;green;blue\n1;ear;1,0;0;0\n20;lid;0;0;1\n",
        "LabelValue,Name,Color_R,Color_G,Color_B,Color_A\n1,ear,255,0,0,255\n20,lid,0,0,255,255\n",
        "label,name,color\n1,ear,\"rgb(255, 0, 0)\"\n20,lid,0 0 255\n",
        "1,ear,255,0,0\n20,lid,0,0,255\n",
        "# Color table file\n#No. Label Name: R G B A\n\n1   ear   255 0 0 0\n20\tlid\t0 0 255 255\n",
        "####\n# IDX -R- -G- -B- -A-- VIS MSH LABEL\n  1  255  0  0  1  1  1  \"ear\"\n 20  0  0  255  0.5  1  0  \"lid\"\n",
        "Nummer;Farbe;Bezeichnung\n1;#ff0000;ear\n20;#0000ff;lid\n",
    ] {
        assert_eq!(
            listed(&open(folder_with(table).path(), "a.obj")),
            ["1 ear #ff0000", "20 lid #0000ff"],
            "{table}"
        );
    }
}

#[test]
fn columns_with_unknown_titles_are_named_in_a_note() {
    let folder = folder_with("Nummer;Farbe;Bezeichnung\n1;#ff0000;ear\n");
    let notes = notes_in(
        folder.path(),
        &mut open(folder.path(), "a.obj"),
        "load-classes ./facepaint-classes.csv",
    );
    assert_mentions(
        notes,
        &[
            "'Nummer' for the labels",
            "'Farbe' for the colours",
            "'Bezeichnung' for the names",
        ],
    );
}

#[test]
fn colours_take_the_nearest_class_and_go_back_as_the_classes_colours() {
    let folder = folder_with("label,name,color\n0,gum,#7d7d7d\n5,molar,#ff0000\n9,bracket,#0000ff\n");
    let ply = |third: [u8; 3]| {
        crate::own_labels::colored_ply(|id| [[125; 3], [250, 5, 5], third].get(id).copied().unwrap_or([125; 3]))
    };
    fs::write(folder.path().join("a.ply"), ply([125; 3])).unwrap();
    let mut editor = open(folder.path(), "a.ply");
    notes_in(
        folder.path(),
        &mut editor,
        "labels-from colors 3; label 9; triangles 2; export ./b.ply keep",
    );
    assert_eq!(
        crate::own_labels::names(&editor)[..4],
        ["gum", "molar", "bracket", "gum"]
    );
    assert!(fs::read_to_string(folder.path().join("b.ply")).unwrap() == ply([0, 0, 255]));
}
