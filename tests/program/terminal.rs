//! The workbench in a pseudo-terminal.

use std::io::{Read, Write};
use std::path::Path;
use std::process::Command;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::{QNW, run};

/// Only a guard against hanging; nothing here is timed.
const PATIENCE: Duration = Duration::from_secs(60);

struct Workbench {
    child: Box<dyn Child + Send + Sync>,
    keys: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    master: Box<dyn MasterPty + Send>,
}

fn folder_with_model() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("model.ron"),
        run("examples priority").out,
    )
    .unwrap();
    folder
}

impl Workbench {
    fn start(folder: &Path, environment: &[(&str, &str)]) -> Self {
        Self::with_arguments(folder, environment, "model.ron")
    }

    fn with_arguments(folder: &Path, environment: &[(&str, &str)], arguments: &str) -> Self {
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(QNW);
        command.args(arguments.split(' '));
        command.cwd(folder);
        command.env("QNW_HOME", folder.join("home"));
        command.env("LC_ALL", "C.UTF-8");
        for (name, value) in environment {
            command.env(name, value);
        }
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, output) = channel();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                drop(sender.send(bytes[..count].to_vec()));
            }
        });
        let parser = vt100::Parser::new(24.try_into().unwrap(), 80.try_into().unwrap(), 0);
        Self {
            child,
            keys: pair.master.take_writer().unwrap(),
            output,
            parser,
            master: pair.master,
        }
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn until(&mut self, is_there: impl Fn(&vt100::Screen) -> bool) -> &mut Self {
        while !is_there(self.parser.screen()) {
            let bytes = self
                .output
                .recv_timeout(PATIENCE)
                .unwrap_or_else(|_| panic!("stuck at\n{}", self.parser.screen().contents()));
            self.parser.process(&bytes);
        }
        self
    }

    #[track_caller]
    fn shows(&mut self, words: &str) -> &mut Self {
        self.until(|screen| screen.contents().contains(words))
    }

    fn restores(&mut self) -> &mut Self {
        let is_plain = |screen: &vt100::Screen| {
            !screen.bracketed_paste()
                && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
        };
        self.until(|screen| !screen.alternate_screen() && !screen.hide_cursor() && is_plain(screen))
    }

    fn signal(&mut self, name: &str) -> &mut Self {
        let command = format!("kill -{name} {}", self.child.process_id().unwrap());
        assert!(
            Command::new("sh")
                .args(["-c", &command])
                .status()
                .unwrap()
                .success()
        );
        self
    }
}

impl Drop for Workbench {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            self.signal("KILL");
        }
    }
}

fn wait_for_the_journal(folder: &Path) {
    let has_record = || {
        let records = std::fs::read_dir(folder.join("home/recovery"))
            .into_iter()
            .flatten()
            .flatten();
        records
            .filter(|entry| {
                entry
                    .path()
                    .extension()
                    .is_some_and(|extension| extension == "ron")
            })
            .count()
            > 0
    };
    let start = Instant::now();
    while !has_record() {
        assert!(start.elapsed() < PATIENCE, "no record was written");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_file_is_edited_saved_and_left_with_the_terminal_restored() {
    let folder = folder_with_model();
    let mut workbench = Workbench::start(folder.path(), &[]);
    workbench
        .shows("32.67 s")
        .press("\r5\r")
        .shows("19.49 s")
        .press("q")
        .shows("Save the changes")
        .press("y")
        .restores();
    assert!(workbench.child.wait().unwrap().success());
    assert!(
        std::fs::read_to_string(folder.path().join("model.ron"))
            .unwrap()
            .contains("population: 5")
    );
    Workbench::start(folder.path(), &[])
        .shows("19.49 s")
        .press("q")
        .restores();
}

#[test]
fn no_way_of_dying_loses_an_edit() {
    for signal in ["HUP", "TERM", "KILL"] {
        let folder = folder_with_model();
        let mut workbench = Workbench::start(folder.path(), &[]);
        workbench
            .shows("32.67 s")
            .press("\r15\r")
            .shows("model.ron*");
        wait_for_the_journal(folder.path());
        workbench.signal(signal).child.wait().unwrap();
        if signal != "KILL" {
            workbench.restores();
        }
        assert_eq!(
            std::fs::read_to_string(folder.path().join("model.ron")).unwrap(),
            run("examples priority").out
        );
        Workbench::start(folder.path(), &[])
            .shows("Recover unsaved edits")
            .press("\r")
            .shows("50.45 s")
            .shows("model.ron*");
    }
}

#[test]
fn a_terminal_that_hangs_up_ends_the_process_and_keeps_the_edit() {
    let folder = folder_with_model();
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(QNW);
    command.arg(folder.path().join("model.ron"));
    command.env("QNW_HOME", folder.path().join("home"));
    let mut child = pair.slave.spawn_command(command).unwrap();
    let mut reader = pair.master.try_clone_reader().unwrap();
    let mut keys = pair.master.take_writer().unwrap();
    reader.read_exact(&mut [0; 1000]).unwrap();
    keys.write_all(b"+").unwrap();
    wait_for_the_journal(folder.path());
    drop((reader, keys, pair));
    child.wait().unwrap();
    Workbench::start(folder.path(), &[])
        .shows("Recover unsaved edits")
        .press("\r")
        .shows("11]");
}

#[test]
fn it_suspends_resumes_and_follows_a_resize() {
    let folder = folder_with_model();
    let mut workbench = Workbench::start(folder.path(), &[]);
    workbench.shows("32.67 s").press("\x1a").restores();
    // The signal is lost if it comes before the process has stopped, so it is sent until there is
    // an answer.
    while workbench
        .signal("CONT")
        .output
        .recv_timeout(Duration::from_millis(200))
        .map(|bytes| workbench.parser.process(&bytes))
        .is_err()
    {}
    workbench
        .until(vt100::Screen::alternate_screen)
        .shows("32.67 s");
    workbench
        .master
        .resize(PtySize {
            rows: 10,
            cols: 40,
            ..PtySize::default()
        })
        .unwrap();
    workbench.shows("too small").press("q").restores();
}

#[test]
fn without_colour_and_utf8_it_is_plain_ascii() {
    let folder = folder_with_model();
    let mut workbench = Workbench::start(folder.path(), &[("LC_ALL", "C"), ("NO_COLOR", "1")]);
    let screen = workbench.shows("32.67 s").shows("knee").parser.screen();
    assert!(screen.contents().is_ascii());
    let mut cells =
        (0..24).flat_map(|row| (0..80).filter_map(move |column| screen.cell(row, column)));
    assert!(
        cells.clone().any(vt100::Cell::inverse)
            && cells.all(|cell| cell.fgcolor() == vt100::Color::Default)
    );
}

#[test]
fn a_second_workbench_on_one_file_is_told_so() {
    let folder = folder_with_model();
    let mut first = Workbench::start(folder.path(), &[]);
    first.shows("32.67 s");
    Workbench::start(folder.path(), &[]).shows("Another workbench has this file open");
}

#[test]
fn a_long_search_shows_its_progress_and_can_be_stopped() {
    let search = "seek model.ron --vary CPU.servers=1..9 --minimize CPU.servers+A.W --method sim \
                  --precision 1e-9 --time-cap 600";
    let folder = folder_with_model();
    let mut terminal = Workbench::with_arguments(folder.path(), &[], search);
    terminal
        .shows("Ctrl-C stops it")
        .press("\x03")
        .shows("not proven");
    assert_eq!(terminal.child.wait().unwrap().exit_code(), 130);
}
