use std::path::{Path, PathBuf};

use facepaint::editor::{Editor, parse_script};
use facepaint::formats;
use facepaint::glam::DVec3;
use facepaint::mesh::Mesh;
use facepaint::space::{PixelPos, Size, ViewOptions};
use fastrand::Rng;

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

pub fn parse(name: &str, content: impl AsRef<[u8]>) -> Mesh {
    formats::load_bytes(content.as_ref(), name).unwrap()
}

pub fn refusal(name: &str, content: impl AsRef<[u8]>) -> String {
    formats::load_bytes(content.as_ref(), name)
        .map(|mesh| mesh.triangle_count())
        .unwrap_err()
        .to_string()
}

#[track_caller]
pub fn assert_mentions(text: impl ToString, words: &[&str]) {
    let text = text.to_string();
    assert!(
        words.iter().all(|word| text.contains(word)),
        "{text:?} should mention {words:?}"
    );
}

pub fn options(change: impl FnOnce(&mut ViewOptions)) -> ViewOptions {
    let mut options = ViewOptions::default();
    options.size = Some(Size {
        width: 200,
        height: 200,
    });
    change(&mut options);
    options
}

/// Straight down -Z on the origin, with 100 pixels for each unit: `x, y` is pixel `100 + 100 x, 100 - 100 y`.
pub fn from_above(mesh: Mesh) -> Editor {
    looking_down_on(mesh, 0.0, 0.0)
}

pub fn looking_down_on(mesh: Mesh, x: f64, y: f64) -> Editor {
    let options = options(|view| {
        view.eye = Some(DVec3::new(x, y, 100.0));
        view.target = Some(DVec3::new(x, y, 0.0));
        view.up = Some(DVec3::Y);
        view.ortho_height = Some(2.0);
    });
    Editor::new(mesh, &options).unwrap()
}

pub const CENTER: PixelPos = PixelPos::new(100.0, 100.0);

pub fn try_run(editor: &mut Editor, script: &str) -> facepaint::Result<()> {
    parse_script(script)?
        .into_iter()
        .try_for_each(|command| editor.apply(command).map(drop))
}

#[track_caller]
pub fn run(editor: &mut Editor, script: &str) {
    try_run(editor, script).unwrap();
}

pub fn painted(editor: &Editor) -> Vec<u32> {
    editor
        .paint()
        .painted()
        .into_iter()
        .map(|triangle| triangle.0)
        .collect()
}

pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

pub fn in_cube(rng: &mut Rng) -> DVec3 {
    DVec3::from([(); 3].map(|()| between(rng, -1.0, 1.0)))
}

/// Plain arrays that tests put together into meshes.
#[derive(Clone, Default)]
pub struct Shape {
    pub positions: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Shape {
    /// A surface over `cells` by `cells` squares, with `u` and `v` from 0 to 1.
    pub fn sheet(cells: u32, point: impl Fn(f64, f64) -> DVec3) -> Self {
        let side = cells + 1;
        let fraction = |step: u32| f64::from(step) / f64::from(cells);
        let corners = (0..cells * cells).map(|cell| cell / cells * side + cell % cells);
        Self {
            positions: (0..side * side)
                .map(|vertex| point(fraction(vertex % side), fraction(vertex / side)))
                .collect(),
            triangles: corners
                .flat_map(|a| [[a, a + 1, a + side + 1], [a, a + side + 1, a + side]])
                .collect(),
        }
    }

    /// From -`half` to `half` in x and y, facing +Z.
    pub fn square(cells: u32, half: f64, z: f64) -> Self {
        Self::sheet(cells, |u, v| {
            DVec3::new((2.0 * u - 1.0) * half, (2.0 * v - 1.0) * half, z)
        })
    }

    /// Closed, with a radius of about 1, and star-shaped about the origin.
    pub fn lumpy_ball(cells: u32) -> Self {
        let mut ball = Self::default();
        for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let mut side = Self::sheet(cells, |u, v| {
                let [across, up, out] = [1, 2, 0].map(|shift| DVec3::AXES[(axis + shift) % 3]);
                let direction = (out * sign + across * (2.0 * u - 1.0) + up * (2.0 * v - 1.0)).normalize();
                direction * (1.0 + 0.15 * (5.0 * direction.x).sin() * (4.0 * direction.y + direction.z).cos())
            });
            side.triangles
                .iter_mut()
                .filter(|_| sign < 0.0)
                .for_each(|triangle| triangle.swap(1, 2));
            ball = ball.with(side);
        }
        ball
    }

