//! A mesh with its labels, as the writers read it.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use glam::DVec3;

use super::placement::Placement;
use crate::labels::{Color, Domain, Label, Labelling, Palette, Rgba, TriangleId};
use crate::mesh::{Attribute, Mesh};

pub struct Painted<'a> {
    pub mesh: &'a Mesh,
    pub labelling: &'a Labelling,
    pub labels: &'a [Label],
    pub palette: &'a Palette,
    /// The value of each triangle's label.
    pub values: Vec<i64>,
    pub placement: Placement,
    /// For the formats that hold several.
    pub further_layers: Vec<Painted<'a>>,
    is_helper: Vec<bool>,
}

impl<'a> Painted<'a> {
    pub fn new(mesh: &'a Mesh, labelling: &'a Labelling, placement: Placement) -> Self {
        let labels = labelling.labels();
        let palette = labelling.palette();
        let last_label = labels.iter().max().map_or(0, |label| label.0);
        let value_of: Vec<i64> = (0..=last_label).map(|label| palette.value(Label(label))).collect();
        let values = labels.iter().map(|label| value_of[usize::from(label.0)]).collect();
        Self {
            mesh,
            labelling,
            labels,
            palette,
            values,
            placement,
            further_layers: Vec::new(),
            is_helper: mesh.objects.helper_mask(),
        }
    }

    pub fn with_layers(self, further: &'a [Labelling]) -> Self {
        Self {
            further_layers: further
                .iter()
                .map(|labelling| Self::new(self.mesh, labelling, self.placement))
                .collect(),
            ..self
        }
    }

    /// `None` for the first layer.
    pub fn layer_name(&self) -> Option<&'a str> {
        self.labelling.origin.layer.as_deref()
    }

    /// With their names.
    pub fn named_layers(&self) -> impl Iterator<Item = (&str, &Self)> {
        self.further_layers
            .iter()
            .filter_map(|layer| Some((layer.layer_name()?, layer)))
    }

    pub fn position(&self, vertex: u32) -> DVec3 {
        self.placement.point(self.mesh.position(vertex))
    }

    pub fn is_helper(&self, triangle: TriangleId) -> bool {
        self.is_helper.get(triangle.index()) == Some(&true)
    }

    /// All but those of helpers.
    pub fn printed_triangles(&self) -> impl Iterator<Item = TriangleId> {
        self.mesh
            .geometry
            .element_ids()
            .filter(|&triangle| !self.is_helper(triangle))
    }

    pub fn has_paint(&self) -> bool {
        self.labels.iter().any(|&label| label != Label::NONE) || !self.labelling.split.is_empty()
    }

    /// Whether it is a cloud that has labels to write.
    pub fn has_labelled_points(&self) -> bool {
        self.mesh.is_cloud() && (self.has_paint() || !self.further_layers.is_empty())
    }

    /// The names of the labels in use, each as a word that no other has. A solver would merge patches of one name.
    pub fn label_words(&self, to_word: impl Fn(&str) -> String) -> HashMap<Label, String> {
        let mut taken = HashSet::new();
        let mut words = HashMap::new();
        for label in self.labelling.used() {
            let mut word = to_word(&self.palette.info(label).name);
            while word.is_empty() || !taken.insert(word.clone()) {
                word = format!("{word}_{}", self.palette.value(label));
            }
            words.insert(label, word);
        }
        words
    }

    pub fn unlabelled(&self) -> i64 {
        self.palette.value(Label::NONE)
    }

    /// One value for each element of a domain, by area.
    pub fn values_per(&self, domain: Domain) -> Cow<'_, [i64]> {
        let mesh = self.mesh;
        match domain {
            _ if mesh.is_cloud() => Cow::Borrowed(&self.values),
            Domain::Triangle => Cow::Borrowed(&self.values),
            Domain::Face => {
                let value = |face| {
                    mesh.geometry
                        .dominant(mesh.triangles_of(face), &self.values)
                        .unwrap_or(self.unlabelled())
                };
                (0..mesh.face_count() as u32).map(value).collect()
            }
            Domain::Vertex => mesh
                .geometry
                .per_vertex(
                    &self.values,
                    mesh.properties.vertex_values_behind(self.labelling),
                    self.unlabelled(),
                )
                .into(),
        }
    }

    /// The label that covers most of each face, unless it has no triangles. Notes the labels that this loses.
    pub fn face_labels(&self, notes: &mut Vec<String>) -> Vec<Option<Label>> {
        let values = self.values_per(Domain::Face);
        notes.extend(self.note_on_rounding(Domain::Face, &values));
        let label = |(face, value): (u32, &i64)| {
            let triangle = self
                .mesh
                .triangles_of(face)
                .find(|&triangle| self.values[triangle as usize] == *value)?;
            Some(self.labels[triangle as usize])
        };
        (0..).zip(values.iter()).map(label).collect()
    }

    /// Says so if these values would not give every triangle its label back.
    pub fn note_on_rounding(&self, domain: Domain, values: &[i64]) -> Option<String> {
        let read_back = self.mesh.geometry.per_element(domain, values);
        let count = read_back
            .iter()
            .zip(&self.values)
            .filter(|(read, own)| read != own)
            .count();
        (count > 0).then(|| {
            format!("the file has one label for each {domain}, so {count} triangles will read back with another label")
        })
    }

    pub fn label(&self, triangle: TriangleId) -> Label {
        self.labels[triangle.index()]
    }

    /// The label's colour, or the file's own at the triangle's centre.
    pub fn color(&self, triangle: TriangleId) -> Color {
        let label = self.label(triangle);
        match self.palette.get(label) {
            Some(info) if label != Label::NONE || info.color != Color::PLAIN => info.color,
            _ if self.mesh.is_cloud() => Color::from_rgba(self.mesh.materials.point_color(triangle.index())),
            _ => self.mesh.materials.center_color(triangle),
        }
    }

    pub fn is_finite(&self, triangle: TriangleId) -> bool {
        self.mesh.corners(triangle).iter().all(|corner| corner.is_finite())
    }

    pub fn fits_single_precision(&self) -> bool {
        let positions = (0..self.mesh.vertex_count() as u32).map(|vertex| self.position(vertex));
        positions
            .into_iter()
            .all(|point| point.is_nan() || point.as_vec3().as_dvec3() == point)
    }

    /// Vertex colours are written only without paint: viewers show them instead of the faces' colours.
    pub fn plain_vertex_colors(&self) -> Option<&Attribute<Rgba>> {
        let colors = self.mesh.materials.plain_vertex_colors()?;
        if self.has_paint() { None } else { Some(colors) }
    }
}

/// A name as one word of a line-based format. OpenFOAM also forbids quotes, slashes, semicolons and braces.
pub fn single_word(name: &str) -> String {
    let is_unsafe = |letter: char| letter.is_whitespace() || letter.is_control() || "\"'/\\;{}#".contains(letter);
    name.replace(is_unsafe, "_")
}

/// A word for a group or a solid. OpenFOAM reads one that begins with a digit or a sign as a number, and stops.
pub fn solver_word(name: &str) -> String {
    let word = single_word(name);
    if begins_like_a_number(word.as_bytes()) {
        format!("_{word}")
    } else {
        word
    }
}

pub fn begins_like_a_number(name: &[u8]) -> bool {
    name.first()
        .is_some_and(|&first| first.is_ascii_digit() || first.is_ascii_punctuation() && first != b'_')
}

pub fn fit_32_bits(values: &[i64]) -> bool {
    values.iter().all(|&value| i32::try_from(value).is_ok())
}
