//! `transient`, `staff` and `seek` over time.

use serde_json::Value;

use crate::{assert_near, json, run, run_in};

fn queue_at(output: &Value, point: usize) -> &Value {
    &output["points"][point]["results"][0]["centers"][0]["queue_length"]
}

#[test]
fn an_overload_is_refused_at_rest_and_followed_over_time() {
    let refused = run("solve outage --set messages.rate=50");
    assert_eq!(refused.status, 1);
    assert!(
        refused.errors.contains("qnw transient"),
        "{}",
        refused.errors
    );
    // The workers never rest, so the 600 grow by 50 - 40 a minute.
    let output = json("transient outage --set messages.rate=50 --at 0,30min");
    assert_eq!(output["parameter"], "time");
    assert_eq!(output["points"][1]["results"][0]["accuracy"], "exact");
    assert_near(queue_at(&output, 1), 900.0, 1e-9);
}

#[test]
fn a_backlog_is_half_gone_in_half_the_time() {
    let output = json("seek outage --vary time=0..100 --goal queue_length<=400");
    assert_near(&output["value"], 20.0, 1e-5);
}

#[test]
fn auto_does_not_take_a_fluid_that_a_simulation_refutes() {
    // M/D/1 at half load holds 0.75 jobs, and its fluid 0.5.
    let model = "warm-up --set jobs.rate=0.5 --set Desk.jobs.shape=Constant --precision 0.1";
    let output = json(&format!("transient {model} --at 50"));
    assert_eq!(output["points"][0]["results"][0]["method"], "sim");
    assert_near(queue_at(&output, 0), 0.75, 0.08);

    let far = json(&format!("transient {model} --at 1e12"));
    let warning = far["points"][0]["results"][0]["warnings"][0]
        .as_str()
        .unwrap();
    assert!(warning.contains("finds queues off by"), "{warning}");
}

#[test]
fn what_cannot_be_followed_is_refused_with_a_cure() {
    for (command, status, cure) in [
        ("warm-up --at 5,1", 2, "rising order"),
        ("warm-up --at 1e12 -m ctmc", 1, "use fluid"),
        ("warm-up --at 1e12 --by-interval", 1, "an earlier last time"),
        ("warm-up --metric jobs.p95", 2, "not known over time"),
        (
            "warm-up --at 5 -m fluid --metric waiting_time",
            1,
            "--by-interval",
        ),
        (
            "warm-up --set jobs.profile=0:1,5:-1",
            2,
            "in the step from 5",
        ),
        ("outage --set Workers.capacity=10", 1, "lower initial"),
    ] {
        let run = run(&format!("transient {command}"));
        assert_eq!(run.status, status, "{command}: {}", run.errors);
        assert!(run.errors.contains(cure), "{command}: {}", run.errors);
    }
}

#[test]
fn saved_shifts_meet_the_goal_and_none_can_spare_a_server() {
    let folder = tempfile::tempdir().unwrap();
    let volumes = "Zeit;Anrufe\r\n08:00;20\r\n08:15;70\r\n08:30;25\r\n08:45;10\r\n";
    std::fs::write(folder.path().join("calls.csv"), volumes).unwrap();
    let answer = |command: &str| -> Value {
        let words: Vec<&str> = command.split(' ').chain(["--format", "json"]).collect();
        let run = run_in(folder.path(), &words);
        assert_eq!(run.status, 0, "{}", run.errors);
        serde_json::from_str(&run.out).unwrap()
    };
    let staffed = answer(
        "staff calls.csv --time 6min --patience 3min --deadline 20s --goal service_level>=80% \
         --save day.ron",
    );
    let intervals = &staffed["intervals"].as_array().unwrap()[1..];
    let servers = |interval: &Value| interval["servers"].as_u64().unwrap();
    // The rush leaves its calls to the next interval, which the steady state does not see.
    assert!(servers(&intervals[2]) > servers(&intervals[2]["erlang"]));
    assert_eq!(intervals[2]["erlang"]["meets"], false);

    let is_met = |settings: &str| {
        let day = answer(&format!("transient day.ron{settings}"));
        let points = &day["points"].as_array().unwrap()[1..];
        assert_eq!(points.len(), 4);
        let level = |point: &Value| point["results"][0]["centers"][0]["service_level"].as_f64();
        points.iter().all(|point| level(point) >= Some(0.8))
    };
    assert!(is_met(""));
    for spared in 0..intervals.len() {
        let step = |(index, interval): (usize, &Value)| {
            format!(
                "{}={}",
                480 + 15 * index,
                servers(interval) - u64::from(index == spared)
            )
        };
        let steps: Vec<String> = intervals.iter().enumerate().map(step).collect();
        assert!(
            !is_met(&format!(" --set Agents.shifts={}", steps.join(";"))),
            "{spared}"
        );
    }
}
