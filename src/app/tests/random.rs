//! Seeded random use, without the cost of a window.

use std::sync::Arc;

use fastrand::Rng;

use super::driver::{Driver, home, recovery_files};
use crate::app::{Action, Answer, Button, PointerEvent, Question, bindings};
use crate::editor::Command;
use crate::labels::Labelling;

const SEEDS: u64 = 8;
const STEPS: usize = 1500;

/// Those of all keys, but for the ones that quit or render a picture.
fn key_actions() -> Vec<Action> {
    let bound = bindings::SECTIONS
        .iter()
        .flat_map(|section| &section.rows)
        .flat_map(|row| &row.keys);
    let actions = bound.map(|(_, action)| action.clone());
    actions
        .filter(|action| !matches!(action, Action::Quit | Action::Screenshot { .. }))
        .collect()
}

fn step(driver: &mut Driver, keys: &[Action], rng: &mut Rng) {
    if let Some(question) = driver.question() {
        let mut answers = vec![Answer::Cancel];
        if *question == Question::SaveBeforeLeaving {
            answers.extend([Answer::Save, Answer::Discard]);
        }
        return driver.answer(rng.choice(answers).unwrap());
    }
    let button = rng
        .choice([Button::Left, Button::Left, Button::Left, Button::Right, Button::Middle])
        .unwrap();
    let path = [(); 3].map(|()| [rng.f64() * 200.0, rng.f64() * 200.0]);
    match rng.u32(..100) {
        0..20 => driver.click(path[0]),
        20..32 => driver.drag(button, &path),
        32..38 => driver.move_to(path[0]),
        38..40 => driver.pointer(PointerEvent::Pressed(button)),
        40..44 => driver.pointer(PointerEvent::Released(button)),
        44..46 => driver.pointer(PointerEvent::ShiftChanged(rng.u8(..4) == 0)),
        46..48 => driver.pointer(PointerEvent::Zoomed(rng.f64() * 4.0 - 2.0)),
        48..54 => {
            let commands = [
                "hide 1",
                "show all",
                "isolate 2",
                "remove 2",
                "creases 10",
                "clear",
                "rename 1 a",
                "frame",
            ];
            driver.run(rng.choice(commands).unwrap());
        }
        _ => {
            let action = rng.choice(keys).unwrap();
            if driver.app.accepts_key_for(action) {
                driver.perform(action.clone());
            }
        }
    }
}

/// The paint of the open model as it was opened, found on a copy of the editor.
fn after_undoing_everything(driver: &Driver) -> Labelling {
    let mut editor = driver.editor().clone();
    let mut steps = 0;
    while editor.paint().can_undo() {
        editor.apply(Command::Undo).unwrap();
        steps += 1;
    }
    let start = editor.paint().labelling().clone();
    for _ in 0..steps {
        editor.apply(Command::Redo).unwrap();
    }
    assert_eq!(
        editor.paint().labelling(),
        driver.editor().paint().labelling(),
        "redoing it all"
    );
    start
}

#[test]
fn after_random_use_undoing_everything_restores_the_start() {
    let keys = key_actions();
    let mut steps_with_paint = 0;
    for seed in 0..SEEDS {
        let home = home();
        let mut rng = Rng::with_seed(seed);
        let mut driver = Driver::open(home.path(), "a.obj");
        let mut start = driver.editor().paint().labelling().clone();
        for count in 0..STEPS {
            let mesh = driver.editor().shared_mesh().clone();
            step(&mut driver, &keys, &mut rng);
            // A reload keeps the history, and another model starts without one.
            if !Arc::ptr_eq(&mesh, driver.editor().shared_mesh()) && !driver.editor().paint().can_undo() {
                start = driver.editor().paint().labelling().clone();
            }
            assert_eq!(after_undoing_everything(&driver), start, "seed {seed}, step {count}");
            steps_with_paint += usize::from(!driver.painted().is_empty());
        }
        assert!(!driver.notices().contains("crashed"));
        driver.perform(Action::Quit);
        driver.answer(Answer::Discard);
        assert!(driver.app.is_finished() && recovery_files(home.path()).is_empty());
    }
    assert!(steps_with_paint > STEPS, "the run hardly painted");
}
