#![no_main]

use facepaint::editor::{Command, parse_script};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = text.parse::<facepaint::space::Transform>();
    let Ok(commands) = parse_script(text) else { return };
    let mut editor = facepaint_fuzz::editor_for(facepaint::formats::cube()).unwrap();
    let touches_files =
        |command: &Command| matches!(command, Command::Save { .. } | Command::Export(..) | Command::Import(_));
    for command in commands.into_iter().filter(|command| !touches_files(command)) {
        let _ = editor.apply(command);
    }
    facepaint::raster::render(&editor.scene());
});
