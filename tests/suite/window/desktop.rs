//! The real binary on an X server of its own, driven by xdotool.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use facepaint::editor::Editor;
use facepaint::raster;
use tempfile::TempDir;

use crate::cli::{BINARY, isolated};

/// Generous, because it only bounds how long a failure takes to show.
const PATIENCE: Duration = Duration::from_secs(60);
const SCREEN_WIDTH: usize = 1400;

pub type Pixels = Vec<[u8; 3]>;

#[track_caller]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + PATIENCE;
    loop {
        if let Some(value) = attempt() {
            return value;
        }
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        sleep(Duration::from_millis(30));
    }
}

pub struct Desktop {
    server: Child,
    display: String,
    folder: TempDir,
    pub program: Option<Child>,
    window: String,
}

fn start_server(folder: &Path) -> (Child, String) {
    let mut server = Command::new("Xvfb");
    server
        .args([
            "-displayfd",
            "1",
            "-noreset",
            "-nocursor",
            "-screen",
            "0",
            &format!("{SCREEN_WIDTH}x900x24"),
            "-fbdir",
        ])
        .arg(folder);
    let mut server = server
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .expect("Xvfb must be installed; see scripts/test");
    let mut number = String::new();
    BufReader::new(server.stdout.take().unwrap())
        .read_line(&mut number)
        .unwrap();
    (server, format!(":{}", number.trim()))
}

impl Desktop {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (server, display) = start_server(folder.path());
        Self {
            server,
            display,
            folder,
            program: None,
            window: String::new(),
        }
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn start(&mut self, arguments: &str) {
        self.start_with(arguments, &[]);
    }

    /// Returns once the first frame is on screen.
    pub fn start_with(&mut self, arguments: &str, environment: &[(&str, &str)]) {
        self.spawn(BINARY, arguments, environment);
        eventually("the first frame", || {
            assert!(self.is_running(), "the program ended: {}", self.stderr());
            self.stderr().contains("frame:").then_some(())
        });
        self.focus_window("facepaint");
        eventually("the model", || (!self.title().starts_with("loading")).then_some(()));
    }

    /// Another program than Facepaint, whose window has that word in its title.
    pub fn start_other(&mut self, program: &Path, title: &str) {
        self.spawn(program.to_str().unwrap(), "", &[]);
        self.focus_window(title);
    }

    fn spawn(&mut self, program: &str, arguments: &str, environment: &[(&str, &str)]) {
        let mut program = isolated(program, self.folder.path());
        program
            .args(arguments.split(' '))
            .env("DISPLAY", &self.display)
            .env("WINIT_X11_SCALE_FACTOR", "1")
            .env("RUST_LOG", "facepaint=debug");
        // With no programs to find, there is no native file dialog, and the window uses its own.
        program
            .env("PATH", "")
            .env("XDG_RUNTIME_DIR", self.folder.path())
            .envs(environment.iter().copied());
        program.stdin(Stdio::null()).stdout(Stdio::null());
        self.program = Some(
            program
                .stderr(fs::File::create(self.path("stderr.txt")).unwrap())
                .spawn()
                .unwrap(),
        );
    }

    fn focus_window(&mut self, title: &str) {
        let search = format!("search --onlyvisible --name {title}");
        self.window = eventually("the window", || self.try_xdotool(&search)).trim().into();
        self.xdotool("windowfocus --sync WINDOW");
    }

    fn try_xdotool(&self, words: &str) -> Option<String> {
        let words = words
            .split_whitespace()
            .map(|word| if word == "WINDOW" { &self.window } else { word });
        let output = Command::new("xdotool")
            .env("DISPLAY", &self.display)
            .args(words)
            .output()
            .expect("xdotool must be installed");
        output
            .status
            .success()
            .then(|| String::from_utf8_lossy(&output.stdout).into_owned())
    }

    #[track_caller]
    pub fn xdotool(&self, words: &str) -> String {
        self.try_xdotool(words)
            .unwrap_or_else(|| panic!("xdotool {words} failed; the program said: {}", self.complaints()))
    }

    pub fn keys(&self, keys: &str) {
        self.xdotool(&format!("key {keys}"));
    }

    pub fn click(&self, x: u32, y: u32) {
        self.xdotool(&format!("mousemove {x} {y} click 1"));
    }

