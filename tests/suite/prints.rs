//! What a slicer makes of our 3MF files. `scripts/check-exports` slices them too.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use facepaint::editor::Editor;
use facepaint::glam::DVec3;
use tempfile::TempDir;

use crate::formats::slicer::{archive, projects};
use crate::plain_export::{export, open};
use crate::support::*;

const MODEL: &str = "3D/3dmodel.model";

/// A model, with a folder for its exports.
struct Job {
    editor: Editor,
    folder: TempDir,
}

impl Job {
    fn new(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self {
            editor: open(folder.path(), name, content),
            folder,
        }
    }

    /// Runs a script and exports `out.3mf`. Returns the export's notes, and the file as it reads back.
    fn export(&mut self, script: &str, words: &str) -> (String, Editor) {
        run(&mut self.editor, script);
        export(&mut self.editor, &self.folder.path().join("out.3mf"), words)
    }

    /// Of `out.3mf`. Empty if it has no such member.
    fn member(&self, name: &str) -> String {
        member(&self.folder.path().join("out.3mf"), name)
    }
}

fn member(path: &Path, name: &str) -> String {
    let mut text = String::new();
    if let Ok(mut entry) = zip::ZipArchive::new(File::open(path).unwrap()).unwrap().by_name(name) {
        entry.read_to_string(&mut text).unwrap();
    }
    text
}

fn cube(low: DVec3) -> Shape {
    Shape::block(low, low + 2.0)
}

