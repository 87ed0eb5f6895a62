//! `render --shader`.

use std::fs;
use std::path::Path;

use image::RgbaImage;

use crate::cli::{facepaint, stderr};
use crate::support::*;

const VIEW: &str = "--size|100x100|--eye|0,0,5|--ortho|4|--msaa|1|--background|#000000";

fn render(folder: &Path, shader: &str, more: &str) -> Result<RgbaImage, String> {
    fs::write(folder.join("my.wgsl"), shader).unwrap();
    let output = facepaint(folder, &format!("render|-o|out.png|--shader|my.wgsl|{VIEW}|{more}"));
    match output.status.code() {
        Some(0) => Ok(image::open(folder.join("out.png")).unwrap().into_rgba8()),
        code => Err(format!("exit {code:?}: {}", stderr(&output))),
    }
}

#[test]
fn a_fragment_function_is_given_what_is_under_its_pixel() {
    let folder = tempfile::tempdir().unwrap();
    let square =
        "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 3/3 4/4\nf 1/1 2/2 3/3\n";
    fs::write(folder.path().join("square.obj"), square).unwrap();
    // The pixel's centre is 0.5, -0.1 in the model, and 0.5, 0.1 in the world.
    for (color, wanted) in [
        ("in.color.rgb", [196, 199, 204]),
        ("in.world_position", [128, 26, 0]),
        ("in.normal", [0, 0, 255]),
        ("vec3f(in.uv, 0.0)", [191, 115, 0]),
        ("in.barycentric", [64, 77, 115]),
        ("vec3f(in.pixel, f32(in.triangle)) / 255.0 * 2.0", [125, 95, 2]),
        (
            "vec3f(uniforms.model[3].y, -uniforms.view[3].z / 10.0, uniforms.projection[1].y)",
            [51, 128, 128],
        ),
    ] {
        // The helpers have the names of some of our own.
        let shader = format!(
            "struct Frame {{ a: f32 }}\nfn light() {{}}\nfn fragment(in: FragmentIn) -> vec4f {{ return vec4f({color}, 1.0); }}"
        );
        let picture = render(
            folder.path(),
            &shader,
            "square.obj|--target|0,0,0|--transform|translate 0,0.2,0",
        )
        .unwrap();
        let shown = picture[(62, 47)].0;
        assert!(
            (0..3).all(|channel| shown[channel].abs_diff(wanted[channel]) <= 1),
            "{color}: {shown:?}"
        );
    }
}

#[test]
fn a_vertex_function_moves_the_mesh_even_into_the_view() {
    let folder = tempfile::tempdir().unwrap();
    let shifted = |by: &str| {
        format!(
            "fn vertex(in: VertexIn) -> vec4f {{ return uniforms.projection * uniforms.view * uniforms.model * vec4f(in.position + {by}, 1.0); }}"
        )
    };
    let turned = "--target|0,0,0|--transform|rotate-y 30";
    let plain = render(
        folder.path(),
        "fn fragment(in: FragmentIn) -> vec4f { return in.color * in.light; }",
        turned,
    )
    .unwrap();
    let moved_back = render(
        folder.path(),
        &shifted("vec3f(0.0, -8.0, 0.0)"),
        &format!("{turned}; translate 0,8,0"),
    )
    .unwrap();
    let differing = plain
        .as_raw()
        .iter()
        .zip(moved_back.as_raw())
        .filter(|(a, b)| a.abs_diff(**b) > 1)
        .count();
    assert!(differing == 0 && plain[(50, 50)].0[2] > 100, "{differing}");
    let burst = render(folder.path(), &shifted("0.5 * in.normal"), "--near|1").unwrap();
    assert!(burst[(50, 50)].0[2] > 100 && burst[(20, 50)].0[2] == 0);
}

