//! Making a workspace for a model, with what it inherits from the command line and from the model before it.

use std::path::Path;

use super::loading::{Loaded, Purpose};
use crate::Result;
use crate::app::launch::Launch;
use crate::app::notices::{Notices, Offer, Severity};
use crate::app::open_model::document::Document;
use crate::app::open_model::workspace::{Framing, Workspace};
use crate::app::task::Waker;
use crate::editor::{Command, Editor, PaintedModel};
use crate::formats::label_files::classes::Classes;
use crate::io::atomic;
use crate::paint::PaintFile;
use crate::scene::Style;
use crate::space::{Size, ViewOptions, Viewport};

pub struct Opener {
    launch: Launch,
    waker: Waker,
    /// For the first model. Each later one takes over the style of the one before it.
    first_style: Style,
    size: Size,
    viewport: Viewport,
}

impl Opener {
    /// Fails if the size or the viewport is impossible.
    pub fn new(launch: Launch, first_style: Style, waker: &Waker) -> Result<Self> {
        let sized = ViewOptions {
            size: launch.view.size,
            viewport: launch.view.viewport,
            ..ViewOptions::default()
        };
        let frame = Editor::cube(&sized)?.view().frame();
        Ok(Self {
            launch,
            waker: waker.clone(),
            first_style,
            size: frame.size,
            viewport: frame.viewport,
        })
    }

    pub fn launch(&self) -> &Launch {
        &self.launch
    }

    pub fn waker(&self) -> &Waker {
        &self.waker
    }

    /// Where the next model will be shown.
    pub fn set_area(&mut self, size: Size, viewport: Viewport) {
        self.size = size;
        self.viewport = viewport;
    }

    pub fn in_area(&self, options: ViewOptions) -> ViewOptions {
        ViewOptions {
            size: Some(self.size),
            viewport: Some(self.viewport),
            ..options
        }
    }

    /// The cube, with the command line's view and paint unless those were meant for a model.
    pub fn cube(&self, notices: &mut Notices) -> Result<Workspace> {
        let is_wanted = self.launch.model.is_none();
        let options = if is_wanted {
            self.launch.view.clone()
        } else {
            ViewOptions::default()
        };
        let mut editor = Editor::cube(&self.in_area(options))?;
        editor.apply(Command::SetStyle(self.first_style))?;
        let named_paint = if is_wanted { self.launch.paint.as_deref() } else { None };
        read_paint(&mut editor, named_paint, None, notices);
        self.read_classes(&mut editor, None, notices);
        let document = Document::new(
            editor,
            None,
            &self.launch.user_files.recovery_folder,
            &self.waker,
            notices,
        );
        let mut workspace = Workspace::new(document, Framing::of(&self.launch.view));
        if self.launch.spin {
            workspace.toggle_spin();
        }
        Ok(workspace)
    }

    /// Closes `earlier`, unless this fails.
    pub fn model(&self, loaded: &Loaded, earlier: Option<&mut Workspace>, notices: &mut Notices) -> Result<Workspace> {
        let old = earlier.as_deref().map(Workspace::editor);
        let options = if loaded.purpose == Purpose::First {
            self.launch.view.clone()
        } else {
            let sides = old.map(|old| old.view().sides).unwrap_or_default();
            ViewOptions {
                sides,
                up: self.launch.view.up,
                ..ViewOptions::default()
            }
        };
        let mut framing = Framing::of(&options);
        let mut editor = Editor::new(loaded.mesh.clone(), &self.in_area(options))?;
        if framing == Framing::Provisional {
            editor.frame_the_bulk();
        }
        editor.apply(Command::SetStyle(old.map_or(self.first_style, Editor::style)))?;
        editor.apply(Command::PaintThrough(old.is_some_and(Editor::paints_through)))?;

        editor.apply(Command::OnlyOverUnpainted(
            old.is_some_and(|old| old.context().is_only_over_unpainted),
        ))?;
        editor.apply(Command::NumberEachStroke(
            old.is_some_and(|old| old.context().numbers_each_stroke),
        ))?;
        let mut named_paint = if loaded.purpose == Purpose::First {
            self.launch.paint.as_deref()
        } else {
            None
        };
        if loaded.purpose.is_reload()
            && let Some(old) = old
        {
            editor = editor.with_view_of(old);
            framing = Framing::Settled;
            named_paint = old.paint_file().map(PaintFile::path);
        }
        notices.retain(|_| false);
        for error in &loaded.skipped {
            notices.add(Severity::Warning, format!("{error}; it was skipped"));
        }
        for warning in loaded.mesh.warnings() {
            notices.add(Severity::Warning, warning);
        }
        if framing == Framing::Provisional
            && let Some(bulk) = loaded.mesh.bulk()
        {
            let text = format!("{}, so the view frames the bulk alone", bulk.describe_strays());
            notices.offer(Severity::Note, text, Offer::ShowStray(bulk.first_stray));
        }
        read_paint(&mut editor, named_paint, Some(&loaded.path), notices);
        if let Some(warning) = editor.warning_on_newer_labels() {
            notices.offer(Severity::Warning, warning, Offer::UseOwnLabels);
        }
        self.read_classes(&mut editor, Some(atomic::folder_of(&loaded.path)), notices);
        if let Some(old) = old.filter(|old| loaded.purpose.is_reload() && !old.paint().is_blank()) {
            let text = "The model has other triangles now, so its paint no longer fits";
            notices.offer(
                Severity::Note,
                text,
                Offer::TransferPaint(PaintedModel(old.shared_paint().clone())),
            );
        }
        if let Some(earlier) = earlier {
            earlier.document_mut().close();
        }
        let folder = &self.launch.user_files.recovery_folder;
        Ok(Workspace::new(
            Document::new(editor, Some(loaded.path.clone()), folder, &self.waker, notices),
            framing,
        ))
    }

    fn read_classes(&self, editor: &mut Editor, folder: Option<&Path>, notices: &mut Notices) {
        let found = Classes::find(self.launch.classes.as_deref(), folder);
        if let Ok(Some(Classes { note: Some(note), .. })) = &found {
            notices.add(Severity::Passing, note.clone());
        }
        let applied = found.and_then(|found| match found {
            Some(classes) => Ok(editor.use_classes(&classes)?.map(|warning| (warning, classes.path))),
            None => Ok(None),
        });
        match applied {
            Ok(None) => {}
            Ok(Some((warning, path))) => notices.offer(Severity::Warning, warning, Offer::LoadClasses(path)),
            Err(error) => notices.add(Severity::Warning, format!("{error}; it is not applied")),
        }
    }
}

fn read_paint(editor: &mut Editor, named: Option<&Path>, model: Option<&Path>, notices: &mut Notices) {
    if let Some(file) = PaintFile::choose(named, model)
        && let Err(error) = editor.use_paint_file(file)
    {
        notices.add(Severity::Warning, format!("{error}; it is not applied"));
    }
}
