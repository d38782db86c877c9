//! Kendall's notation, searches, sweeps of two parameters, and comparisons.

use crate::figures::erlang_c;
use crate::{assert_near, json, run, run_in};

#[test]
fn the_fewest_agents_come_with_their_neighbours() {
    let command =
        "queue M/M/c --rate 100/30min --time 3min --deadline 20s --goal service_level>=80%";
    let level =
        |agents: u32| 1.0 - erlang_c(agents, 10.0) * ((10.0 - f64::from(agents)) / 9.0).exp();
    let fewest = (11..).find(|agents| level(*agents) >= 0.8).unwrap();
    let output = json(command);
    assert_eq!(output["value"], fewest);
    let points = output["points"].as_array().unwrap();
    assert_eq!(points.len(), 7);
    for (agents, point) in (fewest - 3..).zip(points) {
        assert_near(
            &point["results"][0]["centers"][0]["service_level"],
            level(agents),
            1e-9,
        );
    }
    let folder = tempfile::tempdir().unwrap();
    let printed = run(&format!("{command} --print-model")).out;
    assert!(printed.contains("Minutes"), "{printed}");
    std::fs::write(folder.path().join("desk.ron"), printed).unwrap();
    let solved = run_in(folder.path(), &["solve", "desk.ron"]).out;
    assert!(
        solved.contains(&format!("{:.1}%", 100.0 * level(fewest))),
        "{solved}"
    );
}

#[test]
fn a_letter_stands_for_servers_places_or_sources() {
    // Erlang B tables: 8 erlangs lose 1% with 15 lines.
    assert_eq!(
        json("queue M/G/c/c --rate 8 --time 1 --goal loss_probability<=0.01")["value"],
        15
    );
    // M/M/1/K loses (1 - r) r^K / (1 - r^(K + 1)); the answer lies beyond the first range that is
    // tried.
    let lost = |places: i32| 0.01 * 0.99_f64.powi(places) / (1.0 - 0.99_f64.powi(places + 1));
    let fewest = (1..).find(|places| lost(*places) <= 1e-4).unwrap();
    assert_eq!(
        json("queue M/M/1/K --rate 0.99 --time 1 --goal loss_probability<=1e-4")["value"],
        fewest
    );
    // One repairer is idle 1 / 2.5 of the time with two machines at this rate, and 1 / 4.75 with
    // three.
    assert_eq!(
        json("queue M/M/1/inf/N --rate 0.5 --time 1 --goal rho<=0.7")["value"],
        2
    );
    // One server loses at least a third of 1.5 erlangs. Two lose 17.7% with three places, and 11.7%
    // with four.
    let both = json("queue M/M/c/K --rate 1.5 --time 1 --goal loss_probability<=0.15");
    assert_eq!(
        both["values"],
        serde_json::json!({"queue.servers": 2, "queue.capacity": 4})
    );
    assert!(json("queue M/M/c --rate 1 --time 1 --goal W<=0.5")["value"].is_null());
}

#[test]
fn finite_sources_and_disciplines_are_solved() {
    // Engset: an arrival sees the other 9 sources, so it is lost with C(9,3) a^3 / sum of C(9,k)
    // a^k.
    let engset = 84.0 * 0.008 / (1.0 + 9.0 * 0.2 + 36.0 * 0.04 + 84.0 * 0.008);
    let center = &json("queue M/M/3/3/10 --rate 0.2 --time 1")["results"][0]["centers"][0];
    assert_near(&center["loss_probability"], engset, 1e-9);
    let class = &json("queue M/G/1/inf/inf/PS --rate 0.5 --time 1")["results"][0]["classes"][0];
    assert_near(&class["response_time"], 2.0, 1e-9);
    assert!(class["percentiles"].is_null());
}

#[test]
fn a_queue_that_is_asked_wrongly_says_how_to_ask() {
    for (words, cure) in [
        ("M/M/c", "--goal"),
        ("M/M/2 --goal Wq<=1", "write a letter"),
        ("G/M/1", "--arrival-scv"),
        ("M/D/1 --scv 2", "write G"),
        ("M/M/1/inf/inf/XYZ", "FCFS"),
        ("M/M/0", "M/M/0"),
        ("M/M/c/inf/N --goal Wq<=1", "numbers for the other"),
        ("M/M/1 --deadline soon", "--deadline"),
    ] {
        let run = run(&format!("queue {words} --rate 0.5 --time 1"));
        assert!(
            run.status == 2 && run.errors.contains(cure),
            "{words}: {}",
            run.errors
        );
    }
}