fn object(id: u32, shape: &Shape) -> String {
    let vertices: String = shape
        .positions
        .iter()
        .map(|p| format!(r#"<vertex x="{}" y="{}" z="{}"/>"#, p.x, p.y, p.z))
        .collect();
    let triangles: String = shape
        .triangles
        .iter()
        .map(|[a, b, c]| format!(r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#))
        .collect();
    format!(
        r#"<object id="{id}"><mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh></object>"#
    )
}

fn model(objects: &str, items: &str) -> String {
    format!("<model><resources>{objects}</resources><build>{items}</build></model>")
}

#[test]
fn fuzzy_skin_credits_and_paint_on_helpers_are_not_lost_in_silence() {
    let text = model(&object(1, &cube(DVec3::ZERO)), r#"<item objectid="1"/>"#)
        .replace(
            "<resources>",
            r#"<metadata name="LicenseTerms">CC-BY</metadata><resources>"#,
        )
        .replace(r#"v3="7""#, r#"v3="7" paint_fuzzy_skin="4""#);
    assert_mentions(
        Job::new("a.3mf", archive(&[(MODEL, &text)])).export("", "").0,
        &["fuzzy skin", "licence"],
    );
    let [project, _] = projects();
    let mut job = Job::new("a.3mf", project);
    assert_mentions(
        job.export("label 2; triangles 5-6", "keep").0,
        &["helper", "2 of their triangles"],
    );
    assert_eq!(job.member(MODEL).matches("mmu_segmentation").count(), 2);
}

#[test]
fn a_name_with_a_line_break_is_whole_in_the_palette_and_plain_in_the_xml() {
    let mut job = Job::new("a.obj", cube(DVec3::ZERO).obj());
    job.editor
        .apply(facepaint::editor::Command::Rename(
            facepaint::mesh::Label(1),
            "outer\rwall".into(),
        ))
        .unwrap();
    let (_, again) = job.export("rest", "");
    assert_eq!(crate::own_labels::names(&again)[0], "outer\rwall");
    assert_mentions(job.member(MODEL), &[">outer wall<"]);
}

#[test]
fn parts_that_float_or_touch_are_volumes_of_one_object_and_parts_on_a_plate_are_not() {
    for (second, item_count) in [
        (DVec3::new(0.5, 0.5, 1.9), 1),
        (DVec3::new(9.0, 0.0, 1.0), 1),
        (2.0 * DVec3::Y, 1),
        (5.0 * DVec3::Y, 2),
    ] {
        let both = cube(DVec3::ZERO)
            .with(cube(second))
            .obj()
            .replace("f 1 3 4", "o body\nf 1 3 4")
            .replace("f 9 11 12", "o head\nf 9 11 12");
        let mut job = Job::new("a.obj", both);
        let (_, again) = job.export("label 2; object head", "");
        assert_eq!(
            (
                job.member(MODEL).matches("<item").count(),
                job.member(MODEL).contains("<component")
            ),
            (item_count, false),
            "{second}"
        );
        assert_eq!(
            job.member("Metadata/Slic3r_PE_model.config")
                .contains(r#"firstid="12" lastid="23""#),
            item_count == 1
        );
        assert_eq!(
            crate::plain_export::object_names(again.mesh())[11..13],
            ["body", "head"]
        );
    }
}

#[test]
fn an_object_that_is_switched_off_stays_so_or_is_named() {
    let items = r#"<item objectid="1"/><item objectid="1" printable="0" transform="1 0 0 0 1 0 0 0 1 1 1 0"/>"#;
    let mut job = Job::new(
        "a.3mf",
        archive(&[(MODEL, &model(&object(1, &cube(DVec3::ZERO)), items))]),
    );
    job.export("", "");
    assert_mentions(
        job.member(MODEL),
        &[r#"<item objectid="2"/>"#, r#"<item objectid="3" printable="0"/>"#],
    );
    assert_mentions(
        notes_in(job.folder.path(), &mut job.editor, "export ./out.stl"),
        &["switched off"],
    );
}

fn inside_out_cube() -> Shape {
    let mut shape = cube(DVec3::ZERO);
    shape.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
    shape
}

const STRIPE: &str = "detail 0.05; label 2; band x 0.5,1";

/// As [`STRIPE`] paints it on the top of a cube.
#[track_caller]
fn assert_has_the_stripe(editor: Editor) {
    let from_above = from_above_the_cube(editor);
    for y in [15.0, 60.0, 110.0, 185.0] {
        let labels = [20.0, 40.0, 60.0, 90.0, 110.0, 170.0]
            .map(|x| from_above.pick(facepaint::space::PixelPos::new(x, y)).unwrap().label.0);
        assert_eq!(labels, [0, 0, 2, 2, 0, 0], "at {y}");
    }
}

fn from_above_the_cube(editor: Editor) -> Editor {
    Editor::new(
        editor.picker().mesh().clone(),
        &options(|view| {
            view.eye = Some(DVec3::new(1.0, 1.0, 100.0));
            view.target = Some(DVec3::ONE);
            view.up = Some(DVec3::Y);
            view.ortho_height = Some(2.0);
        }),
    )
    .unwrap()
}

#[test]
fn an_inside_out_mesh_with_finer_paint_is_turned_and_keeps_its_paint_in_place() {
    let mut job = Job::new("a.obj", inside_out_cube().obj());
    assert_eq!(job.export("label 2; triangles 0", "").1.mesh().volume().round(), -8.0);
    let (notes, again) = job.export(&format!("clear; {STRIPE}"), "");
    assert!(notes.contains("inside-out") && again.mesh().volume().round() == 8.0);
    assert_has_the_stripe(again);
}

#[test]
fn our_own_file_keeps_what_another_program_has_added() {
    let mut first = Job::new("a.obj", cube(DVec3::ZERO).obj());
    first.export("label 3 lid #102030; triangles 0-1", "");
    // As lib3mf saves it, with a prefix of its own choice.
    let text = first
        .member(MODEL)
        .replace("facepaint:", "other:")
        .replace("xmlns:facepaint", "xmlns:other")
        .replace("urn:other:", "urn:facepaint:");
    let text = text.replace(
        "<resources>",
        r#"<metadata name="Designer">A. N. Other</metadata><resources>"#,
    );
    let mut job = Job::new(
        "a.3mf",
        archive(&[(MODEL, &text), ("Metadata/thumbnail.png", "an image")]),
    );
    let (_, again) = job.export("label 0; triangles 0; label 40 wall #405060; triangles 2", "keep");
    assert_eq!(crate::own_labels::names(&again)[..3], ["unpainted", "lid", "wall"]);
    assert_mentions(
        job.member(MODEL),
        &["A. N. Other", "#405060", r#"mmu_segmentation="8""#],
    );
    assert_eq!(job.member("Metadata/thumbnail.png"), "an image");
}

#[test]
fn keep_leaves_a_slicer_nothing_to_flip() {
    let mut job = Job::new(
        "a.3mf",
        archive(&[(MODEL, &model(&object(1, &inside_out_cube()), r#"<item objectid="1"/>"#))]),
    );
    let (_, again) = job.export(STRIPE, "keep");
    assert_eq!(again.mesh().volume().round(), 8.0);
    assert_has_the_stripe(again);

    let mirrored = r#"<item objectid="1" transform="-1 0 0 0 1 0 0 0 1 2 0 0"/>"#;
    let mut job = Job::new(
        "a.3mf",
        archive(&[(MODEL, &model(&object(1, &cube(DVec3::ZERO)), mirrored))]),
    );
    assert_has_the_stripe(job.export(STRIPE, "keep").1);
    assert_mentions(job.member(MODEL), &["slic3rpe:Version3mf"]);
}

#[test]
fn a_file_for_bambu_studio_has_no_colour_group() {
    let mut job = Job::new("a.obj", cube(DVec3::ZERO).obj());
    let (_, again) = job.export("label 2 lid #102030; triangles 0", "slicer");
    assert!(!job.member(MODEL).contains("colorgroup") && !job.member(MODEL).contains("pid="));
    assert_eq!(again.paint().labelling(), job.editor.paint().labelling());
}

const ANNOTATION: &str = "Metadata/Slic3r_facets_annotation.json";

/// One mesh is both a part, with slot 20 on triangle 2, and a negative volume.
fn prusa_3_project() -> Vec<u8> {
    let group = |id: u32, members: &[u32]| {
        let components: String = members
            .iter()
            .map(|member| format!(r#"<component objectid="{member}"/>"#))
            .collect();
        format!(r#"<object id="{id}"><components>{components}</components></object>"#)
    };
    let objects = object(1, &cube(DVec3::ZERO)) + &group(3, &[1]) + &group(4, &[1]) + &group(5, &[3, 4]);
    let project = r##"{"objects": [{"id": 5, "volumes": [{"id": 3, "type": "ModelPart"}, {"id": 4, "type": "NegativeVolume"}]}],
        "config_containers": [{"configuration": {"project_settings": {"extruder_colour": ["#111111", "#222222"]}}}]}"##;
    let paint = r#"[{"id": 3, "mmSegmentationFacetsVersion": 2, "mmSegmentationFacets": [{"triangle": 2, "dividing": "03EC"}], "seamFacets": [7]}]"#;
    archive(&[
        (MODEL, &model(&objects, r#"<item objectid="5"/>"#)),
        ("Metadata/PrusaSlicer3_project.json", project),
        (ANNOTATION, paint),
    ])
}

#[test]
fn prusaslicer_3_has_its_paint_roles_and_colours_in_json() {
    let mut job = Job::new("a.3mf", prusa_3_project());
    assert_eq!(
        (painted(&job.editor), crate::own_labels::values(&job.editor)[2]),
        (vec![2], 20)
    );
    assert_eq!(
        job.editor
            .paint()
            .palette()
            .info(facepaint::mesh::Label(2))
            .color
            .to_string(),
        "#222222"
    );
    let (notes, again) = job.export("", "");
    assert!(again.mesh().triangle_count() == 12 && notes.contains("seams"));
}

#[test]
fn exports_and_kept_projects_have_their_paint_where_prusaslicer_3_looks() {
    let mut job = Job::new("a.3mf", prusa_3_project());
    let (_, again) = job.export("label 3; triangles 4", "keep");
    assert_eq!(painted(&again), [2, 4]);
    let facets = r#"[{"triangle":2,"dividing":"03EC"},{"triangle":4,"dividing":"0C"}]"#;
    assert_eq!(
        job.member(ANNOTATION),
        format!(r#"[{{"id":3,"mmSegmentationFacetsVersion":2,"mmSegmentationFacets":{facets},"seamFacets":[7]}}]"#)
    );

    let mut job = Job::new("a.obj", cube(DVec3::ZERO).obj());
    job.export("label 2; triangles 5", "");
    assert_mentions(
        job.member(ANNOTATION),
        &[r#""id":2,"#, r#"[{"triangle":5,"dividing":"8"}]"#],
    );
    assert_mentions(job.member("[Content_Types].xml"), &["application/json"]);
}

#[test]
fn merging_a_filament_takes_the_parts_that_print_in_it() {
    for project in projects() {
        let mut job = Job::new("a.3mf", project);
        run(&mut job.editor, "merge 2 4");
        assert_eq!(crate::own_labels::values(&job.editor)[2..], [4, 4, 0, 0, 0, 0]);
    }
}

#[test]
fn a_stripe_in_the_filament_of_the_unpainted_rest_gets_a_warning_and_a_way_out() {
    let mut job = Job::new("a.obj", cube(DVec3::ZERO).obj());
    assert_mentions(
        job.export("triangles 0; label 2; triangles 1", "").0,
        &["filament 1", "'merge 1 3'"],
    );
    assert_eq!(job.export("merge 1 3", "").0, "");
    assert_eq!(job.export("label 1; rest", "").0, "");
}
