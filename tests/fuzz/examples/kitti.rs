#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| facepaint_fuzz::model(bytes, "fuzz.bin"));
