#![no_main]

use std::sync::LazyLock;

use facepaint::mesh::Mesh;
use facepaint::paint::{decode, encode};

static CUBE: LazyLock<Mesh> = LazyLock::new(facepaint::formats::cube);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(labelling) = decode(bytes, "fuzz".as_ref(), &CUBE) {
        assert_eq!(
            decode(encode(&CUBE, &labelling).as_bytes(), "fuzz".as_ref(), &CUBE),
            Ok(labelling)
        );
    }
});
