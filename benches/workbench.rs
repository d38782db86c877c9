//! The real binary in a pseudo-terminal: its delays as shares of a 60 Hz frame, and the bytes that
//! it sends.
//!
//! Run with `cargo bench --bench workbench`.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

const FRAME: f64 = 1.0 / 60.0;
const PRESSES: usize = 9;
const HEAVY: &str =
    "center,A,B,C,D\npopulation,150,150,150,150\nCPU,1,2,3,4\nDisk,4,3,2,1\nNet,2,2,3,1\n";

struct Workbench {
    child: Box<dyn Child + Send + Sync>,
    keys: Box<dyn Write + Send>,
    output: Receiver<(Instant, Vec<u8>)>,
    parser: vt100::Parser,
    _master: Box<dyn MasterPty + Send>,
}

impl Workbench {
    /// With the seconds until its first screen.
    fn start(file: &Path, home: &Path, (cols, rows): (u16, u16)) -> (Self, f64) {
        let pair = native_pty_system()
            .openpty(PtySize {
                rows,
                cols,
                ..PtySize::default()
            })
            .expect("a pseudo-terminal");
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_qnw"));
        command.arg(file);
        command.env(
            "QNW_HOME",
            home.join(file.file_stem().unwrap_or_default())
                .with_extension(cols.to_string()),
        );
        command.env("LC_ALL", "C.UTF-8");
        let (mut reader, (sender, output)) =
            (pair.master.try_clone_reader().expect("a reader"), channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 1 << 16];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                drop(sender.send((Instant::now(), bytes[..count].to_vec())));
            }
        });
        let parser = vt100::Parser::new(
            rows.try_into().expect("rows"),
            cols.try_into().expect("columns"),
            0,
        );
        let start = Instant::now();
        let child = pair
            .slave
            .spawn_command(command)
            .expect("the binary starts");
        let mut workbench = Self {
            child,
            keys: pair.master.take_writer().expect("a writer"),
            output,
            parser,
            _master: pair.master,
        };
        let seconds = workbench.until(start, |screen| screen.contains("? help"));
        (workbench, seconds)
    }

    fn until(&mut self, start: Instant, is_there: impl Fn(&str) -> bool) -> f64 {
        loop {
            let (at, bytes) = self
                .output
                .recv_timeout(Duration::from_secs(20))
                .unwrap_or_else(|_| panic!("stuck at\n{}", self.parser.screen().contents()));
            self.parser.process(&bytes);
            if at > start && is_there(&self.parser.screen().contents()) {
                return (at - start).as_secs_f64();
            }
        }
    }

    /// Lets `seconds` pass, and counts the bytes sent meanwhile.
    fn watch(&mut self, seconds: f64) -> usize {
        std::thread::sleep(Duration::from_secs_f64(seconds));
        self.output
            .try_iter()
            .inspect(|(_, bytes)| self.parser.process(bytes))
            .map(|(_, bytes)| bytes.len())
            .sum()
    }

    /// The seconds from `key` until the screen shows what `is_there` looks for.
    fn press(&mut self, key: &str, is_there: impl Fn(&str) -> bool) -> f64 {
        let start = Instant::now();
        self.keys
            .write_all(key.as_bytes())
            .expect("the key is sent");
        self.until(start, is_there)
    }

    /// The median delay from a nudge to figures that are not stale.
    fn nudge(&mut self, pause: f64) -> f64 {
        // The cursor begins in the first row under the headings of the classes.
        let first_class = |screen: &str| {
            let mut rows = screen
                .lines()
                .skip_while(|line| !line.starts_with("┌ Classes"));
            Some(rows.nth(2)?.split(']').next()?.to_owned())
        };
        let once = |press: usize| {
            self.watch(pause);
            let before = first_class(&self.parser.screen().contents());
            self.press(["+", "-"][press % 2], |screen| {
                first_class(screen) != before && !screen.contains("stale")
            })
        };
        let mut delays: Vec<f64> = (0..PRESSES).map(once).collect();
        delays.sort_by(f64::total_cmp);
        delays[PRESSES / 2]
    }
}

impl Drop for Workbench {
    fn drop(&mut self) {
        drop((self.child.kill(), self.child.wait()));
    }
}

fn main() {
    let home = tempfile::tempdir().expect("a temporary folder");
    let examples = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/saved_models"))
        .expect("the examples");
    let mut examples: Vec<_> = examples.flatten().map(|entry| entry.path()).collect();
    examples.sort();
    println!(
        "{:22} {:>12} {:>12} {:>14} {:>12}",
        "frames until", "first screen", "new figures", "with a picture", "at 160x48"
    );
    for file in &examples {
        let (mut small, start) = Workbench::start(file, home.path(), (80, 24));
        let plain = small.nudge(0.15);
        small.press("w", |screen| screen.contains("┌ Network"));
        let pictured = small.nudge(0.15);
        drop(small);
        // A large terminal shows the picture unasked.
        let (mut large, _) = Workbench::start(file, home.path(), (160, 48));
        println!(
            "{:22} {:12.2} {:12.2} {:14.2} {:12.2}",
            file.file_stem().unwrap_or_default().display(),
            start / FRAME,
            plain / FRAME,
            pictured / FRAME,
            large.nudge(0.15) / FRAME
        );
    }
    let heavy = home.path().join("heavy.csv");
    std::fs::write(&heavy, HEAVY).expect("the model is written");
    let (mut workbench, _) = Workbench::start(&heavy, home.path(), (80, 24));
    println!(
        "\nwhile 520 million lattice points are being solved: {:.2} frames from a key to new \
         figures",
        workbench.nudge(0.6) / FRAME
    );
    drop(workbench);

    for size in [(80, 24), (160, 48)] {
        let (mut workbench, _) = Workbench::start(Path::new("approximations"), home.path(), size);
        // The background check of the curve is work, and is over when the screen stays still.
        let is_still = (0..10).any(|_| workbench.watch(3.0) == 0);
        assert!(is_still, "the screen does not come to rest");
        let idle = workbench.watch(2.0);
        workbench.press("5\x1b[Z>>>>>", |screen| screen.contains("100,000 moves"));
        println!(
            "{}x{}: idle {idle} bytes; the fastest animation {:.1} kB/s",
            size.0,
            size.1,
            workbench.watch(4.0) as f64 / 4e3
        );
    }
}
