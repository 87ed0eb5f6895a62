#![no_main]

use std::io::{Cursor, Write};

// Checksums stop nearly every mutation of an archive, so input that is not one is packed as the model part.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"PK") {
        return facepaint_fuzz::model(bytes, "fuzz.3mf");
    }
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    archive.start_file("3D/3dmodel.model", stored).unwrap();
    archive.write_all(bytes).unwrap();
    facepaint_fuzz::model(archive.finish().unwrap().get_ref(), "fuzz.3mf");
});
