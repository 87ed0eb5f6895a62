//! 3MF with a colour on every triangle, and a filament slot for slicers on every painted one.

use std::collections::HashMap;
use std::io::{self, BufWriter, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::annotation::{self, Annotation};
use super::assemblies;
use super::labels::{APPLICATION, name_elements, palette_element};
use super::objects::{Object, Objects, Volume};
use super::paint_code::{OUR_NAMESPACE, PRUSA_NAMESPACE};
use super::rewinding::{note_on_turning, rewound};
use super::spelling::Spelling;
use super::vanishing::Vanishing;
use crate::error::Parsed;
use crate::formats::Format;
use crate::formats::syntax::piece_code::Family;
use crate::formats::syntax::xml::escaped;
use crate::formats::writing::painted::Painted;
use crate::io::atomic::Sink;
use crate::labels::{Color, Pieces};
use crate::mesh::Label;

const CONTENT_TYPES: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
<Default Extension="config" ContentType="text/plain"/>
</Types>
"#;
const RELATIONSHIPS: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="rel0" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
"#;
const NAMESPACES: &str = r#"xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02""#;
/// The colour group is resource 1.
const FIRST_OBJECT_ID: usize = 2;

/// Everything that can fail before a byte is written.
pub struct Plan<'a> {
    model: &'a Painted<'a>,
    spelling: Spelling,
    objects: Objects<'a>,
}

impl<'a> Plan<'a> {
    pub fn new(model: &'a Painted, for_slicer: bool, notes: &mut Vec<String>) -> Parsed<Self> {
        let spelling = Spelling::of_our_own(model.labelling, for_slicer, notes)?;
        let mut objects = Objects::of(model);
        objects.list = assemblies::joined(model, objects.list);
        if objects.list.is_empty() {
            return Err("every triangle is degenerate or a helper's, and 3MF needs one that is not".into());
        }
        let lost =
            model.printed_triangles().count() - objects.list.iter().map(|object| object.triangles.len()).sum::<usize>();
        if lost > 0 {
            notes.push(format!(
                "{lost} triangles with a repeated or NaN corner are left out, as 3MF requires"
            ));
        }
        notes.extend(note_on_turning(
            objects.list.iter_mut().map(|object| object.turn_outwards(model)).sum(),
        ));
        let rewound_count = model
            .labelling
            .split
            .keys()
            .filter(|&&triangle| model.mesh.geometry.is_rewound(triangle))
            .count();
        if rewound_count > 0 {
            notes.push(format!(
                "the pieces of {rewound_count} mirrored triangles are cut anew; 'keep' leaves them as they are"
            ));
        }
        Ok(Self {
            model,
            spelling,
            objects,
        })
    }

    /// Bambu Studio answers a colour group with a dialog that repaints whole triangles, and discards the paint codes.
    fn has_colors(&self) -> bool {
        !self.spelling.families.contains(&Family::Bambu)
    }

    pub fn note_on_vanishing(&self) -> Option<String> {
        Vanishing::find(self.model, &self.spelling.slots).map(|vanishing| vanishing.note(self.model))
    }

    pub fn left_out(&self) -> Vec<String> {
        let mesh = self.model.mesh;
        let is_colored =
            |triangle| self.model.label(triangle) == Label::NONE && self.model.color(triangle) != Color::PLAIN;
        let loses_colors =
            !self.has_colors() && !mesh.objects.is_slicer_project() && self.model.printed_triangles().any(is_colored);
        let losses = [
            ("the names of objects that share edges", self.objects.has_lost_names),
            ("the colours of what is unpainted", loses_colors),
        ];
        losses
            .into_iter()
            .filter(|(_, is_lost)| *is_lost)
            .map(|(what, _)| what.to_owned())
            .collect()
    }

    pub fn write(&self, out: &mut dyn Sink) -> io::Result<()> {
        let mut archive = ZipWriter::new(out);
        let mesh = self.model.mesh;
        // Old readers lack ZIP64, so it is used only where the text could pass 4 GB.
        let is_large = 120 * (mesh.vertex_count() + mesh.triangle_count()) as u64 > u32::MAX.into();
        let options = SimpleFileOptions::default().compression_level(Some(3));
        for (name, content) in [
            (
                "[Content_Types].xml",
                annotation::with_content_type(CONTENT_TYPES).as_str(),
            ),
            ("_rels/.rels", RELATIONSHIPS),
        ] {
            archive.start_file(name, options)?;
            archive.write_all(content.as_bytes())?;
        }
        archive.start_file("3D/3dmodel.model", options.large_file(is_large))?;
        let mut buffered = BufWriter::with_capacity(1 << 16, &mut archive);
        self.write_model(&mut buffered)?;
        buffered.flush()?;
        drop(buffered);
        if self.objects.list.iter().any(|object| !object.volumes.is_empty()) {
            archive.start_file("Metadata/Slic3r_PE_model.config", options)?;
            self.write_volumes(&mut archive)?;
        }
        let mut annotation = Annotation::default();
        for (id, object) in (FIRST_OBJECT_ID as u32..).zip(&self.objects.list) {
            annotation.set_paint(
                id,
                (0..object.triangles.len()).map(|place| self.spelling.in_slots(&self.pieces_at(object, place), 0)),
            );
        }
        if !annotation.is_empty() {
            archive.start_file(annotation::PART, options.large_file(is_large))?;
            archive.write_all(&annotation.to_json())?;
        }
        archive.finish()?;
        Ok(())
    }

