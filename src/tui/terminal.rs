//! Taking the terminal over, and giving it back on every way out.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::mem::ManuallyDrop;
use std::sync::Mutex;

use crossterm::terminal::{disable_raw_mode, enable_raw_mode};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;

/// The alternate screen, and bracketed paste.
const ENTER: &[u8] = b"\x1b[?1049h\x1b[?2004h\x1b[2J";
/// Mouse buttons without movement, which would flood a slow link.
const MOUSE_ON: &[u8] = b"\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &[u8] = b"\x1b[?1006l\x1b[?1000l";
const LEAVE: &[u8] = b"\x1b[?1006l\x1b[?1000l\x1b[?2004l\x1b[0m\x1b[?1049l\x1b[?25h";

static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

/// The terminal in raw mode. ratatui's own drop prints, and so panics, when the terminal is gone.
pub(super) struct Terminal(ManuallyDrop<ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>>);

fn send(codes: &[u8]) -> io::Result<()> {
    io::stdout()
        .write_all(codes)
        .and_then(|()| io::stdout().flush())
}

fn take_over(use_mouse: bool) -> io::Result<()> {
    enable_raw_mode()?;
    send(ENTER)?;
    send(if use_mouse { MOUSE_ON } else { MOUSE_OFF })
}

fn leave() {
    drop((send(LEAVE), disable_raw_mode()));
}

/// What to tell the user of a panic on another thread.
pub(super) fn last_panic() -> String {
    let details = LAST_PANIC
        .lock()
        .map(|text| text.clone())
        .unwrap_or_default();
    format!(
        "qnw has a bug, and could not solve this; your work is safe. Try another method. \
         ({details})"
    )
}

impl Terminal {
    pub fn enter(use_mouse: bool) -> io::Result<Self> {
        let interface = std::thread::current().id();
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if std::thread::current().id() == interface {
                leave();
                usual(panic);
            } else if let Ok(mut last) = LAST_PANIC.lock() {
                *last = crate::model::names::one_line(&panic.to_string());
            }
        }));
        let backend = CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout()));
        let terminal = Self(ManuallyDrop::new(ratatui::Terminal::new(backend)?));
        take_over(use_mouse)?;
        Ok(terminal)
    }

    pub fn draw(&mut self, paint: impl FnOnce(&mut Buffer)) -> io::Result<()> {
        self.0.draw(|frame| paint(frame.buffer_mut())).map(drop)
    }

    /// Whether it has hung up, even if no signal said so.
    pub fn is_lost(&self) -> bool {
        !io::stdout().is_terminal()
    }

    pub fn suspend(&mut self, use_mouse: bool) -> io::Result<()> {
        #[cfg(unix)]
        {
            leave();
            signal_hook::low_level::raise(signal_hook::consts::SIGSTOP)?;
        }
        self.resume(use_mouse)
    }

    /// Takes the terminal over again, whatever was done to it meanwhile.
    pub fn resume(&mut self, use_mouse: bool) -> io::Result<()> {
        disable_raw_mode()?;
        take_over(use_mouse)?;
        // Forgetting both frames makes the next one whole, without asking the terminal where its
        // cursor is.
        self.0.swap_buffers();
        self.0.swap_buffers();
        Ok(())
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        // After a panic the hook has left already, and leaving twice would move the cursor back
        // over its message.
        if !std::thread::panicking() {
            leave();
        }
    }
}
