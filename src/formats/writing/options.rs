//! The choices of an export, and which of them go with which format.

use std::path::Path;

use glam::DVec3;

use super::placement::{Height, Placement, Scale};
use crate::error::{Parsed, require};
use crate::formats::table::{Format, Kind};
use crate::labels::Domain;
use crate::mesh::Mesh;
use crate::{Error, Result};

/// Choices for [`export`](crate::formats::export).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExportOptions {
    /// Also write the paint as OrcaSlicer and Bambu Studio read it, which strict 3MF readers refuse.
    pub slicer: bool,
    /// Allow replacing the model's own file, or one that it refers to.
    pub overwrite: bool,
    /// What a label file has one label for. A PLY can have one for each vertex.
    pub per: Domain,
    /// Turn the view's up axis to the format's: +Z for STL and 3MF, and otherwise +Y.
    pub upright: bool,
    /// Do that, and scale the model to this length along it.
    pub height: Option<Height>,
    /// Copy the model's own file, and change only its labels.
    pub keep: bool,
    /// Cut paint that is finer than a triangle into the mesh. A 3MF holds such paint without that.
    pub split: bool,
    /// Begin a CSV file with a byte-order mark, without which Excel garbles names that are not ASCII.
    pub excel: bool,
    /// Join equal corners into shared vertices.
    pub(crate) join: bool,
    /// Write a mesh for each label.
    pub(crate) each: bool,
    /// Multiply the coordinates.
    pub(crate) scale: Option<Scale>,
}

impl ExportOptions {
    /// Returns the path's format, if it can be written with these options.
    pub(crate) fn check(&self, path: &Path) -> Result<Format> {
        let format = Format::to_export_to(path).ok_or_else(|| no_such_format(path))?;
        let name = path.display();
        require!(
            format.is_written() || self.keep,
            "{name} can only be written as a copy of a cloud of that format, with 'keep'; otherwise use .ply"
        );

        if format.kind() == Kind::Picture {
            let plain = Self {
                overwrite: self.overwrite,
                ..Self::default()
            };
            require!(*self == plain, "{name} is a picture, to which only 'overwrite' applies");
        }
        require!(
            !self.slicer || format == Format::ThreeMf,
            "'slicer' applies to .3mf files only, not to {name}"
        );
        require!(
            !self.excel || format == Format::Csv,
            "'excel' applies to .csv files only, not to {name}"
        );
        if format == Format::Ply && self.per == Domain::Vertex {
            require!(
                !self.keep,
                "'keep' writes the labels where they came from, so 'per-vertex' does not go with it"
            );
        } else if self.per != Domain::Triangle {
            let lists = Format::extensions_of(|format| format.is_label_list() && format.is_written(), "and");
            require!(
                format.is_label_list(),
                "'per-{}' applies to {lists} files only, not to {name}",
                self.per
            );
        }
        if self.scale.is_some() {
            require!(
                self.height.is_none(),
                "'scale' and 'height' both set the size; use one of them"
            );
            require!(!self.keep, "'keep' changes only labels, so 'scale' does not go with it");
            require!(
                !format.is_label_list(),
                "'scale' applies to meshes, and {name} holds only labels"
            );
        }
        if self.keep {
            require!(
                !self.turns(),
                "'keep' changes only labels, so 'upright' and 'height' do not go with it"
            );
            require!(
                !self.split,
                "'keep' changes only labels, so 'split' does not go with it"
            );
            require!(!self.join, "'keep' changes only labels, so 'join' does not go with it");
        }
        if format.is_label_list() {
            require!(
                !self.turns(),
                "'upright' and 'height' apply to meshes, and {name} holds only labels"
            );
            require!(!self.split, "'split' applies to meshes, and {name} holds only labels");
        }
        Ok(format)
    }

    /// Likewise, for an export with `only` or `each`.
    pub(crate) fn check_by_label(&self, path: &Path) -> Result<Format> {
        let format = self.check(path)?;
        require!(
            format.holds_mesh(),
            "'only' and 'each' write meshes, and {} is none",
            path.display()
        );
        require!(
            !self.keep,
            "'keep' copies the whole file, so 'only' and 'each' do not go with it"
        );
        Ok(format)
    }

    /// Whether it matters to such an export which corners are one vertex. A 3MF is always joined, and an STL never.
    pub(crate) fn has_vertex_ids(&self, format: Format) -> bool {
        match format.kind() {
            Kind::Model => !self.keep && !format.spec().is_for_printing,
            Kind::Arrays => true,
            Kind::LabelList => self.per == Domain::Vertex,
            Kind::Picture => false,
        }
    }

    /// `up` is the unit vector that `upright` and `height` go by.
    pub(crate) fn placement(&self, mesh: &Mesh, format: Format, up: DVec3) -> Parsed<Placement> {
        Ok(Placement::new(mesh, format, self.turns().then_some(up), self.height)?.scaled(self.scale))
    }

    pub(crate) fn turns(&self) -> bool {
        self.upright || self.height.is_some()
    }
}

pub fn no_such_format(path: &Path) -> Error {
    let extensions = Format::extensions_of(Format::is_written, "or");
    Error::Usage(format!(
        "{} has no extension that can be exported; use {extensions}",
        path.display()
    ))
}
