//! 3MF with a colour on every triangle, and a filament slot for slicers on every painted one.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, BufWriter, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::paint_code::{self, Family};
use crate::formats::Parsed;
use crate::formats::atomic::Sink;
use crate::formats::painted::Painted;
use crate::mesh::{Color, Label, TriangleId};

const SLOTS: usize = 16;
const CONTENT_TYPES: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
"#;
const RELATIONSHIPS: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="rel0" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
"#;
const NAMESPACES: &str = r#"xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02" xmlns:slic3rpe="http://schemas.slic3r.org/3mf/2017/06" xmlns:facepaint="urn:facepaint:labels:1""#;

/// Everything that can fail before a byte is written.
pub struct Plan<'a> {
    model: &'a Painted<'a>,
    used: Vec<Label>,
    slots: BTreeMap<Label, usize>,
    for_slicer: bool,
    /// The model's vertex behind each written one.
    vertices: Vec<u32>,
    triangles: Vec<(TriangleId, [u32; 3])>,
}

impl<'a> Plan<'a> {
    pub fn new(model: &'a Painted, used: &[Label], for_slicer: bool, notes: &mut Vec<String>) -> Parsed<Self> {
        let (mesh, used) = (model.mesh, used.strip_prefix(&[Label::NONE]).unwrap_or(used).to_vec());
        let slots = if used.iter().all(|label| usize::from(label.0) <= SLOTS) {
            used.iter().map(|&label| (label, label.0.into())).collect()
        } else if used.len() <= SLOTS {
            let pairs: Vec<String> =
                used.iter().zip(1..).map(|(label, slot)| format!("label {label} is slot {slot}")).collect();
            notes.push(format!("slicers have {SLOTS} filament slots, so {}", pairs.join(", ")));
            used.iter().copied().zip(1..).collect()
        } else if for_slicer {
            return Err(format!(
                "{} labels are in use, and a slicer has {SLOTS} filament slots; merge or erase some",
                used.len()
            ));
        } else {
            notes.push(format!(
                "{} labels are more than a slicer's {SLOTS} slots, so only colours are written",
                used.len()
            ));
            BTreeMap::new()
        };

        // 3MF is closed by its indices, and STL and glTF split vertices that a printer needs joined.
        let joins = matches!(mesh.format(), "stl" | "gltf" | "glb");
        let same_as = if joins { mesh.welded() } else { (0..mesh.vertex_count() as u32).collect() };
        let (mut vertices, mut written_as) = (Vec::new(), vec![0; same_as.len()]);
        for (vertex, &first) in (0..).zip(&same_as) {
            written_as[vertex as usize] =
                if first == vertex { vertices.len() as u32 } else { written_as[first as usize] };
            vertices.extend((first == vertex).then_some(vertex));
        }
        let triangles = mesh.triangle_ids().map(|t| (t, mesh.vertices(t).map(|vertex| written_as[vertex as usize])));
        let triangles: Vec<_> =
            triangles.filter(|&(t, [a, b, c])| a != b && b != c && c != a && model.is_finite(t)).collect();
        match mesh.triangle_count() - triangles.len() {
            0 => {}
            _ if triangles.is_empty() => return Err("every triangle is degenerate, which 3MF forbids".into()),
            lost => notes.push(format!("{lost} triangles with a repeated or NaN corner are left out, as 3MF requires")),
        }
        Ok(Self { model, used, slots, for_slicer, vertices, triangles })
    }

    pub fn write(&self, out: &mut dyn Sink) -> io::Result<()> {
        let mut archive = ZipWriter::new(out);
        // Old readers lack ZIP64, so it is used only where the text could pass 4 GB.
        let is_large = 120 * (self.vertices.len() + self.triangles.len()) as u64 > u32::MAX.into();
        let options = SimpleFileOptions::default().compression_level(Some(3));
        for (name, content) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS)] {
            archive.start_file(name, options)?;
            archive.write_all(content.as_bytes())?;
        }
        archive.start_file("3D/3dmodel.model", options.large_file(is_large))?;
        let mut buffered = BufWriter::with_capacity(1 << 16, &mut archive);
        self.write_model(&mut buffered).and_then(|()| buffered.flush())?;
        drop(buffered);
        Ok(archive.finish().map(drop)?)
    }

    fn write_model(&self, out: &mut impl Write) -> io::Result<()> {
        let mesh = self.model.mesh;
        let unit = mesh.unit().unwrap_or("millimeter");
        writeln!(
            out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<model unit=\"{unit}\" xml:lang=\"en-US\" {NAMESPACES}>"
        )?;
        writeln!(out, "<metadata name=\"Application\">Facepaint</metadata>")?;
        for &label in &self.used {
            // XML cannot hold most control characters at all, escaped or not.
            let is_forbidden =
                |letter: char| letter < ' ' && !"\t\n\r".contains(letter) || matches!(letter, '\u{fffe}' | '\u{ffff}');
            let name = self.model.palette.info(label).name.replace(is_forbidden, "\u{fffd}");
            writeln!(out, "<metadata name=\"facepaint:label{label}\">{}</metadata>", quick_xml::escape::escape(name))?;
        }
        writeln!(out, "<resources>\n<m:colorgroup id=\"1\">")?;
        let (mut places, mut color_of) = (HashMap::<Color, usize>::new(), Vec::with_capacity(self.triangles.len()));
        for &(triangle, _) in &self.triangles {
            let (color, next) = (self.model.color(triangle), places.len());
            color_of.push(*places.entry(color).or_insert(next));
            if places.len() > next {
                writeln!(out, "<m:color color=\"{}\"/>", color.to_string().to_uppercase())?;
            }
        }
        writeln!(out, "</m:colorgroup>\n<object id=\"2\" type=\"model\" pid=\"1\" pindex=\"0\">\n<mesh>\n<vertices>")?;
        for &vertex in &self.vertices {
            let [x, y, z] =
                Some(mesh.position(vertex)).filter(|p| p.is_finite()).unwrap_or(mesh.bounds().center()).to_array();
            writeln!(out, "<vertex x=\"{x}\" y=\"{y}\" z=\"{z}\"/>")?;
        }
        writeln!(out, "</vertices>\n<triangles>")?;
        for (&(triangle, [a, b, c]), color) in self.triangles.iter().zip(color_of) {
            write!(out, "<triangle v1=\"{a}\" v2=\"{b}\" v3=\"{c}\" pid=\"1\" p1=\"{color}\"")?;
            if let Some(code) =
                self.slots.get(&self.model.label(triangle)).map(|&slot| paint_code::encode(slot as u16, Family::Prusa))
            {
                write!(out, " slic3rpe:mmu_segmentation=\"{code}\"")?;
                if self.for_slicer {
                    write!(out, " paint_color=\"{code}\"")?;
                }
            }
            writeln!(out, "/>")?;
        }
        writeln!(
            out,
            "</triangles>\n</mesh>\n</object>\n</resources>\n<build>\n<item objectid=\"2\"/>\n</build>\n</model>"
        )
    }
}
