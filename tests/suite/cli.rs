use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use facepaint::editor::Editor;
use facepaint::formats;
use serde_json::{Value, json};

use crate::formats::gltf::Gltf;
use crate::formats::threemf;
use crate::support::*;

pub const BINARY: &str = env!("CARGO_BIN_EXE_facepaint");

/// Without a display, and without the user's settings.
pub fn isolated(program: &str, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command
        .current_dir(folder)
        .env("XDG_CONFIG_HOME", folder.join("config"))
        .env("XDG_STATE_HOME", folder.join("state"));
    command
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env_remove("RUST_LOG")
        .env_remove("DBUS_SESSION_BUS_ADDRESS");
    command
}

/// Words are separated by `|`, so that they may hold spaces.
pub fn facepaint(folder: &Path, words: &str) -> Output {
    isolated(BINARY, folder)
        .args(words.split('|').filter(|word| !word.is_empty()))
        .output()
        .unwrap()
}

pub fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

pub fn json_lines(output: &Output) -> Vec<Value> {
    assert!(output.status.success(), "{}", stderr(output));
    String::from_utf8_lossy(&output.stdout)
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn info_prints_the_documented_keys() {
    let info = &json_lines(&facepaint(&fixture("awkward"), "info|missing_mtl.obj|--json"))[0];
    let want = json!({"format": "obj", "unit": null, "vertices": 4, "faces": 2, "triangles": 2, "lines": 0, "points": 0, "area": 3.0, "volume": 0.0, "bounds": {"min": [0.0, 0.0, 0.0], "max": [2.0, 1.5, 0.0]}, "closed": false, "components": 1, "open_edges": 4, "non_manifold_edges": 0, "degenerate_triangles": 0});
    want.as_object()
        .unwrap()
        .iter()
        .for_each(|(key, want)| assert_eq!(&info[key], want, "{key}"));
    assert_mentions(&info["warnings"][0], &["gone.mtl"]);
}

#[test]
fn pick_takes_negative_numbers_and_a_file_of_positions() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("at.txt"),
        "\u{feff}\"150\"; 120;\r\n;;\r\n# done\r\n",
    )
    .unwrap();
    let picks = json_lines(&facepaint(
        folder.path(),
        "pick|--json|--size|200x200|--eye|-0,0,-5|--ortho|2|--at|-5,5|--at-file|at.txt",
    ));
    assert_eq!(picks[0], json!({"at": [-5.0, 5.0], "hit": null}));
    let hit = &picks[1]["hit"];
    assert_eq!(
        [
            &hit["triangle"],
            &hit["vertices"],
            &hit["normal"],
            &hit["front"],
            &hit["label"],
            &hit["object"]
        ],
        [
            &json!(2),
            &json!([1, 0, 3]),
            &json!([0.0, 0.0, -1.0]),
            &json!(true),
            &json!(0),
            &json!("back")
        ]
    );
    assert!((hit["position"][0].as_f64().unwrap() + 0.5).abs() < 1e-12);
}

#[test]
fn saved_paint_reaches_every_command() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("m.obj"), Shape::square(1, 1.0, 0.0).obj()).unwrap();
    let view = "--size=20x20|--eye=0,0,5|--ortho=2|--shading=unlit";
    for words in [
        format!("run|m.obj|{view}|-c|label 4 lid #102030; click 15,15; save"),
        "convert|m.obj|m.csv".into(),
        format!("render|m.obj|{view}|-o|m.png|--triangle-ids|m.npy"),
    ] {
        let output = facepaint(folder.path(), &words);
        assert_eq!((output.status.code(), stderr(&output)), (Some(0), String::new()));
    }
    let hit = &json_lines(&facepaint(
        folder.path(),
        &format!("pick|m.obj|{view}|--at=15,15|--json"),
    ))[0]["hit"];
    assert_eq!([&hit["label"], &hit["color"]], [&json!(4), &json!("#102030")]);
    assert_eq!(
        fs::read_to_string(folder.path().join("m.csv")).unwrap(),
        "triangle,face,label,name\n0,0,4,lid\n1,1,0,\n"
    );
    assert_eq!(
        image::open(folder.path().join("m.png")).unwrap().into_rgb8()[(15, 15)].0,
        [0x10, 0x20, 0x30]
    );
    let npy = fs::read(folder.path().join("m.npy")).unwrap();
    assert_mentions(String::from_utf8_lossy(&npy[..128]), &["'<i4'", "(20, 20,)"]);
    assert_eq!((npy.len(), &npy[128..132]), (128 + 1600, &1i32.to_le_bytes()[..]));
}

