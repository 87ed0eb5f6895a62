//! Lessons from a file.

use std::fs;

use super::driver::{Driver, home, launch, recovery_files};
use crate::app::{Action, Launch, Question, Tool};

#[test]
fn leaving_a_lesson_gives_back_the_model_its_view_and_its_paint() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    driver.run("triangles 3");
    driver.run("orbit 20 10");
    driver.perform(Action::UseTool(Tool::Brush));
    let view = driver.editor().view().clone();
    for leaving in [Action::Cancel, Action::Quit] {
        driver.perform(Action::BeginLesson("camera".into()));
        driver.run("triangles 0-11");
        driver.run("orbit 5 5");
        driver.wait_until(|_| recovery_files(home.path()).len() == 1);
        driver.perform(leaving);
        assert_eq!(
            (driver.painted(), driver.editor().view(), driver.app.tool()),
            (vec![3], &view, Tool::Brush)
        );
        assert!(!driver.app.panels().observer);
    }
    assert_eq!(driver.question(), Some(&Question::SaveBeforeLeaving));
}

#[test]
fn a_teachers_lesson_opens_by_its_path_and_a_fault_is_named_by_its_line() {
    let home = home();
    let start = |commands: &str| {
        let text = format!(
            "# Mine\r\n## One\r\nLook.\r\n```\r\nmodel b.obj; triangles 17\r\n```\r\n## Two\r\n```\r\n{commands}\r\n```"
        );
        fs::write(home.path().join("mine.md"), text).unwrap();
        Driver::start(Launch {
            lesson: Some(home.path().join("mine.md")),
            ..launch(home.path(), None)
        })
    };
    assert_eq!(start("").unwrap().painted(), [17]);
    for (commands, cause) in [
        ("export stolen.ply", "cannot write"),
        ("export stolen.ply only 1", "cannot write"),
        ("let a = 1 +", "ends too early"),
        ("let a = 1; fov @(b)", "'b' has no value"),
        ("draw arrow 0,0 purple", "'purple'"),
        ("fov", "fov DEG"),
        ("fov $", "'$'"),
        ("model gone.obj", "gone.obj"),
        ("inspect 0,0,0 12", "no triangle 12"),
        ("exhibit rabbit", "not an exhibit"),
        ("slider a 1 0 0", "between"),
        ("transform 'scale 1", "quote"),
    ] {
        let refusal = start(commands).map(drop).unwrap_err().to_string();
        assert!(
            refusal.contains("mine.md: line 9") && refusal.contains(cause),
            "{refusal}"
        );
    }
}

fn start_lesson(home: &std::path::Path, text: &str) -> crate::Result<Driver> {
    fs::write(home.join("mine.md"), text).unwrap();
    Driver::start(Launch {
        lesson: Some(home.join("mine.md")),
        ..launch(home, None)
    })
}

#[test]
fn a_block_of_code_is_shown_and_a_block_of_commands_is_run_whatever_its_language() {
    let home = home();
    let text = "# Mine\n## One\nFirst.\n\n- item\n```wgsl\nlet a = 1; // it's one\n```\n```sh\ntriangles 3\n```\n```python\n## no step\n```";
    let driver = start_lesson(home.path(), text).unwrap();
    let shown = "First.\n\n- item\n```\nlet a = 1; // it's one\n```\n\n```\n## no step\n```\n";
    assert_eq!(driver.app.lesson().unwrap().step().text, shown);
    assert_eq!(driver.painted(), [3]);
}