    pub fn drag(&self, button: u32, path: &[(u32, u32)]) {
        let moves: Vec<String> = path
            .iter()
            .map(|(x, y)| format!("mousemove {x} {y} sleep 0.02"))
            .collect();
        self.xdotool(&format!(
            "{} mousedown {button} {} mouseup {button}",
            moves[0],
            moves[1..].join(" ")
        ));
    }

    /// Waits until the program has stopped drawing, which is when it has dealt with all input.
    pub fn settle(&self) {
        let mut last = usize::MAX;
        eventually("the window to rest", || {
            sleep(Duration::from_millis(400));
            let is_waiting = fs::read_dir(self.process_file("task"))
                .ok()?
                .flatten()
                .all(|task| fs::read_to_string(task.path().join("stat")).is_ok_and(|stat| stat.contains(") S ")));
            (std::mem::replace(&mut last, self.stderr().len()) == last && is_waiting).then_some(())
        });
    }

    /// Answers the window's own file chooser.
    pub fn choose_file(&self, keys: &str, name: &str) {
        self.keys(keys);
        self.settle();
        self.xdotool(&format!("type {name}"));
        self.keys("Return");
    }

    pub fn title(&self) -> String {
        self.xdotool("getwindowname WINDOW").trim().into()
    }

    #[track_caller]
    pub fn wait_for_title(&self, title: &str) {
        eventually(title, || (self.title() == format!("{title} - facepaint")).then_some(()));
    }

    pub fn stderr(&self) -> String {
        fs::read_to_string(self.path("stderr.txt")).unwrap()
    }

    /// What the program printed, without its log.
    pub fn complaints(&self) -> String {
        self.stderr()
            .lines()
            .filter(|line| !line.starts_with('['))
            .collect::<Vec<_>>()
            .join("\n")
    }

    pub fn process_file(&self, name: &str) -> PathBuf {
        format!("/proc/{}/{name}", self.program.as_ref().unwrap().id()).into()
    }

    pub fn is_running(&mut self) -> bool {
        self.program.as_mut().unwrap().try_wait().unwrap().is_none()
    }

    pub fn wait_for_exit(&mut self) {
        let status = eventually("the program to end", || {
            self.program.as_mut().unwrap().try_wait().unwrap()
        });
        assert!(status.success(), "{status}: {}", self.complaints());
    }

    pub fn kill(&mut self) {
        if let Some(mut program) = self.program.take() {
            let _ = program.kill();
            program.wait().unwrap();
        }
    }

    fn end_server(&mut self) {
        // Asked to end, the server removes its socket.
        let _ = Command::new("kill")
            .arg(self.server.id().to_string())
            .status()
            .map_err(|_| self.server.kill());
        let _ = self.server.wait();
    }

    /// As a logout and a new login do.
    pub fn replace_server(&mut self) {
        self.end_server();
        (self.server, self.display) = start_server(self.folder.path());
    }

    /// The top-left corner of the screen, where the window is. Xvfb keeps the screen in an XWD file.
    pub fn screenshot(&self, width: u32, height: u32) -> Pixels {
        let file = fs::read(self.path("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(file.as_chunks().0[index]) as usize;
        let rows = file[field(0) + 12 * field(19)..]
            .as_chunks::<4>()
            .0
            .chunks(SCREEN_WIDTH)
            .take(height as usize);
        rows.flat_map(|row| {
            row[..width as usize]
                .iter()
                .map(|&[blue, green, red, _]| [red, green, blue])
        })
        .collect()
    }

    /// Waits until the window shows what the CPU renderer makes of this editor, and returns that screenshot.
    #[track_caller]
    pub fn wait_for_picture_of(&self, editor: &Editor) -> Pixels {
        let picture = raster::render(&editor.scene());
        eventually("the expected picture", || {
            let shot = self.screenshot(picture.size().width, picture.size().height);
            let differs = |(seen, want): &(&[u8; 3], &[u8; 4])| seen.iter().zip(*want).any(|(a, b)| a.abs_diff(*b) > 3);
            (shot.iter().zip(picture.pixels()).filter(differs).count() * 2000 < shot.len()).then_some(shot)
        })
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        self.kill();
        self.end_server();
    }
}