#[test]
fn bad_input_gets_one_line_and_the_right_exit_code() {
    let folder = tempfile::tempdir().unwrap();
    for (words, code, cause) in [
        ("info|gone.obj", 1, "gone.obj: no such file"),
        ("gone.obj", 1, "gone.obj: no such file"),
        ("render|gone.obj|-o|a.png", 1, "no such file"),
        ("", 1, "no display"),
        ("render|-o|absent/a.png", 1, "folder does not exist"),
        ("run|-c|triangles 99", 1, "no triangle 99"),
        ("run|-c|jump", 2, "not a command"),
        ("pick|--at=1,1|--eye=1,2,3|--target=1,2,3", 2, "eye and the target"),
        ("pick|--at=1,1|--eye=0,5,0|--up=0,1,0", 2, "up vector"),
        ("pick|--at=1,1|--fov|180", 2, "field of view"),
        ("pick|--at=1,1|--near=5|--far=5", 2, "--near < --far"),
        ("pick|--at=1,1|--transform=scale 1,0,1", 2, "singular"),
        ("pick|--at=1,1|--viewport=0,0,5000,5", 2, "viewport"),
        ("pick|--at=1,nan", 2, "not a number"),
        ("render|-o|a.png|--size=99999x99999", 2, "too large"),
        ("render|-o|a.png|--supersample=16", 2, "too large"),
        ("render|-o|a.png|--msaa=2", 2, "1, 4"),
        ("convert|a.obj|a.fbx", 2, ".ply"),
    ] {
        let output = facepaint(folder.path(), words);
        assert_eq!(
            (
                output.status.code(),
                stderr(&output).lines().count(),
                output.stdout.len()
            ),
            (Some(code), 1, 0),
            "{words}: {}",
            stderr(&output)
        );
        assert_mentions(stderr(&output), &[cause]);
    }
}

#[test]
fn without_an_adapter_render_falls_back_unless_the_gpu_was_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let render = |more: &[&str]| {
        isolated(BINARY, folder.path())
            .env("WGPU_BACKEND", "noop")
            .args(["render", "-o", "a.png"])
            .args(more)
            .output()
            .unwrap()
    };
    let refused = render(&["--renderer", "gpu"]);
    assert_eq!(
        (refused.status.code(), folder.path().join("a.png").exists()),
        (Some(1), false)
    );
    assert_mentions(stderr(&refused), &["no GPU adapter", "--renderer cpu"]);
    assert_mentions(stderr(&render(&[])), &["note:", "CPU renderer"]);
    assert_eq!(image::open(folder.path().join("a.png")).unwrap().width(), 1280);
}

#[test]
fn a_views_arguments_reproduce_it() {
    for seed in 0..14 {
        let mut options = random_view(seed);
        options.frustum = (seed % 4 == 0).then_some([-1.0, 0.7, -0.6, 0.9]);
        let mut editor = Editor::new(formats::cube(), &options).unwrap();
        run(&mut editor, "orbit 20 -35");
        let words = format!("pick|--json|--at=90,110|{}", editor.view().to_arguments().join("|"));
        let got = &json_lines(&facepaint(&fixture(""), &words))[0]["hit"];
        let want = editor.pick(facepaint::space::PixelPos::new(90.0, 110.0));
        assert_eq!(got.is_null(), want.is_none(), "{words}");
        assert!(
            want.is_none_or(
                |hit| (0..3).all(|axis| (got["position"][axis].as_f64().unwrap() - hit.position[axis]).abs() < 1e-9)
            ),
            "{words}"
        );
    }
}

