//! The built-in lessons.

use glam::DVec2;

use super::driver::{Driver, home};
use crate::app::{Action, Goal, LESSONS, LessonRun, Reply, Standing};
use crate::course::expression::Digits;
use crate::space::Convention;

fn run(driver: &Driver) -> &LessonRun {
    driver.app.lesson().unwrap()
}

fn for_each_step(mut test: impl FnMut(&mut Driver, &str)) {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    for lesson in &LESSONS {
        driver.perform(Action::BeginLesson(lesson.name.into()));
        assert_eq!(driver.notices(), "");
        for place in 0..run(&driver).lesson().steps.len() {
            driver.perform(Action::GoToLessonStep(place));
            let name = format!("{}: {}", lesson.name, run(&driver).step().title);
            test(&mut driver, &name);
            assert_eq!(driver.notices(), "", "{name}");
        }
    }
}

/// All that a slider can change.
fn state(driver: &Driver) -> String {
    let (editor, run) = (driver.editor(), run(driver));
    let parts = (
        editor.view().frame(),
        editor.mesh().bounds(),
        run.figure(),
        run.drawing(),
        run.exhibits(),
    );
    format!("{parts:?} {}", driver.app.panels().observer_space)
}

#[test]
fn every_step_has_a_task_and_every_slider_does_something_all_the_way() {
    for_each_step(|driver, name| {
        assert!(
            !run(driver).step().text.is_empty() && !run(driver).step().task.is_empty(),
            "{name}"
        );
        for (place, slider) in run(driver).sliders().to_vec().into_iter().enumerate() {
            let states = [0.0, 0.37, 1.0].map(|share| {
                driver.perform(Action::SlideLesson(
                    place,
                    slider.low + share * (slider.high - slider.low),
                ));
                state(driver)
            });
            assert!(
                states[0] != states[1] && states[1] != states[2],
                "{name}: {} does nothing",
                slider.name
            );
        }
    });
}

fn standing(driver: &Driver) -> Standing {
    run(driver).quiz().unwrap().standing
}

/// Tries each stop of two sliders, as a student could.
fn slide_onto(driver: &mut Driver, ghost: glam::DMat4) {
    let stops = |place: usize| {
        let slider = run(driver).sliders()[place].clone();
        (0..)
            .map(move |stop| slider.low + f64::from(stop) * slider.step.unwrap())
            .take_while(move |&value| value <= slider.high)
    };
    let pairs: Vec<[f64; 2]> = stops(0)
        .flat_map(|first| stops(1).map(move |second| [first, second]))
        .collect();
    let is_found = pairs.into_iter().any(|[first, second]| {
        driver.app.perform(Action::SlideLesson(0, first));
        driver.app.perform(Action::SlideLesson(1, second));
        driver
            .editor()
            .view()
            .frame()
            .world_from_object
            .abs_diff_eq(ghost, 1e-9)
    });
    assert!(is_found, "the sliders cannot reach the ghost");
}

fn answer(driver: &mut Driver, is_right: bool) {
    match run(driver).quiz().unwrap().goal.clone() {
        Goal::Number(value) => {
            let numbers: Vec<f64> = value
                .0
                .iter()
                .map(|&number| if is_right { number } else { 1.03 * number.abs() + 0.03 })
                .collect();
            driver.perform(Action::Reply(Reply::Typed(Digits::Three.of_each(&numbers))));
        }
        Goal::Click(point) => {
            let frame = driver.editor().view().unbounded_frame();
            let at = frame
                .project(point)
                .filter(|&at| frame.viewport.contains(at))
                .expect("the answer is in the picture");
            // About one square of a grid.
            driver.click((DVec2::from(at) + if is_right { 2.0 } else { 12.0 }).into());
        }
        Goal::Pose(ghost) => {
            if is_right {
                slide_onto(driver, ghost);
            }
            driver.perform(Action::Reply(Reply::Posed));
        }
    }
}

#[test]
fn every_lesson_ends_with_exercises_that_can_be_solved_and_failed() {
    for_each_step(|driver, name| {
        let place = run(driver).place();
        assert_eq!(
            run(driver).quiz().is_some(),
            place + 2 >= run(driver).lesson().steps.len(),
            "{name}"
        );
        if run(driver).quiz().is_none() {
            return;
        }
        for _ in 0..12 {
            let step = run(driver).step();
            let texts: Vec<String> = step
                .texts()
                .iter()
                .map(|text| run(driver).filled_in(text, Digits::Three))
                .collect();
            assert!(
                texts
                    .iter()
                    .all(|text| !text.is_empty() && !text.contains("At this setting")),
                "{name}: {texts:?}"
            );
            for expected in [Standing::Hinted, Standing::Revealed] {
                answer(driver, false);
                assert_eq!(standing(driver), expected, "{name}");
            }
            driver.perform(Action::GoToLessonStep(place));
            answer(driver, true);
            assert_eq!(standing(driver), Standing::Solved, "{name}");
            driver.perform(Action::GoToLessonStep(place));
        }
        let solved = driver.app.progress_in(run(driver).lesson()).0;
        assert_eq!(solved, if run(driver).is_last_step() { 2 } else { 1 }, "{name}");
    });
}

#[test]
fn the_six_spaces_follow_one_corner_with_the_same_numbers_and_the_sampled_pixel_stays() {
    let mut corners = Vec::new();
    for_each_step(|driver, name| {
        let explain = |driver: &Driver| run(driver).explanation(None, Convention::WebGpu).unwrap();
        if name.starts_with("spaces") && run(driver).quiz().is_none() {
            corners.push((explain(driver).point, driver.app.panels().open_observer()));
        } else if name.ends_with("Inside one pixel") {
            let pixels = [-1.0, 1.0].map(|shift| {
                driver.perform(Action::SlideLesson(0, shift));
                explain(driver).at
            });
            assert_eq!(pixels[0], pixels[1]);
        }
    });
    assert_eq!(corners, vec![corners[0].clone(); 5]);
}

#[cfg(feature = "viewer")]
#[test]
fn every_formula_of_the_course_can_be_set() {
    use pulldown_cmark::{Event, Options, Parser};
    for_each_step(|driver, name| {
        let mut formulas: Vec<String> = run(driver).drawing().into_iter().map(|stroke| stroke.label).collect();
        for text in run(driver).step().texts() {
            for event in Parser::new_ext(&run(driver).filled_in(text, Digits::Three), Options::ENABLE_MATH) {
                match event {
                    Event::InlineMath(formula) | Event::DisplayMath(formula) => formulas.push(formula.to_string()),
                    Event::Text(words) => assert!(!words.contains(['$', '\\', '@']), "{name}: {words}"),
                    _ => {}
                }
            }
        }
        for formula in formulas {
            let storage = pulldown_latex::Storage::new();
            assert!(
                pulldown_latex::Parser::new(&formula, &storage).all(|event| event.is_ok()),
                "{name}: {formula}"
            );
        }
    });
}
