//! One step of a lesson, with a scene of its own. The user's model is never touched.

use std::path::Path;
use std::sync::Arc;

use super::built_in::SHADERS;
use super::cue::{Cue, Exhibit, Figure, Slider};
use super::file::{Lesson, Statement, Step};
use super::models;
use crate::app::open_model::document::Document;
use crate::app::open_model::tool::Tool;
use crate::app::open_model::workspace::{Framing, Workspace};
use crate::app::panels::Panels;
use crate::app::shader::{CheckShader, read_shader};
use crate::app::task::Waker;
use crate::editor::{Command, Editor, Subject};
use crate::labels::Color;
use crate::scene::{Style, UserShader};
use crate::space::ViewOptions;
use crate::{Error, Result, formats};

/// What a step's scene takes from the window.
pub struct Surroundings {
    /// Its size and viewport.
    pub area: ViewOptions,
    pub background: Color,
    pub check_shader: CheckShader,
    pub waker: Waker,
}

pub struct LessonRun {
    lesson: Arc<Lesson>,
    place: usize,
    check_shader: CheckShader,
    slider: Option<Slider>,
    exhibits: Vec<Exhibit>,
    figure: Option<Figure>,
    pub(in crate::app) shader: Option<UserShader>,
    pub(in crate::app) workspace: Workspace,
    /// The tool and the panels that the step asks for.
    pub(in crate::app) tool: Tool,
    pub(in crate::app) panels: Panels,
}

fn at_line(lesson: &Lesson, statement: &Statement, error: &Error) -> Error {
    Error::file(&lesson.source, format!("line {}: {error}", statement.line))
}

fn cue_of(statement: &Statement, slider: Option<&Slider>) -> Result<Cue> {
    let fill_in = |word: &String| match slider {
        // Two minus signs cancel, so that `-$` works for any value.
        Some(slider) => word
            .replace("-$", &(0.0 - slider.value).to_string())
            .replace('$', &slider.value.to_string()),
        None => word.clone(),
    };
    let words: Vec<String> = statement.words.iter().map(fill_in).collect();
    Cue::parse(&words.iter().map(String::as_str).collect::<Vec<_>>())
}

impl LessonRun {
    /// Tries every step first, so that a slip in the last shows before the class has begun.
    pub fn begin(lesson: Lesson, surroundings: &Surroundings) -> Result<Self> {
        let lesson = Arc::new(lesson);
        for place in 1..lesson.steps.len() {
            Self::at(lesson.clone(), place, surroundings)?;
        }
        Self::at(lesson, 0, surroundings)
    }

    pub fn at_step(&self, place: usize, surroundings: &Surroundings) -> Result<Self> {
        Self::at(
            self.lesson.clone(),
            place.min(self.lesson.steps.len() - 1),
            surroundings,
        )
    }

    fn at(lesson: Arc<Lesson>, place: usize, surroundings: &Surroundings) -> Result<Self> {
        let mut editor = Editor::new(formats::cube(), &surroundings.area)?;
        editor.apply(Command::SetStyle(Style {
            background: surroundings.background,
            ..Style::default()
        }))?;
        let mut run = Self {
            lesson: lesson.clone(),
            place,
            check_shader: surroundings.check_shader,
            slider: None,
            exhibits: Vec::new(),
            figure: None,
            shader: None,
            workspace: Workspace::new(Document::scratch(editor, &surroundings.waker), Framing::Settled),
            tool: Tool::Inspect,
            panels: Panels::default(),
        };
        let (sliders, others): (Vec<_>, Vec<_>) = lesson.steps[place]
            .statements
            .iter()
            .partition(|statement| statement.words[0] == "slider");
        for statement in sliders.into_iter().chain(others) {
            run.carry_out(statement)
                .map_err(|error| at_line(&lesson, statement, &error))?;
        }
        Ok(run)
    }

    /// Only the commands that use the value run again, so the user's orbit stays.
    pub(in crate::app) fn slide_to(&mut self, value: f64) -> Result<()> {
        let lesson = self.lesson.clone();
        if let Some(slider) = &mut self.slider {
            slider.value = value;
        }
        for statement in &lesson.steps[self.place].statements {
            if statement.words.iter().any(|word| word.contains('$')) {
                self.carry_out(statement)
                    .map_err(|error| at_line(&lesson, statement, &error))?;
            }
        }
        Ok(())
    }

    fn carry_out(&mut self, statement: &Statement) -> Result<()> {
        let document = self.workspace.document_mut();
        match cue_of(statement, self.slider.as_ref())? {
            Cue::Edit(command) => document.apply_now(command)?,
            Cue::Model(path) => {
                let mesh = formats::load(self.lesson.folder().join(path))?;
                let frame = document.editor().view().frame();
                let area = ViewOptions {
                    size: Some(frame.size),
                    viewport: Some(frame.viewport),
                    ..ViewOptions::default()
                };
                let editor = Editor::new(mesh, &area)?;
                self.replace_editor(editor)?;
            }
            Cue::Chain(links) => {
                let editor =
                    Editor::new(models::chain(&links)?, &ViewOptions::default())?.with_view_of(document.editor());
                self.replace_editor(editor)?;
            }
            Cue::Shader(name) => self.shader = Some(self.shader_named(&name)?),
            Cue::Edges(edges) => document.apply_now(Command::SetStyle(Style {
                edges,
                ..document.editor().style()
            }))?,
            Cue::Tool(tool) => self.tool = tool,
            Cue::Inspect(point, triangle) => {
                document
                    .editor()
                    .explain_without_drawing(Subject::Point(point), triangle, Default::default())?;
                self.workspace.probes_mut().inspect_point(point, triangle);
            }
            Cue::Observer(size, space) => {
                self.panels = Panels {
                    observer: true,
                    observer_size: size,
                    observer_space: space,
                    ..self.panels
                }
            }
            Cue::Exhibit(Exhibit::VanishingPoints) => self.panels.vanishing_points = true,
            Cue::Exhibit(exhibit) if self.exhibits.contains(&exhibit) => {}
            Cue::Exhibit(exhibit) => self.exhibits.push(exhibit),
            Cue::Figure(figure) => self.figure = Some(figure),
            Cue::Slider(slider) => self.slider = Some(slider),
        }
        Ok(())
    }

    fn replace_editor(&mut self, mut editor: Editor) -> Result<()> {
        editor.apply(Command::SetStyle(self.workspace.editor().style()))?;
        self.workspace.replace_scratch_model(editor);
        Ok(())
    }

    fn shader_named(&self, name: &str) -> Result<UserShader> {
        match SHADERS.iter().find(|shader| shader.name == name) {
            Some(shader) => (self.check_shader)(shader.text).map_err(|cause| Error::file(Path::new(name), cause)),
            None => read_shader(&self.lesson.folder().join(name), self.check_shader),
        }
    }

    pub fn lesson(&self) -> &Lesson {
        &self.lesson
    }

    pub fn place(&self) -> usize {
        self.place
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.place]
    }

    pub fn slider(&self) -> Option<&Slider> {
        self.slider.as_ref()
    }

    pub fn exhibits(&self) -> &[Exhibit] {
        &self.exhibits
    }

    pub fn figure(&self) -> Option<Figure> {
        self.figure
    }
}