    fn write_model(&self, out: &mut impl Write) -> io::Result<()> {
        let mesh = self.model.mesh;
        let unit = match mesh.unit() {
            Some(unit) if Format::of_mesh(mesh) == Some(Format::ThreeMf) => unit,
            _ => "millimeter",
        };
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            out,
            r#"<model unit="{unit}" xml:lang="en-US" {NAMESPACES} {PRUSA_NAMESPACE} {OUR_NAMESPACE}>"#
        )?;
        writeln!(out, r#"<metadata name="Application">{APPLICATION}</metadata>"#)?;
        writeln!(
            out,
            "{}{}\n<resources>",
            name_elements(self.model.labelling),
            palette_element(self.model.palette)
        )?;
        let color_of = if self.has_colors() {
            Some(self.write_colors(out)?)
        } else {
            None
        };
        for (id, object) in (FIRST_OBJECT_ID..).zip(&self.objects.list) {
            self.write_object(out, id, object, color_of.as_deref())?;
        }
        writeln!(out, "</resources>\n<build>")?;
        for (id, object) in (FIRST_OBJECT_ID..).zip(&self.objects.list) {
            let printable = if object.is_switched_off {
                r#" printable="0""#
            } else {
                ""
            };
            writeln!(out, r#"<item objectid="{id}"{printable}/>"#)?;
        }
        writeln!(out, "</build>\n</model>")
    }

    /// Returns each triangle's place in the group.
    fn write_colors(&self, out: &mut impl Write) -> io::Result<Vec<u32>> {
        let mut places = HashMap::<Color, u32>::new();
        let mut color_of = vec![0; self.model.mesh.triangle_count()];
        writeln!(out, r#"<m:colorgroup id="1">"#)?;
        for &(triangle, _) in self.objects.list.iter().flat_map(|object| &object.triangles) {
            let color = self.model.color(triangle);
            let next = places.len() as u32;
            color_of[triangle.index()] = *places.entry(color).or_insert(next);
            if places.len() as u32 > next {
                writeln!(out, r#"<m:color color="{}"/>"#, color.to_string().to_uppercase())?;
            }
        }
        writeln!(out, "</m:colorgroup>")?;
        Ok(color_of)
    }

    fn write_object(
        &self,
        out: &mut impl Write,
        id: usize,
        object: &Object,
        color_of: Option<&[u32]>,
    ) -> io::Result<()> {
        let name = name_attribute(object.name);
        let default_color = if color_of.is_some() {
            r#" pid="1" pindex="0""#
        } else {
            ""
        };
        writeln!(
            out,
            "<object id=\"{id}\"{name} type=\"model\"{default_color}>\n<mesh>\n<vertices>"
        )?;
        let filler = self.model.placement.point(self.model.mesh.bounds().center());
        for &vertex in &object.vertices {
            let [x, y, z] = Some(self.model.position(vertex))
                .filter(|point| point.is_finite())
                .unwrap_or(filler)
                .to_array();
            writeln!(out, r#"<vertex x="{x}" y="{y}" z="{z}"/>"#)?;
        }
        writeln!(out, "</vertices>\n<triangles>")?;
        for (place, &(triangle, [a, b, c])) in object.triangles.iter().enumerate() {
            write!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}""#)?;
            if let Some(color_of) = color_of {
                write!(out, r#" pid="1" p1="{}""#, color_of[triangle.index()])?;
            }
            let volume = object
                .volumes
                .get(object.volumes.partition_point(|volume| volume.last < place));
            let paint = self.spelling.attributes(
                &self.pieces_at(object, place),
                volume.and_then(|volume| volume.filament),
            );
            writeln!(out, "{paint}/>")?;
        }
        writeln!(out, "</triangles>\n</mesh>\n</object>")
    }

    /// For the corners in the order in which they are written.
    fn pieces_at(&self, object: &Object, place: usize) -> Pieces {
        let (triangle, _) = object.triangles[place];
        let pieces = self.model.labelling.pieces(triangle);
        let is_turned = object.is_turned.get(place) == Some(&true);
        if self.model.mesh.geometry.is_rewound(triangle) == is_turned {
            pieces
        } else {
            rewound(&pieces)
        }
    }

    /// Each part's name and filament, as PrusaSlicer keeps them.
    fn write_volumes(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<config>")?;
        for (id, object) in (FIRST_OBJECT_ID..)
            .zip(&self.objects.list)
            .filter(|(_, object)| !object.volumes.is_empty())
        {
            writeln!(out, r#"<object id="{id}" instances_count="1">"#)?;
            writeln!(
                out,
                r#"<metadata type="object" key="name" value="{}"/>"#,
                escaped(object.name)
            )?;
            for Volume {
                first,
                last,
                name,
                filament,
            } in &object.volumes
            {
                writeln!(out, r#"<volume firstid="{first}" lastid="{last}">"#)?;
                writeln!(out, r#"<metadata type="volume" key="name" value="{}"/>"#, escaped(name))?;
                if let Some(filament) = filament {
                    writeln!(out, r#"<metadata type="volume" key="extruder" value="{filament}"/>"#)?;
                }
                writeln!(out, "</volume>")?;
            }
            writeln!(out, "</object>")?;
        }
        writeln!(out, "</config>")
    }
}

fn name_attribute(name: &str) -> String {
    if name.is_empty() {
        String::new()
    } else {
        format!(r#" name="{}""#, escaped(name))
    }
}