#[test]
fn control_characters_in_names_never_reach_the_terminal() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("m.obj"),
        format!(
            "mtllib a\x1b[2J\no b\x1b]0;\u{9b}c\x07d\n{}",
            Shape::square(1, 1.0, 0.0).obj()
        ),
    )
    .unwrap();
    for words in [
        "info|m.obj",
        "info|m.obj|--json",
        "pick|m.obj|--at=640,480",
        "pick|m.obj|--at=640,480|--json",
        "run|m.obj|-c|object \x1bz",
    ] {
        let output = facepaint(folder.path(), words);
        let text = stderr(&output) + &String::from_utf8_lossy(&output.stdout);
        assert!(
            text.contains("1b") && !text.contains(|letter: char| letter.is_control() && letter != '\n'),
            "{text:?}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("at.txt"), "640,480\n".repeat(50_000)).unwrap();
    let mut child = isolated(BINARY, folder.path())
        .args(["pick", "--at-file=at.txt"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), stderr(&output)), (Some(0), String::new()));
}

#[cfg(unix)]
fn under_limits(folder: &Path, limits: &str, words: &[&str]) -> Output {
    let mut shell = isolated("sh", folder);
    shell
        .env("RAYON_NUM_THREADS", "2")
        .args(["-c", &format!("{limits}; exec \"$0\" \"$@\""), BINARY])
        .args(words)
        .output()
        .unwrap()
}

