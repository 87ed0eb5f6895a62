//! Every format, with what Facepaint reads, writes and keeps of it. Only here is an extension's text looked at.

use std::path::Path;

use super::syntax::gzip;
use crate::mesh::Mesh;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Format {
    Obj,
    Stl,
    Ply,
    Off,
    Gltf,
    Glb,
    ThreeMf,
    Vtp,
    Vtk,
    Las,
    Laz,
    Pcd,
    Xyz,
    Pts,
    Asc,
    Kitti,
    Npz,
    Npy,
    Csv,
    Txt,
    Seg,
    Labels,
    KittiLabel,
    Json,
    Png,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// It can be opened.
    Model,
    /// Labels beside the triangles that they belong to. It can be imported.
    Arrays,
    /// One label after another, and nothing of the mesh. It can be imported.
    LabelList,
    Picture,
}

/// Something of a model that not every export has a place for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Feature {
    /// At least one for each triangle.
    Colors,
    /// Those of a model without paint or textures.
    PlainVertexColors,
    /// Textures, texture coordinates, normals, vertex colours and the names of materials.
    Looks,
    ObjectNames,
    /// The triangles of helper volumes and hidden nodes.
    Helpers,
    Lines,
    Points,
    PointLabels,
    Unit,
    /// Paint that is finer than a triangle.
    Pieces,
}

/// One row of the table.
pub(crate) struct Spec {
    pub extension: &'static str,
    pub name: &'static str,
    pub kind: Kind,
    /// `None` for a format that is only read.
    pub export: Option<Export>,
    /// `keep` can change the labels in a copy of such a file.
    pub has_keep: bool,
    /// Files of this extension hold many other things than a cloud, so a folder's other models come first.
    pub is_seldom_a_model: bool,
    /// Slicers open it, so it has +Z up and holds only faces.
    pub is_for_printing: bool,
    /// Such a file is usually much smaller than its model.
    pub is_compressed: bool,
}

pub(crate) struct Export {
    /// In the export dialog's list.
    pub title: &'static str,
    /// What the file will hold, in words.
    pub holds: &'static str,
    pub features: &'static [Feature],
}

impl Spec {
    const fn new(extension: &'static str, name: &'static str, kind: Kind) -> Self {
        Self {
            extension,
            name,
            kind,
            export: None,
            has_keep: false,
            is_seldom_a_model: false,
            is_for_printing: false,
            is_compressed: false,
        }
    }

    const fn written(self, title: &'static str, holds: &'static str, features: &'static [Feature]) -> Self {
        Self {
            export: Some(Export { title, holds, features }),
            ..self
        }
    }

    const fn with_keep(self) -> Self {
        Self { has_keep: true, ..self }
    }

    const fn seldom_a_model(self) -> Self {
        Self {
            is_seldom_a_model: true,
            ..self
        }
    }

    const fn for_printing(self) -> Self {
        Self {
            is_for_printing: true,
            ..self
        }
    }

    const fn compressed(self) -> Self {
        Self {
            is_compressed: true,
            ..self
        }
    }
}

impl Format {
    /// In the order in which they are listed to the user.
    pub const ALL: [Self; 25] = [
        Self::Obj,
        Self::Stl,
        Self::Ply,
        Self::Off,
        Self::Gltf,
        Self::Glb,
        Self::ThreeMf,
        Self::Vtp,
        Self::Vtk,
        Self::Las,
        Self::Laz,
        Self::Pcd,
        Self::Xyz,
        Self::Pts,
        Self::Asc,
        Self::Kitti,
        Self::Npz,
        Self::Npy,
        Self::Csv,
        Self::Txt,
        Self::Seg,
        Self::Labels,
        Self::KittiLabel,
        Self::Json,
        Self::Png,
    ];

