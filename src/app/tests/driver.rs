//! Plays the window's part: it performs actions, polls, and shows frames.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::Result;
use crate::app::{Action, Answer, App, Button, Launch, PointerEvent, Question, UserFiles, Waker};
use crate::editor::Editor;
use crate::scene::UserShader;
use crate::space::{PixelPos, Size, ViewOptions, Viewport};

pub const SIZE: Size = Size {
    width: 200,
    height: 200,
};

/// A flat square of `cells` by `cells` quads, from 0 to 1.
pub fn sheet(cells: u32) -> String {
    let side = cells + 1;
    let along = |step: u32| f64::from(step) / f64::from(cells);
    let vertices = (0..side * side).map(|vertex| format!("v {} {} 0\n", along(vertex % side), along(vertex / side)));
    let corners = (0..cells * cells).map(|cell| cell / cells * side + cell % cells + 1);
    vertices
        .chain(corners.map(|a| format!("f {a} {} {} {}\n", a + 1, a + side + 1, a + side)))
        .collect()
}

/// A folder with `a.obj`, `b.obj` and `broken.obj`, which also holds the settings and the recovery files.
pub fn home() -> tempfile::TempDir {
    let home = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("a.obj", sheet(8)),
        ("b.obj", sheet(3)),
        ("broken.obj", "v 0 0 0\nf 1 2 3\n".into()),
    ] {
        fs::write(home.path().join(name), text).unwrap();
    }
    home
}

pub fn launch(home: &Path, model: Option<&str>) -> Launch {
    Launch {
        model: model.map(|name| home.join(name)),
        paint: None,
        classes: None,
        view: ViewOptions {
            size: Some(SIZE),
            ..ViewOptions::default()
        },
        background: None,
        style_over: Box::new(|style| style),
        first_commands: Vec::new(),
        lesson: None,
        shader: None,
        // Without a compiler, any text with a function in it passes.
        check_shader: |text| {
            let has_vertex = text.contains("fn vertex");
            let has_fragment = text.contains("fn fragment");
            let shader = UserShader {
                source: text.into(),
                renamed_source: text.into(),
                has_vertex,
                has_fragment,
                is_animated: false,
                revision: 1,
            };
            if has_vertex || has_fragment {
                Ok(shader)
            } else {
                Err("no function".into())
            }
        },
        spin: false,
        show_ui: true,
        watch: false,
        keep_open: false,
        user_files: UserFiles {
            settings: Some(home.join("settings.json")),
            recovery_folder: home.join("recovery"),
            screenshot_folder: home.to_owned(),
            first_folder: home.to_owned(),
        },
        tell: |_, _| {},
    }
}

pub fn recovery_files(home: &Path) -> Vec<PathBuf> {
    let paths = home
        .join("recovery")
        .read_dir()
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.to_string_lossy().ends_with(".paint.json"))
        .collect()
}

pub struct Driver {
    pub app: App,
}

impl Driver {
    pub fn open(home: &Path, model: &str) -> Self {
        Self::start(launch(home, Some(model))).unwrap()
    }

    pub fn start(launch: Launch) -> Result<Self> {
        let mut app = App::new(launch, &Waker::default())?;
        while app.loading().is_some() {
            app.poll()?;
        }
        let mut driver = Self { app };
        driver.settle();
        Ok(driver)
    }

    #[track_caller]
    pub fn wait_until(&mut self, is_done: impl Fn(&App) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !is_done(&self.app) {
            assert!(Instant::now() < deadline, "gave up waiting");
            std::thread::sleep(Duration::from_millis(1));
            self.app.poll().unwrap();
        }
    }

    /// Waits for commands and loads, and shows a frame. A load waits for a question or a stroke, so this does not.
    pub fn settle(&mut self) {
        self.app.poll().unwrap();
        self.wait_until(|app| {
            let is_busy = app.workspace().is_some_and(|workspace| workspace.document().is_busy());
            !is_busy && (app.loading().is_none() || app.prompt().is_some() || app.is_pressed())
        });
        self.app.poll().unwrap();
        self.app
            .begin_frame(SIZE, Viewport::filling(SIZE), self.app.pointer().position);
        self.app.note_frame_shown();
    }

    pub fn perform(&mut self, action: Action) {
        self.app.perform(action);
        self.settle();
    }

    pub fn run(&mut self, command: &str) {
        self.perform(Action::Edit(command.parse().unwrap()));
    }

    pub fn answer(&mut self, answer: Answer) {
        self.perform(Action::Answer(answer));
    }

    pub fn pointer(&mut self, event: PointerEvent) {
        self.perform(Action::Pointer(event));
    }

    pub fn move_to(&mut self, [x, y]: [f64; 2]) {
        self.pointer(PointerEvent::Moved(PixelPos::new(x, y)));
    }

    pub fn drag(&mut self, button: Button, path: &[[f64; 2]]) {
        self.move_to(path[0]);
        self.pointer(PointerEvent::Pressed(button));
        for &at in &path[1..] {
            self.move_to(at);
        }
        self.pointer(PointerEvent::Released(button));
    }

    pub fn click(&mut self, at: [f64; 2]) {
        self.drag(Button::Left, &[at]);
    }

    pub fn editor(&self) -> &Editor {
        self.app.editor().unwrap()
    }

    pub fn painted(&self) -> Vec<u32> {
        self.editor()
            .paint()
            .painted()
            .into_iter()
            .map(|triangle| triangle.0)
            .collect()
    }

    pub fn question(&self) -> Option<&Question> {
        self.app.prompt().map(|prompt| &prompt.question)
    }

    pub fn notices(&self) -> String {
        self.app
            .notices()
            .iter()
            .map(|notice| notice.text.as_str())
            .collect::<Vec<_>>()
            .join("\n")
    }

    pub fn accept_offer(&mut self) {
        let notice = self.app.notices().iter().find(|notice| notice.offer.is_some()).unwrap();
        self.perform(Action::AcceptOffer(notice.id));
    }
}