#[test]
fn values_follow_several_sliders_into_commands_drawings_and_text() {
    let home = home();
    let commands = "slider a 0 9 1; slider unused 0 1 0; slider b 0 9 2\nlet sum = $1 + $\nfov @(10 * sum)\ndraw dot @(sum),-$1 red 'p_1'";
    let mut driver = start_lesson(
        home.path(),
        &format!("# Mine\n## One\nIt is @(sum / 3).\n```\n{commands}\n```"),
    )
    .unwrap();
    driver.perform(Action::SlideLesson(0, 3.0));
    let run = driver.app.lesson().unwrap();
    assert_eq!(
        run.filled_in(&run.step().text, Default::default()).trim(),
        "It is 1.67."
    );
    assert_eq!(
        (run.drawing()[0].points[0].to_array(), run.drawing()[0].label.as_str()),
        ([5.0, -3.0, 0.0], "p_1")
    );
    assert_eq!(
        driver.editor().view().lens,
        crate::space::Lens::Perspective { fov_y_degrees: 50.0 }
    );
    assert_eq!([0, 1, 2].map(|place| run.is_slider_used(place)), [true, false, true]);
}

#[test]
fn a_wrong_answer_gets_a_hint_and_then_the_solution_and_a_right_one_is_remembered() {
    use crate::app::{Goal, Reply, Standing};
    let home = home();
    let text = "# Mine\n## Sum\n> What is @(a) + 1?\n>\n> Hint: Count.\n>\n> Solution: It is @(a + 1).\n```\npick a 1 to 2\nask number @(a + 1)\n```";
    let mut driver = start_lesson(home.path(), text).unwrap();
    let reply = |driver: &mut Driver, text: &str| {
        driver.perform(Action::Reply(Reply::Typed(text.into())));
        driver.app.lesson().unwrap().quiz().unwrap().standing
    };
    let right = |driver: &Driver| match &driver.app.lesson().unwrap().quiz().unwrap().goal {
        Goal::Number(value) => value.0[0].to_string(),
        other => panic!("{other:?}"),
    };
    let step = driver.app.lesson().unwrap().step();
    assert_eq!(
        step.texts()[1..].iter().map(|text| text.trim()).collect::<Vec<_>>(),
        ["What is @(a) + 1?", "Count.", "It is @(a + 1)."]
    );
    let first = right(&driver);
    let standings = ["a + 1", "1, 2", "7", "8", &first].map(|text| reply(&mut driver, text));
    assert_eq!(
        standings,
        [
            Standing::Asked,
            Standing::Asked,
            Standing::Hinted,
            Standing::Revealed,
            Standing::Revealed
        ]
    );
    assert!(driver.app.settings().solved.is_empty());

    driver.perform(Action::GoToLessonStep(0));
    let second = right(&driver);
    assert_ne!(second, first);
    assert_eq!(reply(&mut driver, &format!("{second} * 1.001")), Standing::Solved);
    let later = start_lesson(home.path(), text).unwrap();
    assert_eq!(later.app.progress_in(later.app.lesson().unwrap().lesson()), (1, 1));
}

#[test]
fn a_reload_reads_the_file_again_and_the_last_step_leads_to_the_next_lesson() {
    let home = home();
    let mut driver = start_lesson(home.path(), "# Mine\n## One\n## Two\nOld").unwrap();
    driver.perform(Action::NextFile);
    for text in ["# Mine\n## One\n## Two\nNew", "# Mine\n## One\n```\nnonsense\n```"] {
        fs::write(home.path().join("mine.md"), text).unwrap();
        driver.perform(Action::Reload);
        assert_eq!(driver.app.lesson().unwrap().step().text, "New\n");
    }
    assert!(driver.notices().contains("line 4"));

    driver.perform(Action::BeginLesson("transforms".into()));
    driver.perform(Action::GoToLessonStep(usize::MAX));
    driver.perform(Action::NextFile);
    assert!(driver.app.title().starts_with("Rotation about a line (1/"));
}

#[test]
fn an_edited_shader_is_used_once_it_compiles() {
    let home = home();
    let mut driver = start_lesson(home.path(), "# Mine\n## One\n```\nshader normals\n```").unwrap();
    for (text, has_fault) in [("fn fragment, mine", false), ("half typed", true)] {
        driver.perform(Action::EditLessonShader(text.into()));
        let run = driver.app.lesson().unwrap();
        assert_eq!((run.shader_text(), run.shader_fault().is_some()), (text, has_fault));
        assert_eq!(driver.app.shader().unwrap().source, "fn fragment, mine");
    }
}