    /// Closed, with two triangles on each side: -Z, +Z, -Y, +Y, -X and +X.
    pub fn block(low: DVec3, high: DVec3) -> Self {
        let corner = |vertex: u32| {
            DVec3::select(
                facepaint::glam::BVec3::from([1, 2, 4].map(|bit| vertex & bit != 0)),
                high,
                low,
            )
        };
        let sides = [
            [0, 2, 3, 1],
            [4, 5, 7, 6],
            [0, 1, 5, 4],
            [2, 6, 7, 3],
            [0, 4, 6, 2],
            [1, 3, 7, 5],
        ];
        Self {
            positions: (0..8).map(corner).collect(),
            triangles: sides
                .into_iter()
                .flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]])
                .collect(),
        }
    }

    /// A solid of revolution about Z, with a fan at each end. Each row of the profile is a radius and a height.
    pub fn turned(sides: u32, profile: &[(f64, f64)]) -> Self {
        let rings = profile.len() as u32;
        let around = |&(radius, z): &(f64, f64)| {
            (0..sides).map(move |side| {
                (facepaint::glam::DVec2::from_angle(std::f64::consts::TAU * f64::from(side) / f64::from(sides))
                    * radius)
                    .extend(z)
            })
        };
        let ends = [profile[0].1, profile[profile.len() - 1].1].map(|z| z * DVec3::Z);
        let at = |ring: u32, side: u32| ring * sides + side % sides;
        let mut triangles: Vec<[u32; 3]> = (0..sides)
            .map(|side| [rings * sides, at(0, side + 1), at(0, side)])
            .collect();
        for (ring, side) in (0..rings - 1).flat_map(|ring| (0..sides).map(move |side| (ring, side))) {
            triangles.extend([
                [at(ring, side), at(ring, side + 1), at(ring + 1, side + 1)],
                [at(ring, side), at(ring + 1, side + 1), at(ring + 1, side)],
            ]);
        }
        triangles.extend((0..sides).map(|side| [rings * sides + 1, at(rings - 1, side), at(rings - 1, side + 1)]));
        Self {
            positions: profile.iter().flat_map(around).chain(ends).collect(),
            triangles,
        }
    }

    pub fn soup(rng: &mut Rng, count: u32, size: f64) -> Self {
        let corners = |_| {
            let center = in_cube(rng);
            [(); 3].map(|()| center + in_cube(rng) * size)
        };
        Self {
            positions: (0..count).flat_map(corners).collect(),
            triangles: (0..count).map(|t| [3 * t, 3 * t + 1, 3 * t + 2]).collect(),
        }
    }

    pub fn with(mut self, other: Self) -> Self {
        let first = self.positions.len() as u32;
        self.positions.extend(other.positions);
        self.triangles.extend(
            other
                .triangles
                .into_iter()
                .map(|triangle| triangle.map(|vertex| first + vertex)),
        );
        self
    }

    pub fn moved(self, to: impl Fn(DVec3) -> DVec3) -> Self {
        Self {
            positions: self.positions.into_iter().map(to).collect(),
            ..self
        }
    }

    pub fn mesh(self) -> Mesh {
        Mesh::new(self.positions, self.triangles).unwrap()
    }

    pub fn obj(&self) -> String {
        let vertices = self.positions.iter().map(|p| format!("v {} {} {}\n", p.x, p.y, p.z));
        vertices
            .chain(
                self.triangles
                    .iter()
                    .map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1)),
            )
            .collect()
    }
}

/// A seeded view of something about the size of the unit ball: either projection, sometimes cut or mirrored.
pub fn random_view(seed: u64) -> ViewOptions {
    let mut rng = Rng::with_seed(seed);
    options(|view| {
        view.eye = Some(in_cube(&mut rng).normalize() * 4.0);
        view.target = Some(in_cube(&mut rng) * 0.3);
        view.ortho_height = (seed % 2 == 1).then(|| between(&mut rng, 1.5, 4.0));
        view.near = seed.is_multiple_of(3).then(|| between(&mut rng, 3.2, 4.0));
        view.viewport = (seed % 5 == 4).then(|| "30,10,150,170".parse().unwrap());
        view.section = (seed % 7 == 5).then(|| "x,0.2".parse().unwrap());
        view.sides = [
            facepaint::space::Sides::Both,
            facepaint::space::Sides::Front,
            facepaint::space::Sides::Back,
        ][seed as usize / 4 % 3];
        let mirror = if seed % 4 >= 2 { "reflect 1,2,0.5;" } else { "" };
        view.transform = format!("{mirror} scale 1,1.2,0.8; rotate-y {}", rng.u32(..360))
            .parse()
            .unwrap();
    })
}

/// Runs a script, and returns its notes, one on each line.
#[track_caller]
pub fn notes_of(editor: &mut Editor, script: &str) -> String {
    let notes = |command| editor.apply(command).unwrap().notes;
    parse_script(script)
        .unwrap()
        .into_iter()
        .flat_map(notes)
        .collect::<Vec<_>>()
        .join("\n")
}

/// Like [`notes_of`], where `./` stands for the folder.
#[track_caller]
pub fn notes_in(folder: &Path, editor: &mut Editor, script: &str) -> String {
    notes_of(editor, &script.replace("./", &format!("{}/", folder.display())))
}
