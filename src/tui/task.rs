//! Work off the interface thread. Dropping a task cancels it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::events::Event;
use crate::solve::solution::options::Controls;
use crate::solve::{Options, Solution};

/// Under test a simulation does a small, fixed amount of work, so that the machine has no say in
/// its figures.
const SIMULATED_WORK: Option<f64> = if cfg!(test) { Some(0.01) } else { None };

/// Something being worked out; `T` is what is known so far.
pub(super) struct Task<T> {
    shared: Arc<Shared<T>>,
    thread: Option<std::thread::Thread>,
    started: Instant,
}

struct Shared<T> {
    state: Mutex<T>,
    stop: Arc<AtomicBool>,
    is_done: AtomicBool,
    percent: AtomicU32,
    events: Sender<Event>,
}

/// The worker's end of a task.
pub(super) struct Worker<T>(Arc<Shared<T>>);

impl<T> Shared<T> {
    fn lock(&self) -> MutexGuard<'_, T> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn send(&self, event: Event) {
        if !self.stop.load(Relaxed) {
            drop(self.events.send(event));
        }
    }
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(
        events: &Sender<Event>,
        start: T,
        work: impl FnOnce(&Worker<T>) + Send + 'static,
    ) -> Self {
        let shared = Arc::new(Shared {
            state: Mutex::new(start),
            stop: Arc::default(),
            is_done: AtomicBool::new(false),
            percent: AtomicU32::new(0),
            events: events.clone(),
        });
        let worker = Worker(shared.clone());
        let spawned = std::thread::Builder::new().spawn(move || {
            let has_failed = catch_unwind(AssertUnwindSafe(|| work(&worker))).is_err();
            worker.0.is_done.store(true, Relaxed);
            worker.0.send(if has_failed {
                Event::Trouble(super::terminal::last_panic())
            } else {
                Event::Figures
            });
        });
        if let Err(error) = &spawned {
            shared.is_done.store(true, Relaxed);
            shared.send(Event::Trouble(format!(
                "cannot start a thread to solve on: {error}"
            )));
        }
        Self {
            shared,
            thread: spawned.ok().map(|handle| handle.thread().clone()),
            started: Instant::now(),
        }
    }
}

impl<T> Task<T> {
    pub fn get(&self) -> MutexGuard<'_, T> {
        self.shared.lock()
    }

    pub fn is_done(&self) -> bool {
        self.shared.is_done.load(Relaxed)
    }

    /// How far it is, once it has run for long enough to notice.
    pub fn percent(&self) -> Option<u32> {
        (!self.is_done() && self.started.elapsed() > Duration::from_millis(150))
            .then(|| self.shared.percent.load(Relaxed))
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.shared.stop.store(true, Relaxed);
        if let Some(thread) = &self.thread {
            thread.unpark();
        }
    }
}

impl<T: Send + 'static> Worker<T> {
    /// Changes what is known; the screen follows at once.
    pub fn publish(&self, change: impl FnOnce(&mut T)) {
        change(&mut self.0.lock());
        self.0.send(Event::Figures);
    }

    /// Changes what is known; the screen follows at its leisure.
    pub fn add(&self, change: impl FnOnce(&mut T)) {
        change(&mut self.0.lock());
        self.0.send(Event::Progress);
    }

    /// Waits for the user to pause. False if the task was cancelled meanwhile.
    pub fn rest(&self, time: Duration) -> bool {
        let start = Instant::now();
        while let Some(left) = time
            .checked_sub(start.elapsed())
            .filter(|_| !self.0.stop.load(Relaxed))
        {
            std::thread::park_timeout(left);
        }
        !self.0.stop.load(Relaxed)
    }

    /// Options that stop with the task and report its progress.
    pub fn options(&self) -> Options {
        self.watching(|_, _| {})
    }

    /// Like [`options`](Self::options); `take` gets a simulation's figures as they come.
    pub fn watching(&self, take: impl Fn(&mut T, Solution) + Send + Sync + 'static) -> Options {
        let shared = self.0.clone();
        Options {
            stop: self.0.stop.clone(),
            work: SIMULATED_WORK,
            controls: Controls::Menu,
            ..Options::default()
        }
        .observed(move |progress| {
            let percent = (100.0 * progress.fraction) as u32;
            let has_moved = shared.percent.swap(percent, Relaxed) != percent;
            if let Some(partial) = progress.partial {
                take(
                    &mut shared.lock(),
                    Solution {
                        method: "sim",
                        ..partial
                    },
                );
            } else if !has_moved {
                return;
            }
            shared.send(Event::Progress);
        })
    }
}

/// A task that is kept for as long as what it was started for stays the same.
pub(super) struct Slot<K, T>(Option<(K, Task<T>)>);

impl<K, T> Default for Slot<K, T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, T> Slot<K, T> {
    /// Starts a new task unless the present one is for `key`. `start` gets the old one, to keep its
    /// figures in sight.
    pub fn ensure(&mut self, key: K, start: impl FnOnce(Option<&Task<T>>) -> Task<T>) {
        if self.0.as_ref().is_none_or(|(old, _)| *old != key) {
            let task = start(self.task());
            self.0 = Some((key, task));
        }
    }

    /// Stops work that nobody is looking at. Finished work is kept.
    pub fn rest(&mut self) {
        self.0.take_if(|(_, task)| !task.is_done());
    }

    pub fn is_done(&self) -> bool {
        self.task().is_some_and(Task::is_done)
    }

    pub fn is_busy(&self) -> bool {
        self.task().is_some_and(|task| !task.is_done())
    }

    /// What the present task was started for.
    pub fn key(&self) -> Option<&K> {
        self.0.as_ref().map(|(key, _)| key)
    }

    pub fn task(&self) -> Option<&Task<T>> {
        self.0.as_ref().map(|(_, task)| task)
    }

    pub fn task_for(&self, key: &K) -> Option<&Task<T>> {
        self.0
            .as_ref()
            .filter(|(own, _)| own == key)
            .map(|(_, task)| task)
    }
}
