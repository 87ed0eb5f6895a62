//! 3MF as slicers write it.

use std::io::{Cursor, Write};

use crate::support::*;

pub fn archive(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn an_unknown_required_extension_gets_a_warning() {
    let model = r#"<model xmlns:p="http://schemas.microsoft.com/3dmanufacturing/production/2015/06"
        xmlns:q="urn:example:voxels" requiredextensions="p q"><resources><object id="1"><mesh><vertices>
        <vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/></vertices><triangles>
        <triangle v1="0" v2="1" v3="2"/></triangles></mesh></object></resources><build><item objectid="1"/></build></model>"#;
    let mesh = parse("a.3mf", archive(&[("3D/3dmodel.model", model)]));
    assert_eq!(mesh.warnings().len(), 1);
    assert_mentions(&mesh.warnings()[0], &["urn:example:voxels"]);
}
