//! The workbench, driven by keys and read off its screen.

mod bench;
mod building;
mod checking;
mod fields;
mod lecture;
mod over_time;
mod picture;
mod reshaping;
mod sizing;
mod spreadsheet;
mod tutorial;
mod typing;

use std::time::Duration;

use crossterm::event::{Event as Input, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::events::{Event, Request};
use crate::files::EXAMPLES;
use crate::solve::Method;
use bench::Bench;

#[test]
fn a_bad_entry_is_explained_and_keeps_the_old_value() {
    let mut bench = Bench::on(Some("priority"));
    bench
        .press("Enter '2.5 Enter")
        .shows(&["must be a whole number", "32.67 s"]);
    bench
        .press("'5")
        .shows(&["19.49 s"])
        .press("Esc")
        .shows(&["32.67 s"]);
    assert!(!bench.app.session.is_dirty());
}

#[test]
fn undo_and_redo_cover_every_kind_of_edit() {
    let mut bench = Bench::on(Some("priority"));
    let mut states = vec![bench.app.session.workspace().clone()];
    let edits = [
        "+",
        "r 'users Enter",
        "c",
        "J",
        "d",
        "Tab d",
        "a Down Enter Enter Esc",
        "a Down Enter Enter Esc",
        "/ 'Disk Enter End D",
        "* Enter '3 Enter",
        "R Enter '0.5 Enter Esc",
        "M Enter",
        "M r Enter 'x Enter",
        "M m Enter",
        "f t Enter '! Enter",
        "4 e",
    ];
    for keys in edits {
        bench.press(keys);
        assert!(
            !states.contains(bench.app.session.workspace()) || keys == "d",
            "{keys} changed nothing"
        );
        states.push(bench.app.session.workspace().clone());
    }
    assert!(
        states[2]
            .sweep
            .as_ref()
            .is_some_and(|sweep| sweep.vary.starts_with("users.population="))
    );
    for state in states.iter().rev().skip(1) {
        assert_eq!(bench.press("u").app.session.workspace(), state);
    }
    assert!(!bench.app.session.is_dirty());
    for state in &states[1..] {
        assert_eq!(bench.press("U").app.session.workspace(), state);
    }
}

#[test]
fn a_saturated_model_names_the_center_and_the_highest_rate() {
    // The workers get 1.25 visits of 0.4 s on 4 servers, so they are full at 8 requests a second.
    Bench::on(Some("jackson"))
        .press("Enter '9 Enter")
        .shows(&["Workers is saturated", "under 8"]);
}

#[test]
fn an_approximate_figure_gets_its_error_after_a_pause() {
    let mut bench = Bench::on(Some("approximations"));
    bench
        .shows(&["Error not checked"])
        .press("t")
        .shows(&["% vs exact"]);
}

#[test]
fn a_goal_is_sought_from_a_cell() {
    // Table 11.1 has 32.7 s for 10 users and 50.5 s for 15, and each user past the knee adds almost
    // 4 s.
    let mut bench = Bench::on(Some("priority"));
    bench
        .press("g '33 Enter Enter")
        .shows(&["A.population = 10 is the most"]);
}

#[test]
fn a_pasted_table_becomes_a_model() {
    let mut bench = Bench::on(None);
    bench
        .press("Enter Enter")
        .send(Input::Paste("center\tjobs\rCPU\t0,5\r磁盘\t0,25\r".into()))
        .shows(&["磁盘", "0.7500 s"]);
}

#[test]
fn a_shape_is_fitted_to_walkes_measurement() {
    let mut bench = Bench::on(Some("fcfs-variance"));
    bench
        .press("Tab End Enter Home m m m Enter '0.2, Space '4.5 Enter")
        .shows(&["Degenerate", "(0.98", "Piecewise", "variance 4.500"]);
}

#[test]
fn saving_quitting_and_reloading_follow_the_file() {
    let mut bench = Bench::on(Some("priority"));
    let path = bench.home.path().join("model.ron");
    bench
        .press("+ q")
        .shows(&["Save the changes"])
        .press("c ^s")
        .send(Input::Paste(path.display().to_string()));
    bench.press("Enter").shows(&["Saved model.ron"]);
    let text = std::fs::read_to_string(&path).unwrap();
    std::fs::write(&path, text.replace("population: 11", "population: 5")).unwrap();
    assert!(bench.app.watch_file());
    bench.shows(&["reloaded", "19.49 s"]).press("+");
    std::fs::write(&path, text).unwrap();
    assert!(bench.app.watch_file() && !bench.app.watch_file());
    bench.shows(&["changed on disk"]).press("q y");
    assert_eq!(bench.app.request, Some(Request::Quit));
    assert!(
        std::fs::read_to_string(path.with_extension("ron.bak"))
            .unwrap()
            .contains("population: 11")
    );
}

#[test]
fn the_mouse_selects_screens_and_cells() {
    let click = |column, row| {
        Input::Mouse(MouseEvent {
            kind: MouseEventKind::Down(MouseButton::Left),
            column,
            row,
            modifiers: KeyModifiers::NONE,
        })
    };
    let mut bench = Bench::on(Some("priority"));
    bench
        .shows(&["A.population"])
        .send(click(3, 9))
        .shows(&["Disk 1.name"])
        .send(click(44, 0))
        .shows(&["[2 Results]"]);
}

#[test]
fn a_large_model_scrolls_to_its_last_cell() {
    let row = |center: usize| format!("c{center}{}\n", "\t0.5".repeat(10));
    let table = format!(
        "center{}\n{}",
        (0..10)
            .map(|class| format!("\tk{class}"))
            .collect::<String>(),
        (0..50).map(row).collect::<String>()
    );
    let mut bench = Bench::on(None);
    bench
        .press("Enter Enter")
        .send(Input::Paste(table))
        .press("Esc Tab End PageDown PageDown PageDown PageDown PageDown");
    bench.shows(&["c49", "Mean visits", "◀ more", "▲"]);
}

/// The screen without its run times, which are the only figures that differ between runs.
fn timeless(bench: &mut Bench) -> String {
    bench.screen();
    if let Some(task) = bench.app.compare.by_method.task() {
        for (_, outcome) in task.get().iter_mut() {
            if let Some(Ok(solution)) = outcome {
                solution.seconds = 0.0;
            }
        }
    }
    let line = |line: &str| match line.split_once("base: schweitzer") {
        Some((before, _)) => format!("{before}base: schweitzer\n"),
        None => format!("{line}\n"),
    };
    bench.draw().lines().map(line).collect()
}

#[test]
fn each_screen_looks_as_it_did() {
    let tour = [
        ("model", "Esc"),
        ("results", "2"),
        ("compare", "3"),
        ("plot", "4 Right Right"),
        ("lecture", "5 Right Right Right"),
        ("animation", "BackTab"),
        ("help", "?"),
    ];
    for (name, size, is_ascii) in [
        ("small", (80, 24), false),
        ("large", (160, 48), false),
        ("ascii", (80, 24), true),
    ] {
        let mut bench = Bench::on(Some("approximations"));
        bench.size = size;
        bench.app.theme.is_ascii = is_ascii;
        let compared = ["mva", "bounds", "bard", "schweitzer", "linearizer", "aql"];
        bench.app.compare.methods = Some(compared.map(|name| Method::named(name).unwrap()).into());
        let mut screens = String::new();
        for (title, keys) in tour {
            bench.press(keys).screen();
            if title == "animation" {
                bench.press(&["Right"; 200].join(" "));
            }
            screens += &format!("{title}\n{}\n", timeless(&mut bench));
        }
        assert!(!is_ascii || screens.is_ascii());
        insta::assert_snapshot!(name, screens);
    }
}

#[test]
fn random_keys_and_sizes_never_panic() {
    let keys = "Enter Enter Enter Esc Tab BackTab Up Down Down Left Right Right Home End PageDown \
                Delete Backspace Space + - a c d e g p r J K u U v m M n x X s b P t ? > < R R y \
                Y D A * = w W Alt-d 0 1 1 2 3 4 5 9 . / , é 界";
    let keys: Vec<&str> = keys.split(' ').collect();
    for (seed, example) in EXAMPLES.iter().enumerate() {
        let mut bench = Bench::on(Some(example.name));
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed as u64);
        for _ in 0..120 {
            if random.random_range(0..10) == 0 {
                bench.size = [
                    (80, 24),
                    (160, 48),
                    (random.random_range(1..200), random.random_range(1..60)),
                ][random.random_range(0..3)];
            }
            bench
                .press(keys[random.random_range(0..keys.len())])
                .app
                .keep_tasks_current();
            if bench.app.awaits_figures() {
                assert!(
                    !matches!(
                        bench.events.recv_timeout(Duration::from_millis(5)),
                        Ok(Event::Trouble(_))
                    ),
                    "{}",
                    example.name
                );
            }
            assert_eq!(bench.draw().lines().count(), usize::from(bench.size.1));
        }
        assert!(
            bench
                .events
                .try_iter()
                .all(|event| !matches!(event, Event::Trouble(_))),
            "{}",
            example.name
        );
    }
}