#[test]
fn a_faulty_shader_is_refused_by_its_own_line() {
    let folder = tempfile::tempdir().unwrap();
    for (shader, words) in [
        (
            "// one\r\nfn fragment(in: FragmentIn) -> vec4f {\r\n  return colour;\r\n}",
            &["line 3", "colour"][..],
        ),
        (
            "\nfn fragment(in: FragmentIn) -> vec4f {\n  return in.normal;\n}",
            &["line 3"],
        ),
        (
            "\nfn fragment(in: FragmentIn) -> vec4f {\n  return in.color;\n",
            &["line 3", "missing"],
        ),
        (
            "\n\nfn vertex(in: vec3f) -> vec4f { return vec4f(in, 1.0); }",
            &["line 3", "VertexIn"],
        ),
        (
            "\n\n@group(0) @binding(0) var<uniform> mine: f32;",
            &["line 3", "bindings"],
        ),
        (
            "\n\n@fragment fn fragment() -> @location(0) vec4f { return vec4f(); }",
            &["line 3", "plain function"],
        ),
        (
            "fn vertex(in: VertexIn) -> vec4f { return vec4f(dpdx(in.position), 1.0); }",
            &["stage"],
        ),
        ("", &["neither"]),
    ] {
        let refusal = render(folder.path(), shader, "").map(drop).unwrap_err();
        assert_mentions(&refusal, &[&["exit Some(1)", "my.wgsl"], words].concat());
        assert!(!folder.path().join("out.png").exists());
    }
}

#[test]
fn the_examples_draw() {
    let folder = tempfile::tempdir().unwrap();
    for example in Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("assets/shaders")
        .read_dir()
        .unwrap()
    {
        let picture = render(folder.path(), &fs::read_to_string(example.unwrap().path()).unwrap(), "").unwrap();
        assert!(picture.pixels().filter(|pixel| pixel.0[2] > 100).count() > 1500);
    }
}

#[test]
fn a_shader_that_would_overwhelm_the_compiler_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let returning = |value: &str| format!("fn fragment(in: FragmentIn) -> vec4f {{ return vec4f({value}); }}\n");
    let doubling = (1..40).map(|n| format!("fn g{n}(x: f32) -> f32 {{ return g{0}(x) * g{0}(x + 1.0); }}\n", n - 1));
    let doubling = format!(
        "fn g0(x: f32) -> f32 {{ return sin(x); }}\n{}",
        doubling.collect::<String>()
    );
    let sum = |count: usize| returning(&format!("sin(in.pixel.x{})", " + 1.0".repeat(count)));
    for (shader, words) in [
        (returning("1.0") + &" ".repeat(100_000), "limit of 100 kB"),
        (sum(10_000), "line 1: this statement has more operators"),
        (
            doubling + &returning("g39(in.pixel.x)"),
            "more expressions than the limit",
        ),
        (
            returning("a[in.triangle]") + "var<private> a: array<f32, 100000000>;",
            "larger than the limit",
        ),
        (
            returning("1.0") + "var<workgroup> a: f32;",
            "line 2: only compute shaders",
        ),
    ] {
        assert_mentions(
            render(folder.path(), &shader, "--sides=both").unwrap_err(),
            &["exit Some(1)", words],
        );
    }
    render(folder.path(), &sum(150), "--sides=both").unwrap();
}

#[test]
fn a_fault_of_types_names_them_and_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let with = |line: &str| {
        let shader = format!(
            "fn half(x: f32) -> f32 {{ return x / 2.0; }}\nfn fragment(in: FragmentIn) -> vec4f {{\n{line}\nreturn in.color;\n}}"
        );
        render(folder.path(), &shader, "--sides=both")
    };
    for (line, words) in [
        (
            "if true { return in.normal; }",
            &["must return vec4<f32>", "'in.normal' is vec3<f32>"][..],
        ),
        ("let a = in.normal + in.color;", &["vec3<f32> and vec4<f32>"]),
        ("let a = in.triangle * in.pixel.x;", &["u32", "f32"]),
        ("var a = 1.0; a = in.normal;", &["f32", "vec3<f32>"]),
        ("if in.pixel.x { discard; }", &["bool", "f32"]),
        ("let a = half(in.normal);", &["argument 1 of 'half'", "vec3<f32>"]),
        (
            "let a = vec4f(in.normal, in.normal);",
            &["vec4<f32>", "vec3<f32> and vec3<f32>"],
        ),
        ("let a = in.normal.w;", &["`w`"]),
        ("let a = cross(in.color, in.color);", &["vec4<f32>"]),
    ] {
        let error = with(line).unwrap_err();
        assert_mentions(&error, &[&["line 3: "], words].concat());
        assert!(
            !error["exit Some(1)".len()..].contains("Some(") && !error.contains('['),
            "{error}"
        );
    }
    with("if unpack2x16float(pack2x16float(in.uv)).x > 2.0 { discard; }").unwrap();
}
