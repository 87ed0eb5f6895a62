#![no_main]

const MODEL: &str = "mtllib fuzz.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 1\nusemtl a\nf 1/1 2/2 3/1\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("fuzz.obj"), MODEL).unwrap();
    std::fs::write(folder.path().join("fuzz.mtl"), bytes).unwrap();
    std::fs::write(
        folder.path().join("moss.png"),
        include_bytes!("../../fixtures/awkward/maps/moss.png"),
    )
    .unwrap();
    facepaint_fuzz::exercise(facepaint::formats::load(folder.path().join("fuzz.obj")));
});