    pub const fn spec(self) -> Spec {
        use Feature::{
            Colors, Helpers, Lines, Looks, ObjectNames, Pieces, PlainVertexColors, PointLabels, Points, Unit,
        };
        const LABELLED_MESH: &str = "the mesh, with a label and a colour on each triangle";
        const NUMBERS: &str = "the labels' numbers";
        match self {
            Self::Obj => Spec::new("obj", "OBJ", Kind::Model).with_keep().written(
                "OBJ mesh",
                "the mesh, with a material for each label in an MTL file beside it",
                &[Colors, PlainVertexColors, ObjectNames, Lines, Points],
            ),
            Self::Stl => Spec::new("stl", "STL", Kind::Model).with_keep().for_printing().written(
                "STL, for a solver",
                "the mesh, with a named solid for each label",
                &[],
            ),
            Self::Ply => Spec::new("ply", "PLY", Kind::Model).with_keep().written(
                "PLY mesh",
                LABELLED_MESH,
                &[Colors, PlainVertexColors, Helpers, Lines, PointLabels],
            ),
            Self::Off => Spec::new("off", "OFF", Kind::Model),
            Self::Gltf => Spec::new("gltf", "glTF", Kind::Model),
            Self::Glb => Spec::new("glb", "GLB", Kind::Model).written(
                "GLB mesh",
                "the mesh and its textures, with a material for each label",
                &[Colors, Looks, Lines, Points, Unit],
            ),
            Self::ThreeMf => Spec::new("3mf", "3MF", Kind::Model)
                .with_keep()
                .for_printing()
                .compressed()
                .written(
                    "3MF, for a colour print",
                    "the mesh, with a colour and a filament slot for each label",
                    &[Colors, ObjectNames, Unit, Pieces],
                ),
            Self::Vtp => Spec::new("vtp", "VTP", Kind::Model).with_keep().compressed().written(
                "VTP mesh",
                LABELLED_MESH,
                &[Colors, PlainVertexColors, Helpers, Lines, Points, PointLabels],
            ),
            Self::Vtk => Spec::new("vtk", "VTK", Kind::Model),
            Self::Las => Spec::new("las", "LAS", Kind::Model).with_keep(),
            Self::Laz => Spec::new("laz", "LAZ", Kind::Model).with_keep().compressed(),
            Self::Pcd => Spec::new("pcd", "PCD", Kind::Model).with_keep(),
            Self::Xyz => Spec::new("xyz", "XYZ", Kind::Model).with_keep(),
            Self::Pts => Spec::new("pts", "PTS", Kind::Model).with_keep(),
            Self::Asc => Spec::new("asc", "ASC", Kind::Model).with_keep(),
            Self::Kitti => Spec::new("bin", "KITTI", Kind::Model).with_keep().seldom_a_model(),
            Self::Npz => Spec::new("npz", "NPZ", Kind::Arrays).written(
                "NPZ, for training",
                "arrays of the vertices, triangles and labels",
                &[],
            ),
            Self::Npy => Spec::new("npy", "NPY", Kind::LabelList).written("NPY labels", NUMBERS, &[]),
            Self::Csv => Spec::new("csv", "CSV", Kind::LabelList)
                .with_keep()
                .seldom_a_model()
                .written("CSV labels", "a table of the labels and their names", &[]),
            Self::Txt => Spec::new("txt", "text", Kind::LabelList)
                .with_keep()
                .seldom_a_model()
                .written("Text labels", NUMBERS, &[]),
            Self::Seg => Spec::new("seg", "SEG", Kind::LabelList).written("SEG labels", NUMBERS, &[]),
            Self::Labels => Spec::new("labels", "labels", Kind::LabelList),
            Self::KittiLabel => Spec::new("label", "SemanticKITTI", Kind::LabelList).written(
                "SemanticKITTI labels",
                "the labels' numbers, with those of the instances",
                &[],
            ),
            Self::Json => Spec::new("json", "JSON", Kind::LabelList).written(
                "JSON labels",
                "the labels' numbers and their names",
                &[],
            ),
            Self::Png => {
                Spec::new("png", "PNG", Kind::Picture).written("PNG picture", "a picture of the view", &[Pieces])
            }
        }
    }

