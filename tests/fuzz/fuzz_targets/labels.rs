#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(imported) = facepaint::formats::ImportedLabels::from_bytes(bytes, "fuzz".as_ref(), 3) {
        assert_eq!(imported.labels.len(), 3);
    }
});
