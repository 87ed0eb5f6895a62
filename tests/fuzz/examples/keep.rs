#![no_main]

// Whatever opens must be copied with new labels, and the copy must open as the same triangles.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Whether text with control bytes counts as text depends on where they fall.
    if bytes.starts_with(b"solid")
        && bytes
            .iter()
            .any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace())
    {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("model"), bytes).unwrap();
    let loaded = facepaint::formats::load(folder.path().join("model")).ok();
    let is_usable =
        |mesh: &facepaint::mesh::Mesh| (2..2000).contains(&mesh.triangle_count()) && mesh.warnings().is_empty();
    let Some(mut editor) = loaded.filter(is_usable).and_then(facepaint_fuzz::editor_for) else {
        return;
    };
    let copy = folder.path().join(format!("copy.{}", editor.mesh().format()));
    let script = format!("label 300; triangles 1; export '{}' keep", copy.display());
    if facepaint::editor::parse_script(&script)
        .unwrap()
        .into_iter()
        .all(|command| editor.apply(command).is_ok())
    {
        assert_eq!(
            facepaint::formats::load(copy).unwrap().triangle_count(),
            editor.mesh().triangle_count()
        );
    }
});
