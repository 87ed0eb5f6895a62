//! One step of a lesson, with a scene of its own. The user's model is never touched.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::built_in::{BuiltIn, SHADERS};
use super::cue::{Cue, Exhibit, Figure};
use super::file::{Lesson, Statement, Step};
use super::models;
use super::values::{Slider, with_sliders, with_values, with_whole_expressions};
use crate::app::open_model::document::Document;
use crate::app::open_model::tool::Tool;
use crate::app::open_model::workspace::{Framing, Workspace};
use crate::app::panels::Panels;
use crate::app::shader::{CheckShader, read_shader};
use crate::app::task::Waker;
use crate::editor::{Command, Editor, Subject};
use crate::labels::Color;
use crate::scene::{Style, UserShader};
use crate::space::{Convention, PixelPos, ViewOptions};
use crate::{Error, Result, formats};

use super::draw;
use crate::app::{LESSONS, Quiz};
use crate::course::drawing::Stroke;
use crate::course::expression::{Digits, Scope};
use crate::mesh::TriangleId;
use crate::paint::next_revision;
use crate::space::numbers::exact;
use crate::trace::Explanation;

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
    visit: u64,
    check_shader: CheckShader,
    sliders: Vec<Slider>,
    scope: Scope,
    /// For each statement, its words with the values that it last ran with.
    last_words: Vec<Vec<String>>,
    drawing: Vec<Stroke>,
    /// The values that `pick` has drawn, in order.
    picked: Vec<f64>,
    pub(in crate::app) quiz: Option<Quiz>,
    exhibits: Vec<Exhibit>,
    figure: Option<Figure>,
    /// The triangle that is explained at the middle pixel.
    at_middle: Option<TriangleId>,
    /// The last one that compiled.
    pub(in crate::app) shader: Option<UserShader>,
    /// Its text as the student has left it, and what is wrong with that.
    shader_text: String,
    shader_fault: Option<String>,
    pub(in crate::app) workspace: Workspace,
    /// The tool and the panels that the step asks for.
    pub(in crate::app) tool: Tool,
    pub(in crate::app) panels: Panels,
}

