//! A document as the user meets it on screen. Whatever refers to one model is here, and is replaced with it.

use std::time::Instant;

use glam::DVec3;

use super::census::{Census, Counts};
use super::derived::SMALL_MESH;
use super::document::Document;
use super::gestures::{Button, Effect, Gestures, Pointer, Press, Role};
use super::preview::{Preview, Request};
use super::probes::Probes;
use super::proposer::Proposer;
use super::queue::Finished;
use super::tool::{Click, Tool, ToolSetup};
use super::wand::WandClicks;
use crate::app::task::Waker;
use crate::editor::{Command, Context, Editor, HeightBand, ProposalStep, TriangleTool};
use crate::labels::{Label, TriangleId};
use crate::paint::{Hit, PointHit};
use crate::scene::{Scene, Shading, Style};
use crate::space::clip::Clipper;
use crate::space::{Frame, Move, PixelPos, Size, ViewOptions, ViewSetting, Viewport};

const SPIN_DEGREES_PER_SECOND: f64 = 36.0;
const FAINT_OPACITY: f32 = 0.1;
pub const ZOOM_PER_NOTCH: f64 = 0.85;

#[derive(Clone, Copy, PartialEq)]
pub enum Framing {
    /// The camera is a default one, still to be fitted to the room that the panels leave.
    Provisional,
    Settled,
}