#[cfg(unix)]
#[test]
fn a_write_that_runs_out_of_room_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    assert!(
        facepaint(folder.path(), "run|--paint=p.json|-c|triangles 0; save")
            .status
            .success()
    );
    let old = fs::read(folder.path().join("p.json")).unwrap();
    let output = under_limits(
        folder.path(),
        "trap '' XFSZ; ulimit -f 0",
        &["run", "--paint=p.json", "-c", "triangles 1; save"],
    );
    assert_mentions(stderr(&output), &["p.json", "Nothing was changed"]);
    assert_eq!(
        (output.status.code(), fs::read(folder.path().join("p.json")).unwrap()),
        (Some(1), old)
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn files_beyond_the_limits_are_refused_within_a_second_and_200_megabytes() {
    let chain = |length: usize, fan: usize| {
        let mut gltf = Gltf::new();
        gltf.0["nodes"] = (1..length)
            .map(|next| json!({"children": vec![next; fan]}))
            .chain([json!({"mesh": 0})])
            .collect();
        gltf.0.to_string().into_bytes()
    };
    let unbacked = |count: u64| {
        let mut gltf = Gltf::new();
        gltf.0["accessors"][0] = json!({"componentType": 5126, "type": "VEC3", "count": count});
        gltf.0.to_string().into_bytes()
    };
    let doubling = (2..60).map(|id| {
        format!(
            r#"<object id="{id}"><components>{}</components></object>"#,
            format!(r#"<component objectid="{}"/>"#, id - 1).repeat(2)
        )
    });
    let bombs = [
        ("doubling.gltf", chain(80, 2), "after instancing"),
        ("deep.gltf", chain(100_000, 1), "nested deeper"),
        ("unbacked.gltf", unbacked(90_000_000), "limit"),
        ("overflow.gltf", unbacked(u64::MAX), "limit"),
        (
            "brackets.gltf",
            format!("{{\"nodes\":{}", "[".repeat(100_000)).into_bytes(),
            "JSON",
        ),
        (
            "doubling.3mf",
            threemf::package(
                &(threemf::triangle_object("") + &doubling.collect::<String>()),
                r#"<item objectid="59"/>"#,
            ),
            "after instancing",
        ),
        (
            "blanks.3mf",
            threemf::package(&" ".repeat(300 << 20), ""),
            "would unpack",
        ),
        (
            "counts.ply",
            fs::read(fixture("awkward/count_lies.ply")).unwrap(),
            "4000000000",
        ),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes, cause) in bombs {
        fs::write(folder.path().join(name), bytes).unwrap();
        // The limit is on processor time, which other tests running alongside do not stretch.
        let output = under_limits(folder.path(), "ulimit -v 200000; ulimit -t 1", &["info", name]);
        assert_eq!(output.status.code(), Some(1), "{name}: {}", stderr(&output));
        assert_mentions(stderr(&output), &[name, cause]);
    }
}

/// `m.obj`, whose material names an image that the caller writes.
fn folder_with_textured_square(image: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("m.obj"),
        format!("mtllib m.mtl\nusemtl a\n{}", Shape::square(1, 1.0, 0.0).obj()),
    )
    .unwrap();
    fs::write(folder.path().join("m.mtl"), format!("newmtl a\nmap_Kd {image}\n")).unwrap();
    folder
}

#[cfg(target_os = "linux")]
#[test]
fn an_image_that_does_not_fit_in_memory_is_a_warning() {
    let folder = folder_with_textured_square("large.tga");
    // Run-length packets of 128 pixels each, for 8192 by 8192.
    let header = [0, 0, 10, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 32, 0, 32, 24, 0];
    fs::write(
        folder.path().join("large.tga"),
        [&header[..], &[255, 1, 2, 3].repeat(8192 * 64)].concat(),
    )
    .unwrap();
    let output = under_limits(folder.path(), "ulimit -v 200000", &["info", "m.obj", "--json"]);
    assert_mentions(&json_lines(&output)[0]["warnings"], &["large.tga", "not enough memory"]);
}

#[test]
fn an_image_that_claims_a_huge_size_is_a_warning() {
    let folder = folder_with_textured_square("huge.tga");
    for side in [16_000u16, 60_000] {
        fs::write(
            folder.path().join("huge.tga"),
            [
                &[0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0][..],
                &side.to_le_bytes(),
                &side.to_le_bytes(),
                &[24, 0],
            ]
            .concat(),
        )
        .unwrap();
        assert_mentions(
            &json_lines(&facepaint(folder.path(), "info|m.obj|--json"))[0]["warnings"],
            &["huge.tga", "limit"],
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_save_survives_a_refused_sync_but_not_a_failed_one() {
    let folder = tempfile::tempdir().unwrap();
    let source = "#include <errno.h>\nint fsync(int file) { errno = CODE; return -1; }";
    fs::write(folder.path().join("share.c"), source).unwrap();
    for (code, is_saved) in [
        ("ENOTSUP", true),
        ("ENOTTY", true),
        ("EINVAL", true),
        ("EIO", false),
        ("ENOSPC", false),
    ] {
        let flags = [
            "-shared",
            "-fPIC",
            "share.c",
            "-o",
            "share.so",
            &format!("-DCODE={code}"),
        ];
        assert!(isolated("cc", folder.path()).args(flags).status().unwrap().success());
        let script = format!("triangles 0; save {code}.json");
        let output = isolated(BINARY, folder.path())
            .env("LD_PRELOAD", "./share.so")
            .args(["run", "-c", &script])
            .output()
            .unwrap();
        let exists = folder.path().join(format!("{code}.json")).exists();
        assert_eq!(
            (output.status.success(), exists),
            (is_saved, is_saved),
            "{code}: {}",
            stderr(&output)
        );
    }
}

#[test]
fn a_script_with_a_bad_export_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for last in ["late.nonsense", "late.csv slicer", "late.ply keep"] {
        let output = facepaint(folder.path(), &format!("run|-c|export early.csv; export {last}"));
        assert_eq!(
            (output.status.code(), folder.path().join("early.csv").exists()),
            (Some(2), false),
            "{last}"
        );
    }
}

#[test]
fn render_warns_of_a_stray_triangle_and_names_a_view_of_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    let stray = Shape::soup(&mut fastrand::Rng::with_seed(1), 1, 0.1).moved(|point| point + 5000.0);
    fs::write(folder.path().join("a.obj"), Shape::lumpy_ball(4).with(stray).obj()).unwrap();
    let render = "render|a.obj|-o|a.png|--renderer|cpu|--size|40x40";
    let warning = stderr(&facepaint(folder.path(), render));
    assert_mentions(&warning, &["A stray triangle", "Triangle 192"]);
    let view = warning.split_once("add ").unwrap().1.trim().replace(' ', "|");
    assert_eq!(stderr(&facepaint(folder.path(), &format!("{render}|{view}"))), "");
    let picked = facepaint(
        folder.path(),
        &format!("pick|a.obj|--size|40x40|{view}|--at|20,26|--json"),
    );
    assert!(
        json_lines(&picked)[0]["hit"]["triangle"]
            .as_u64()
            .is_some_and(|id| id < 192)
    );
}

#[test]
fn a_job_that_runs_out_of_memory_fails_like_any_other() {
    let folder = tempfile::tempdir().unwrap();
    let words = ["render", "-o", "a.png", "--renderer=cpu", "--size=8000x8000"];
    let output = under_limits(folder.path(), "ulimit -v 250000", &words);
    assert_eq!(output.status.code(), Some(1), "{}", stderr(&output));
    assert_mentions(stderr(&output), &["memory"]);
    assert!(!folder.path().join("a.png").exists());
}

#[test]
fn a_lesson_beyond_the_limits_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    for (body, limit) in [
        ("## Step\n".repeat(501), "limit of 500"),
        (
            format!("```\n{}```\n## Step\n", "clear\n".repeat(1001)),
            "limit of 1000",
        ),
        ("words ".repeat(200_000), "limit of 1000 kB"),
    ] {
        fs::write(folder.path().join("a.md"), format!("# Title\n{body}")).unwrap();
        assert_mentions(stderr(&facepaint(folder.path(), "--lesson|a.md")), &["a.md", limit]);
    }
}

#[test]
fn a_lesson_becomes_a_slide_for_each_step_with_its_pictures() {
    let folder = tempfile::tempdir().unwrap();
    image::RgbImage::from_pixel(60, 40, image::Rgb([255, 0, 255]))
        .save(folder.path().join("my figure.png"))
        .unwrap();
    let long = "A line.\n\n".repeat(36);
    let lesson = format!("# Mine\n## One\n```\nshader normals\n```\n## Two\n{long}![a figure](<my figure.png>)");
    fs::write(folder.path().join("mine.md"), lesson).unwrap();
    let output = facepaint(folder.path(), "render|--lesson|mine.md|-o|slides");
    assert_eq!(
        (stderr(&output).as_str(), output.stdout.as_slice()),
        ("", &b"wrote slides/mine-01.png\nwrote slides/mine-02.png\n"[..])
    );
    let [first, second] = ["01", "02"].map(|number| {
        image::open(folder.path().join(format!("slides/mine-{number}.png")))
            .unwrap()
            .into_rgb8()
    });
    assert_eq!(first.dimensions(), (1280, 720));
    assert!(
        first
            .pixels()
            .any(|pixel| pixel[1] == 255 && (127..=128).contains(&pixel[0])),
        "the top has the shader's colour"
    );
    assert!(
        second.pixels().filter(|pixel| pixel.0 == [255, 0, 255]).count() > 500,
        "the type shrinks until the picture shows"
    );

    facepaint(folder.path(), "render|--lesson|mine.md|-o|talk.png|--size|640x360");
    assert_eq!(
        image::image_dimensions(folder.path().join("talk-02.png")).unwrap(),
        (640, 360)
    );
}
