#![no_main]

// A slicer's project, as its members with a byte 0 between them.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let names = [
        "3D/3dmodel.model",
        "Metadata/Slic3r_PE_model.config",
        "Metadata/Slic3r_PE.config",
        "Metadata/model_settings.config",
        "Metadata/project_settings.config",
    ];
    let members = names.into_iter().zip(bytes.split(|&byte| byte == 0));
    facepaint_fuzz::model(&facepaint_fuzz::archive(members), "fuzz.3mf");
});