fn at_line(lesson: &Lesson, line: usize, cause: impl std::fmt::Display) -> Error {
    Error::file(&lesson.source, format!("line {line}: {cause}"))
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
        self.at_step_of(self.lesson.clone(), place, surroundings)
    }

    pub fn read_again(&self, surroundings: &Surroundings) -> Result<Self> {
        let first = Self::begin(Lesson::open(&self.lesson.source)?, surroundings)?;
        self.at_step_of(first.lesson, self.place, surroundings)
    }

    /// A step that is begun again gets other values, unless it has hardly any to pick from.
    fn at_step_of(&self, lesson: Arc<Lesson>, place: usize, surroundings: &Surroundings) -> Result<Self> {
        const MOST_DRAWS: usize = 30;
        let place = place.min(lesson.steps.len() - 1);
        let mut run = Self::at(lesson.clone(), place, surroundings)?;
        for _ in 0..MOST_DRAWS {
            if run.picked.is_empty() || run.picked != self.picked {
                break;
            }
            run = Self::at(lesson.clone(), place, surroundings)?;
        }
        Ok(run)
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
            visit: next_revision(),
            check_shader: surroundings.check_shader,
            sliders: Vec::new(),
            scope: Scope::default(),
            last_words: vec![Vec::new(); lesson.steps[place].statements.len()],
            drawing: Vec::new(),
            picked: Vec::new(),
            quiz: None,
            exhibits: Vec::new(),
            figure: None,
            at_middle: None,
            shader: None,
            shader_text: String::new(),
            shader_fault: None,
            workspace: Workspace::new(Document::scratch(editor, &surroundings.waker), Framing::Settled),
            tool: Tool::Inspect,
            panels: Panels::default(),
        };
        let step = &lesson.steps[place];
        for statement in step.statements.iter().filter(|statement| statement.is("slider")) {
            run.carry_out(&statement.words)
                .map_err(|error| at_line(&lesson, statement.line, error))?;
        }
        run.run_commands()?;
        for text in step.texts() {
            run.try_to_fill_in(text, Digits::Three)
                .map_err(|cause| at_line(&lesson, step.line, cause))?;
        }
        Ok(run)
    }

    pub(in crate::app) fn slide_to(&mut self, slider: usize, value: f64) -> Result<()> {
        if let Some(slider) = self.sliders.get_mut(slider) {
            slider.value = value;
        }
        self.run_commands()
    }

    /// Values, drawings and exhibits are made afresh. Any other command runs again only if it takes a value, and that or
    /// an earlier one has changed, so the user's orbit stays.
    fn run_commands(&mut self) -> Result<()> {
        let lesson = self.lesson.clone();
        self.drawing.clear();
        self.exhibits.clear();
        let mut has_changed = false;
        for (place, statement) in lesson.steps[self.place].statements.iter().enumerate() {
            if statement.is("slider") {
                continue;
            }
            let words = self
                .words_of(statement)
                .map_err(|cause| at_line(&lesson, statement.line, cause))?;
            let is_afresh = ["let", "draw", "exhibit"]
                .into_iter()
                .any(|command| statement.is(command));
            let is_new = words != self.last_words[place];
            if is_afresh || is_new || has_changed && words != statement.words {
                self.carry_out(&words)
                    .map_err(|error| at_line(&lesson, statement.line, error))?;
            }
            has_changed |= is_new && !is_afresh;
            self.last_words[place] = words;
        }
        Ok(())
    }

    fn words_of(&mut self, statement: &Statement) -> Result<Vec<String>, String> {
        self.scope.frame = Some(self.workspace.editor().view().frame());
        let words: Vec<String> = statement
            .words
            .iter()
            .map(|word| with_sliders(word, &self.sliders))
            .collect();
        if !self.step().has_values() {
            return Ok(words);
        }
        let filled = |word: &String| with_values(word, &self.scope, |value| exact(&value.0));
        with_whole_expressions(&words).iter().map(filled).collect()
    }

    fn try_to_fill_in(&self, text: &str, digits: Digits) -> Result<String, String> {
        if self.step().has_values() {
            with_values(text, &self.scope, |value| digits.of_value(value))
        } else {
            Ok(text.into())
        }
    }

    /// One of the step's texts, with today's values in it.
    pub fn filled_in(&self, text: &str, digits: Digits) -> String {
        self.try_to_fill_in(text, digits)
            .unwrap_or_else(|cause| format!("*At this setting, {cause}.*"))
    }

    fn carry_out(&mut self, words: &[String]) -> Result<()> {
        let document = self.workspace.document_mut();
        match Cue::parse(&words.iter().map(String::as_str).collect::<Vec<_>>())? {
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
            Cue::Shader(name) => {
                let shader = self.shader_named(&name)?;
                self.shader_text = shader.source.trim_end().into();
                self.shader = Some(shader);
            }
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
            Cue::InspectMiddle(triangle) => {
                document.editor().explain_without_drawing(
                    Subject::Point(DVec3::ZERO),
                    Some(triangle),
                    Default::default(),
                )?;
                self.at_middle = Some(triangle);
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
            Cue::Exhibit(exhibit) => {
                match exhibit {
                    Exhibit::Lists(triangle) => self.drawing.extend(super::staging::winding(document, triangle)?),
                    Exhibit::Stack(line) => self.drawing.extend(super::staging::stack_after(document, line)?),
                    _ => {}
                }
                self.exhibits.push(exhibit);
            }
            Cue::Figure(figure) => self.figure = Some(figure),
            Cue::Slider(slider) => self.sliders.push(slider),
            Cue::Let(name, expression) => {
                let value = self.scope.evaluate_text(&expression).map_err(Error::Usage)?;
                self.scope.values.insert(name, value);
            }
            Cue::Pick(name, values) => {
                let value = fastrand::choice(values).unwrap_or_default();
                self.picked.push(value);
                self.scope.values.insert(name, value.into());
            }
            // Moving a slider must not give the student new tries.
            Cue::Ask(goal) => self.quiz.get_or_insert_with(|| Quiz::new(goal.clone())).goal = goal.clone(),
            Cue::Draw(words) => {
                let words: Vec<&str> = words.iter().map(String::as_str).collect();
                self.drawing
                    .extend(draw::strokes(&words, document.editor().mesh().bounds())?);
            }
        }
        Ok(())
    }

    fn replace_editor(&mut self, mut editor: Editor) -> Result<()> {
        editor.apply(Command::SetStyle(self.workspace.editor().style()))?;
        self.workspace.replace_scratch_model(editor);
        Ok(())
    }

    pub(in crate::app) fn edit_shader(&mut self, text: String) {
        match (self.check_shader)(&text) {
            Ok(shader) => {
                self.shader = Some(shader);
                self.shader_fault = None;
            }
            Err(cause) => self.shader_fault = Some(cause),
        }
        self.shader_text = text;
    }

    pub(in crate::app) fn suspend_shader(&mut self, failure: &str) {
        if self.shader.take().is_some() {
            self.shader_fault = Some(format!("The shader is off until you change it, because {failure}."));
        }
    }

    pub fn shader_text(&self) -> &str {
        &self.shader_text
    }

    pub fn shader_fault(&self) -> Option<&str> {
        self.shader_fault.as_deref()
    }

    fn shader_named(&self, name: &str) -> Result<UserShader> {
        match SHADERS.iter().find(|shader| shader.name == name) {
            Some(shader) => (self.check_shader)(shader.text).map_err(|cause| Error::file(Path::new(name), cause)),
            None => read_shader(&self.lesson.folder().join(name), self.check_shader),
        }
    }

    /// It is another whenever the file has been read.
    pub fn lesson(&self) -> &Arc<Lesson> {
        &self.lesson
    }

    pub fn is_last_step(&self) -> bool {
        self.place + 1 == self.lesson.steps.len()
    }

    /// In the built-in course.
    pub fn following_lesson(&self) -> Option<&'static BuiltIn> {
        LESSONS
            .iter()
            .skip_while(|lesson| !self.lesson.is_named(lesson.name))
            .nth(1)
    }

    pub fn place(&self) -> usize {
        self.place
    }

    /// It differs each time that a step is begun.
    pub fn visit(&self) -> u64 {
        self.visit
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.place]
    }

    pub fn sliders(&self) -> &[Slider] {
        &self.sliders
    }

    /// A slider before the last is used only by its number. One that no command uses has no effect.
    pub fn is_slider_used(&self, place: usize) -> bool {
        let sign = format!("${}", place + 1);
        let mut words = self.step().statements.iter().flat_map(|statement| &statement.words);
        place + 1 == self.sliders.len() || words.any(|word| word.contains(&sign))
    }

    pub fn drawing(&self) -> Vec<Stroke> {
        let of_quiz = self
            .quiz
            .iter()
            .flat_map(|quiz| quiz.drawing(self.workspace.editor().mesh().bounds()));
        self.drawing.iter().cloned().chain(of_quiz).collect()
    }

    pub fn quiz(&self) -> Option<&Quiz> {
        self.quiz.as_ref()
    }

    /// A step without a point of its own explains the pixel under the pointer.
    pub fn explanation(&self, hovered: Option<PixelPos>, convention: Convention) -> Option<Explanation> {
        let editor = self.workspace.editor();
        let viewport = editor.view().viewport;
        if !self.exhibits.contains(&Exhibit::Ray)
            && let Some(inspected) = self.workspace.probes().explain(editor, convention, true)
        {
            return Some(inspected);
        }
        let at = match self.at_middle {
            Some(_) => (DVec2::from(viewport.pixel_from_ndc(DVec2::ZERO)).floor() + 0.5).into(),
            None => hovered.unwrap_or(viewport.pixel_from_ndc(DVec2::splat(0.05))),
        };
        editor.explain(Subject::Pixel(at), self.at_middle, convention).ok()
    }

    /// A step that only shows matrices points at nothing in the scene.
    pub fn is_about_a_place(&self) -> bool {
        let has_pixel = self
            .exhibits
            .iter()
            .any(|exhibit| matches!(exhibit, Exhibit::Ray | Exhibit::History));
        has_pixel || self.at_middle.is_some() || self.workspace.probes().is_inspecting()
    }

    pub fn exhibits(&self) -> &[Exhibit] {
        &self.exhibits
    }

    pub fn figure(&self) -> Option<Figure> {
        self.figure
    }
}
