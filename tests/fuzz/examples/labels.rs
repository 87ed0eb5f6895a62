#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(imported) = facepaint::formats::ImportedLabels::from_bytes(bytes, "fuzz".as_ref(), 3) {
        assert_eq!(imported.labels.len(), 3);
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let mut editor = facepaint_fuzz::editor_for(facepaint::formats::cube()).unwrap();
    let _ = editor.apply(facepaint::editor::Command::Import(file.path().to_owned()));
    let _ = editor.apply(facepaint::editor::Command::LoadClasses(file.path().to_owned()));
});