impl Framing {
    pub fn of(options: &ViewOptions) -> Self {
        if options.leaves_camera_open() {
            Self::Provisional
        } else {
            Self::Settled
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Spin {
    Still,
    Turning { last_advanced: Instant },
    Paused,
}

pub struct Workspace {
    document: Document,
    framing: Framing,
    spin: Spin,
    /// The frame that the user is looking at.
    on_screen: Option<Frame>,
    hover: Option<Hit>,
    hovered_point: Option<PointHit>,
    gestures: Gestures,
    probes: Probes,
    preview: Preview,
    census: Census,
    proposer: Option<Proposer>,
    wand_clicks: WandClicks,
    has_suggested_detail: bool,
    has_faint_paint: bool,
}

impl Workspace {
    pub(crate) fn new(mut document: Document, framing: Framing) -> Self {
        document.select_a_listed_label();
        Self {
            document,
            framing,
            spin: Spin::Still,
            on_screen: None,
            hover: None,
            hovered_point: None,
            gestures: Gestures::default(),
            probes: Probes::default(),
            preview: Preview::default(),
            census: Census::default(),
            proposer: None,
            wand_clicks: WandClicks::default(),
            has_suggested_detail: false,
            has_faint_paint: false,
        }
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    pub fn editor(&self) -> &Editor {
        self.document.editor()
    }

    pub fn gestures(&self) -> &Gestures {
        &self.gestures
    }

    pub fn probes(&self) -> &Probes {
        &self.probes
    }

    pub fn hover(&self) -> Option<&Hit> {
        self.hover.as_ref()
    }

    pub fn hovered_point(&self) -> Option<&PointHit> {
        self.hovered_point.as_ref()
    }

    /// `None` until they have been counted.
    pub fn counts(&self) -> Option<&Counts> {
        self.census.counts()
    }

    pub(crate) fn update_census(&mut self, waker: &Waker) {
        self.census.update(self.document.editor(), self.is_at_rest(), waker);
    }

    pub fn has_faint_paint(&self) -> bool {
        self.has_faint_paint
    }

    pub(crate) fn set_faint_paint(&mut self, is_faint: bool) {
        self.has_faint_paint = is_faint;
    }

    pub fn proposer(&self) -> Option<&Proposer> {
        self.proposer.as_ref()
    }

    pub(crate) fn start_proposing(&mut self, is_asked_for: bool) {
        let folder = self
            .document
            .path()
            .map(|model| crate::io::atomic::folder_of(model).to_owned());
        self.proposer = Some(Proposer::start(
            self.editor(),
            folder,
            is_asked_for,
            self.document.waker(),
        ));
    }

    pub(crate) fn stop_proposing(&mut self) {
        self.proposer = None;
    }

    /// Accepts it, or else goes to its next uncertain place. Returns whether there is one.
    pub(crate) fn act_on_proposal(&mut self, accepts: bool) -> bool {
        let Some(command) = self.proposer().and_then(|proposer| proposer.command(accepts)) else {
            return false;
        };
        self.document.submit(command);
        self.proposer.take_if(|_| accepts);
        true
    }

    /// Returns whether there is a new proposal.
    pub(crate) fn poll_proposer(&mut self) -> crate::Result<bool> {
        let (editor, is_at_rest) = (self.document.editor(), self.is_at_rest());
        self.proposer.take_if(|proposer| proposer.has_ended(editor));
        self.proposer.as_mut().map_or(Ok(false), |proposer| {
            proposer.poll(editor, is_at_rest, self.document.waker())
        })
    }

    pub fn is_spinning(&self) -> bool {
        matches!(self.spin, Spin::Turning { .. })
    }

    /// Whether the view is the one that was last shown.
    pub fn is_view_on_screen(&self) -> bool {
        self.on_screen == Some(self.editor().view().frame())
    }

    /// Smooth shading waits for its normals.
    pub(crate) fn scene(&self) -> Scene<'_> {
        let mut style = Style {
            transparent: false,
            ..self.editor().style()
        };
        if style.shading == Shading::Smooth && !self.document.derived().has_smooth_normals() {
            style.shading = Shading::Flat;
        }
        if self.has_faint_paint && self.editor().color_map.is_some() {
            style.paint_opacity = FAINT_OPACITY;
        }
        let mut scene = self.editor().scene_with(style);
        scene.highlight = self.preview.highlight();
        scene.proposal = self.proposer().and_then(Proposer::proposal);
        scene
    }

    pub(crate) fn document_mut(&mut self) -> &mut Document {
        &mut self.document
    }

    /// What was pointed at may not be in the new one, unless it has as many triangles.
    pub(crate) fn replace_scratch_model(&mut self, editor: Editor) {
        if editor.mesh().triangle_count() != self.editor().mesh().triangle_count() {
            self.probes = Probes::default();
        }
        self.hover = None;
        self.hovered_point = None;
        self.document = Document::scratch(editor, self.document.waker());
    }

    pub(crate) fn probes_mut(&mut self) -> &mut Probes {
        &mut self.probes
    }

    pub(crate) fn has_default_camera(&self) -> bool {
        self.framing == Framing::Provisional
    }

    /// Whether the model could be swapped without cutting an edit short.
    pub(crate) fn is_at_rest(&self) -> bool {
        !self.document.is_busy() && !self.gestures.is_painting()
    }

    pub(crate) fn take_finished(&mut self) -> Vec<Finished> {
        let finished = self.document.take_finished();
        for done in &finished {
            match (&done.command, &done.outcome) {
                (Command::GoTo(element), Ok(_)) => self.probes.mark(*element, self.document.editor().mesh()),
                (
                    Command::GoToUnpainted
                    | Command::GoToIsland
                    | Command::GoToDifference
                    | Command::OnProposal(ProposalStep { accepts: false, .. }),
                    Ok(_),
                ) => self.probes.mark_patch(self.document.editor()),
                (_, Ok(outcome)) if outcome.changed > 0 => self.probes.unmark(),
                _ => {}
            }
        }
        if finished.iter().any(|done| done.command.may_replace_the_palette()) {
            self.document.select_a_listed_label();
        }
        finished
    }

    pub(crate) fn toggle_spin(&mut self) {
        self.spin = if self.is_spinning() {
            Spin::Still
        } else {
            Spin::Turning {
                last_advanced: Instant::now(),
            }
        };
    }

    pub(crate) fn pause_spin(&mut self) {
        if self.is_spinning() {
            self.spin = Spin::Paused;
        }
    }

    pub(crate) fn resume_spin(&mut self) {
        if self.spin == Spin::Paused {
            self.toggle_spin();
        }
    }

    /// By elapsed time, so that the speed is the same at any frame rate. A stroke holds the model still.
    pub(crate) fn advance_spin(&mut self) {
        let Spin::Turning { last_advanced } = self.spin else {
            return;
        };
        let seconds = if self.gestures.is_painting() {
            0.0
        } else {
            last_advanced.elapsed().as_secs_f64()
        };
        self.spin = Spin::Turning {
            last_advanced: Instant::now(),
        };
        let degrees = (self.editor().view().spin_degrees + SPIN_DEGREES_PER_SECOND * seconds) % 360.0;
        self.document.adjust_view(Command::SetView(ViewSetting::Spin(degrees)));
    }

    pub(crate) fn lay_out(&mut self, size: Size, viewport: Viewport) {
        // Framing goes by the shorter side, so only a view that is higher than wide needs another distance.
        let has_changed_shape = self.editor().view().viewport.aspect().min(1.0) != viewport.aspect().min(1.0);
        self.document
            .adjust_view(Command::SetView(ViewSetting::Area(size, viewport)));
        if self.framing == Framing::Provisional && has_changed_shape {
            self.document.adjust_view(Command::Navigate(Move::FrameAll));
        }
        self.framing = Framing::Settled;
    }

    /// Finds what is under the pointer, and what the tool would take there.
    pub(crate) fn update_hover(&mut self, at: Option<PixelPos>, tool: ToolSetup, erases: bool, waker: &Waker) {
        let editor = self.document.editor();
        self.hover = at.and_then(|at| editor.pick(at));
        let label = if erases { Label::NONE } else { editor.current_label() };
        // Without the tree, each frame would scan every point.
        let may_search = editor.mesh().element_count() <= SMALL_MESH || editor.picker().is_prepared();
        let is_looking = may_search && !self.gestures.is_navigating();
        self.hovered_point = if is_looking {
            at.and_then(|at| editor.pick_point(at))
        } else {
            None
        };
        let on_point = || self.preview_at_point(&self.hovered_point?, tool, label);
        let request = self
            .hover
            .and_then(|hit| self.preview_at(&hit, tool, label))
            .or_else(on_point);
        self.preview.update(editor, request, label, waker);
    }

    /// `None` for a tool that has no preview, or is not ready to make one without a wait.
    fn preview_at(&self, hit: &Hit, tool: ToolSetup, label: Label) -> Option<Request> {
        let editor = self.editor();
        let derived = self.document.derived();
        let using = |tool: TriangleTool| Some(Request::Tool(tool, hit.triangle));
        match tool.tool {
            Tool::Fill | Tool::Wand if hit.label == label => None,
            Tool::Fill | Tool::Shell if !derived.has_adjacency() => None,
            Tool::Wand if !derived.has_parts(editor.part_finder()) => None,

            Tool::Wand => Some(Request::Wand(self.wand_clicks.next(
                editor,
                hit.triangle,
                label,
                tool.wand_size,
            ))),
            Tool::Fill if editor.paint().has_pieces() => {
                Some(Request::FillOfPieces(tool.fill_degrees, hit.triangle, hit.barycentric))
            }
            Tool::Fill => using(TriangleTool::Fill(tool.fill_degrees)),
            Tool::CadFace if !derived.has_cad_faces(editor) => None,
            Tool::CadFace => using(TriangleTool::CadFace),
            Tool::Polygon => using(TriangleTool::Polygon),
            Tool::Shell => using(TriangleTool::Part),
            Tool::Object => using(TriangleTool::Object),
            Tool::Triangle
            | Tool::Brush
            | Tool::Lasso
            | Tool::Band
            | Tool::Eyedropper
            | Tool::Inspect
            | Tool::Measure => None,
        }
    }

    fn preview_at_point(&self, hit: &PointHit, tool: ToolSetup, label: Label) -> Option<Request> {
        let point = TriangleId(hit.point);
        match tool.tool {
            Tool::Wand if hit.label != label => Some(Request::Wand(self.wand_clicks.next(
                self.editor(),
                point,
                label,
                tool.wand_size,
            ))),
            Tool::Shell if self.document.derived().has_adjacency() => Some(Request::Tool(TriangleTool::Part, point)),
            _ => None,
        }
    }

    /// From now on, presses act on this frame.
    pub(crate) fn note_frame_shown(&mut self) {
        self.on_screen = Some(self.editor().view().frame());
        self.document.derived().prepare_to_paint();
    }

    /// In the world.
    fn position_on_screen(&self, at: PixelPos) -> Option<DVec3> {
        let screen = self.editor().screen_picker(self.on_screen.as_ref()?);
        screen
            .hit(at)
            .map(|hit| hit.position)
            .or_else(|| Some(screen.point_hit(at)?.position))
    }

    pub(crate) fn press(&mut self, button: Button, role: Role, tool: ToolSetup, pointer: &Pointer) {
        let (Some(at), Some(frame)) = (pointer.position, self.on_screen) else {
            return;
        };
        let editor = self.document.editor();
        let press = Press {
            button,
            role,
            at,
            tool,
            context: Context {
                frame,
                ..editor.context()
            },
        };
        let effect = self
            .gestures
            .press(press, || editor.screen_picker(&frame).element_at(at).is_some());
        self.carry_out(effect, pointer);
    }

    pub(crate) fn move_pointer(&mut self, at: PixelPos, pointer: &Pointer) {
        let effect = self.gestures.move_to(at, pointer);
        self.carry_out(effect, pointer);
    }

    /// Returns the tool, if that was a click with one.
    pub(crate) fn release(&mut self, button: Button, pointer: &Pointer) -> Option<Tool> {
        let effect = self.gestures.release(button, pointer);
        let clicked_with = if let Some(Effect::Click(setup, ..)) = effect {
            Some(setup.tool)
        } else {
            None
        };
        self.carry_out(effect, pointer);
        clicked_with
    }

    pub(crate) fn cancel_gesture(&mut self) {
        self.gestures.cancel();
    }

    fn carry_out(&mut self, effect: Option<Effect>, pointer: &Pointer) {
        match effect {
            None => {}
            Some(Effect::Submit(command, context)) => self.document.submit_in(command, context),
            Some(Effect::Click(tool, at, context)) => self.click(tool, at, context, pointer),
            Some(Effect::Band(ends, context)) => {
                if let Some([first, second]) = self.band_points(ends, &context.frame) {
                    let up = self.editor().view().object_up();
                    self.document.submit_in(
                        Command::Band(HeightBand::new(up, up.dot(first), up.dot(second))),
                        context,
                    );
                }
            }
            Some(Effect::OrbitAround(at)) => {
                if let Some(position) = self.position_on_screen(at) {
                    self.document.submit(Command::Navigate(Move::CenterOn(position)));
                }
            }
        }
    }

    /// It acts on the frame that was on screen at the press, which `context` holds.
    fn click(&mut self, tool: ToolSetup, at: PixelPos, context: Context, pointer: &Pointer) {
        let screen = self.document.editor().screen_picker(&context.frame);
        match tool.click(at) {
            Click::Nothing => {}
            Click::Submit(command) => self.document.submit_in(command, context),
            Click::Wand => {
                let Some((element, _)) = screen.element_at(at) else {
                    return;
                };
                let wand = self
                    .wand_clicks
                    .next(self.document.editor(), element, context.label, tool.wand_size);
                self.wand_clicks.record(self.document.editor(), element, context.label);
                self.document.submit_in(Command::Wand(wand), context);
            }
            Click::Inspect => self.probes.inspect(&screen, at),
            Click::Measure => self.probes.measure(&screen, at, pointer.pixels_per_point),
        }
    }

    /// In object space. Beyond the model, a drag stays as far from the eye as where it began.
    pub fn band_points(&self, [start, end]: [PixelPos; 2], frame: &Frame) -> Option<[DVec3; 2]> {
        let screen = self.editor().screen_picker(frame);
        let (_, first) = screen.element_at(start)?;
        let second = screen.element_at(end).map_or(first, |(_, depth)| depth);
        Some([
            frame.line_of_sight(start).at(first),
            frame.line_of_sight(end).at(second),
        ])
    }

    /// Once for a model, and only if the brush is much smaller than the triangle under it.
    pub(crate) fn take_detail_suggestion(&mut self, brush_radius: f64) -> Option<f64> {
        const LEAST_RADII_ACROSS: f64 = 8.0;
        let editor = self.document.editor();
        let frame = self.on_screen?;
        if self.has_suggested_detail || editor.detail().is_some() || !self.gestures.is_painting() {
            return None;
        }
        let outline = Clipper::new(&frame).outline(editor.mesh().corners(self.hover?.triangle));
        let across = outline
            .iter()
            .flat_map(|a| outline.iter().map(|b| a.distance(*b)))
            .fold(0.0, f64::max);
        self.has_suggested_detail = across > LEAST_RADII_ACROSS * brush_radius;
        self.has_suggested_detail.then(|| editor.usual_detail())
    }

    /// Towards the surface under the cursor or, over the background, the point level with the target.
    pub(crate) fn zoom(&mut self, notches: f64, pointer: &Pointer) {
        // A stroke goes by the frame of its press, so the view must hold still.
        if self.gestures.is_painting() {
            return;
        }
        let Some(at) = pointer.position else { return };
        let frame = self.editor().view().frame();
        let under = self.editor().screen_picker(&frame).element_at(at);
        let distance = under.map_or(frame.focus_distance, |(_, depth)| depth);
        let anchor = frame
            .world_from_object
            .transform_point3(frame.line_of_sight(at).at(distance));
        self.document
            .submit(Command::Navigate(Move::Zoom(ZOOM_PER_NOTCH.powf(notches), anchor)));
    }
}