    /// By its extension, in any letter case, and before any `.gz`.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::with_extension(&extension_of(path))
    }

    /// Like [`Format::of_path`], for the formats that can be written, if only as a copy.
    pub fn to_export_to(path: &Path) -> Option<Self> {
        Self::of_path(path).filter(|format| format.is_written() || format.has_keep())
    }

    /// `None` for a mesh that a program has built.
    pub fn of_mesh(mesh: &Mesh) -> Option<Self> {
        Self::with_extension(mesh.format())
    }

    /// That of the model's own file, if it has one whose labels can be changed in a copy.
    pub fn to_keep(mesh: &Mesh) -> Option<Self> {
        if mesh.file.sources.is_empty() {
            return None;
        }
        Self::of_mesh(mesh).filter(|format| format.has_keep())
    }

    fn with_extension(extension: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.extension() == extension)
    }

    pub const fn extension(self) -> &'static str {
        self.spec().extension
    }

    pub fn kind(self) -> Kind {
        self.spec().kind
    }

    pub const fn is_model(self) -> bool {
        matches!(self.spec().kind, Kind::Model)
    }

    /// Whatever its files mostly are, one of them may be a model.
    pub fn may_be_a_model(self) -> bool {
        self.is_model() || self.spec().is_seldom_a_model
    }

    pub fn is_surely_a_model(self) -> bool {
        self.is_model() && !self.spec().is_seldom_a_model
    }

    pub fn may_be_a_text_cloud(self) -> bool {
        matches!(self, Self::Xyz | Self::Pts | Self::Asc | Self::Csv | Self::Txt)
    }

    pub fn holds_mesh(self) -> bool {
        matches!(self.kind(), Kind::Model | Kind::Arrays)
    }

    pub fn is_label_list(self) -> bool {
        self.kind() == Kind::LabelList
    }

    /// Whether `import` reads it.
    pub fn is_label_file(self) -> bool {
        matches!(self.kind(), Kind::Arrays | Kind::LabelList)
    }

    pub fn is_written(self) -> bool {
        self.spec().export.is_some()
    }

    pub fn has_keep(self) -> bool {
        self.spec().has_keep
    }

    /// Whether an export to this format has a place for that.
    pub fn holds(self, feature: Feature) -> bool {
        self.spec()
            .export
            .is_some_and(|export| export.features.contains(&feature))
    }

    pub fn all_that(is_wanted: impl Fn(Self) -> bool) -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(move |&format| is_wanted(format))
    }

    /// Such as `OBJ, STL or PLY`, where `conjunction` is `or`.
    pub fn names_of(is_wanted: impl Fn(Self) -> bool, conjunction: &str) -> String {
        listed(
            Self::all_that(is_wanted)
                .map(|format| format.spec().name.to_owned())
                .collect(),
            conjunction,
        )
    }

    /// Such as `.obj, .stl or .ply`.
    pub fn extensions_of(is_wanted: impl Fn(Self) -> bool, conjunction: &str) -> String {
        listed(
            Self::all_that(is_wanted)
                .map(|format| format!(".{}", format.extension()))
                .collect(),
            conjunction,
        )
    }
}

/// The name of a folder's own class file.
pub(crate) const CLASS_FILE: &str = "facepaint-classes.csv";

/// The extensions of the formats that [`load`](super::load) reads.
pub const MODEL_EXTENSIONS: &[&str] = {
    const fn count_of_models() -> usize {
        let mut count = 0;
        while Format::ALL[count].is_model() {
            count += 1;
        }
        count
    }
    // The models come first in the table, and a constant cannot use an iterator.
    const EXTENSIONS: [&str; count_of_models()] = {
        let mut extensions = [""; count_of_models()];
        let mut place = 0;
        while place < extensions.len() {
            extensions[place] = Format::ALL[place].extension();
            place += 1;
        }
        extensions
    };
    &EXTENSIONS
};

/// In lower case, without any `.gz` after it, and empty if there is none.
pub(crate) fn extension_of(path: &Path) -> String {
    gzip::unpacked_name(path)
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Such as `a, b and c`.
pub(crate) fn listed(mut items: Vec<String>, conjunction: &str) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() {
        last
    } else {
        format!("{} {conjunction} {last}", items.join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_format_is_listed_once_and_found_by_its_extension() {
        for (place, format) in Format::ALL.into_iter().enumerate() {
            assert_eq!(format as usize, place);
            let name = format!("a.b.{}.GZ", format.extension().to_uppercase());
            assert_eq!(Format::of_path(Path::new(&name)), Some(format));
            assert_eq!(MODEL_EXTENSIONS.contains(&format.extension()), format.is_model());
        }
        assert_eq!(
            Format::names_of(|format| format.spec().is_compressed, "or"),
            "3MF, VTP or LAZ"
        );
    }

    #[test]
    fn the_manual_names_every_format() {
        let manual = [
            include_str!("../../docs/formats.md"),
            include_str!("../../docs/labels.md"),
            include_str!("../../docs/clouds.md"),
        ]
        .concat()
        .to_lowercase();
        for format in Format::ALL {
            assert!(manual.contains(format.extension()), "{format:?}");
        }
    }
}