#[test]
fn a_goal_on_a_percentile_needs_no_method() {
    // The 95th percentile of M/M/1 is ln 20 / (1 / time - rate).
    let command = "seek multi-server --set agents.servers=1 --vary calls.rate=0.01..0.49 --goal \
                   calls.p95<=20";
    assert_near(&json(command)["value"], 0.5 - 20_f64.ln() / 20.0, 1e-6);
}

#[test]
fn the_cheapest_setting_is_reported_with_its_proof() {
    let command = "seek multi-server --vary agents.servers=1..200 --vary agents.time=1,2 --goal \
                   calls.Wq<=0.1 --minimize agents.servers-6*agents.time";
    let fewest = |time: f64| {
        let waits = |n: &u32| erlang_c(*n, 4.0 * time) * time / (f64::from(*n) - 4.0 * time);
        (4 * time as u32 + 1..).find(|n| waits(n) <= 0.1).unwrap()
    };
    let cost = |time: f64| f64::from(fewest(time)) - 6.0 * time;
    let output = json(command);
    assert_near(&output["cost"], cost(1.0).min(cost(2.0)), 1e-12);
    assert_eq!(output["proven"], true);
    assert!(output["tried"].as_u64().unwrap() < 60 && output["settings"] == 400);
    assert_eq!(json(&format!("{command} --limit 3"))["proven"], false);
}

#[test]
fn a_sweep_takes_a_second_parameter() {
    let waits = |result: &serde_json::Value| result["centers"][0]["wait_probability"].clone();
    let family = json("sweep multi-server --vary calls.rate=1,2 --vary agents.servers=5,6");
    assert_eq!(
        family["points"][1]["results"][1]["values"]["agents.servers"],
        6
    );
    assert_near(
        &waits(&family["points"][1]["results"][1]),
        erlang_c(6, 4.0),
        1e-9,
    );
    let in_step = json("sweep multi-server --vary calls.rate=1,2,4 --with agents.servers=3..12");
    assert_near(
        &waits(&in_step["points"][1]["results"][0]),
        erlang_c(6, 4.0),
        1e-9,
    );
    let uneven = run("sweep multi-server --vary calls.rate=1,2,4 --with agents.servers=3,4");
    assert!(uneven.status == 2 && uneven.errors.contains("2 values for 3 points"));
}

#[test]
fn compare_gives_a_row_to_each_method_that_suits_the_model() {
    let methods = |flags: &str| -> Vec<String> {
        let table = run(&format!("compare central-server --precision 0.1 {flags}")).out;
        let rows = table.lines().skip(2).take_while(|line| !line.is_empty());
        rows.filter_map(|row| Some(row.split(' ').next()?.to_owned()))
            .collect()
    };
    let place = |rows: &[String], name: &str| rows.iter().position(|row| row == name);
    let usual = methods("--sort error");
    assert!(place(&usual, "mva").unwrap() < place(&usual, "linearizer").unwrap());
    assert!(place(&usual, "linearizer").unwrap() < place(&usual, "schweitzer").unwrap());
    assert!(place(&usual, "shadow").is_none() && place(&methods("--all"), "shadow").is_some());
}

#[test]
fn the_worst_random_model_has_the_error_that_is_reported() {
    let survey = json("accuracy separable --count 6 --method schweitzer");
    let score = &survey["methods"][0];
    let folder = tempfile::tempdir().unwrap();
    let model = run(&format!(
        "accuracy separable --print {}",
        score["worst_model"]
    ))
    .out;
    std::fs::write(folder.path().join("worst.ron"), model).unwrap();
    let solved = run_in(
        folder.path(),
        &[
            "solve",
            "worst.ron",
            "-m",
            "mva,schweitzer",
            "--format",
            "json",
        ],
    );
    let results = &serde_json::from_str::<serde_json::Value>(&solved.out).unwrap()["results"];
    let times = |method: usize| {
        let classes = results[method]["classes"].as_array().unwrap().iter();
        classes.map(|class| class["response_time"].as_f64().unwrap())
    };
    let errors = times(0)
        .zip(times(1))
        .map(|(exact, approximate)| (approximate / exact - 1.0).abs());
    assert_near(&score["worst"], errors.fold(0.0, f64::max), 1e-9);
    assert_eq!(
        (&survey["exact"], &score["answered"]),
        (&6.into(), &6.into())
    );
}
