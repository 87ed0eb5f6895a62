use std::io::{Cursor, Write};

use facepaint::glam::DVec3;
use facepaint::mesh::TriangleId;

use super::gltf::four_colors_png;
use crate::support::*;

pub const VERTICES: &str =
    r#"<vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/></vertices>"#;

/// A ZIP64 archive whose root part is found only by its relationship.
pub fn package(resources: &str, items: &str) -> Vec<u8> {
    let model = format!(r#"<model unit="inch"><resources>{resources}</resources><build>{items}</build></model>"#);
    let relationships = r#"<Relationships><Relationship Target="/Some%20Where/root.xml" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>"#;
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [
        ("_rels/.rels", relationships.as_bytes()),
        ("some where/ROOT.xml", model.as_bytes()),
        ("t.png", &four_colors_png()),
    ] {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default().large_file(true))
            .unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn triangle_object(attributes: &str) -> String {
    format!(
        r#"<object id="1" {attributes}><mesh>{VERTICES}<triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object>"#
    )
}

#[test]
fn components_nest_mirror_and_keep_the_unit() {
    let assembly = r#"<object id="2"><components><component objectid="1" transform="1 0 0 0 1 0 0 0 -1 3 0 0"/></components></object>"#;
    let mesh = parse(
        "a.3mf",
        package(
            &(triangle_object(r#"name="a &amp; b""#) + assembly),
            r#"<item objectid="2" transform="2 0 0 0 2 0 0 0 2 0 0 1"/>"#,
        ),
    );
    assert_eq!(
        (mesh.bounds().min, mesh.bounds().max),
        (DVec3::new(6.0, 0.0, 1.0), DVec3::new(8.0, 2.0, 1.0))
    );
    assert_eq!(
        (mesh.unit(), mesh.object_of(TriangleId(0)), mesh.normal(TriangleId(0))),
        (Some("inch"), Some("a & b"), Some(DVec3::NEG_Z))
    );
}

#[test]
fn every_kind_of_property_gives_its_colour() {
    let groups = r##"<basematerials id="5"><base displaycolor="#FF0000FF"/><base displaycolor="#0000FF"/></basematerials>
        <x:colorgroup id="6"><x:color color="#000000"/><x:color color="#123456"/></x:colorgroup>
        <x:texture2d id="7" path="/t.png" filter="nearest"/><x:texture2dgroup id="8" texid="7"><x:tex2coord u="0.75" v="0.75"/><x:tex2coord u="0.25" v="0.25"/></x:texture2dgroup>
        <x:compositematerials id="9" matid="5" matindices="0 1"><x:composite values="0.6 0.4"/></x:compositematerials>
        <x:multiproperties id="10" pids="6 8"><x:multi pindices="0 1"/></x:multiproperties>"##;
    for (group, index, color) in [
        (5, 1, "#0000ff"),
        (6, 1, "#123456"),
        (8, 0, "#00ff00"),
        (9, 0, "#990066"),
        (10, 0, "#000040"),
        (6, 9, "#c4c7cc"),
    ] {
        let mesh = parse(
            "a.3mf",
            package(
                &(groups.to_owned() + &triangle_object(&format!(r#"pid="{group}" pindex="{index}""#))),
                r#"<item objectid="1"/>"#,
            ),
        );
        assert_eq!(
            (
                mesh.color_at(TriangleId(0), DVec3::X).to_string().as_str(),
                mesh.warnings().is_empty()
            ),
            (color, index != 9)
        );
    }
}

#[test]
fn cycles_and_dangling_references_are_refused() {
    let item = r#"<item objectid="1"/>"#;
    assert_mentions(
        refusal(
            "a.3mf",
            package(
                r#"<object id="1"><components><component objectid="1"/></components></object>"#,
                item,
            ),
        ),
        &["cycle"],
    );
    assert_mentions(refusal("a.3mf", package("", item)), &["object 1"]);
    assert_mentions(
        refusal(
            "a.3mf",
            package(&triangle_object("").replace("v3=\"2\"", "v3=\"3\""), item),
        ),
        &["line 1", "vertex 3"],
    );
}
