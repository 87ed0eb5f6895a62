#![no_main]

// Checksums stop nearly every mutation of an archive, so input that is not one is packed as the model part.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"PK") {
        return facepaint_fuzz::model(bytes, "fuzz.3mf");
    }
    facepaint_fuzz::model(&facepaint_fuzz::archive([("3D/3dmodel.model", bytes)]), "fuzz.3mf");
});
