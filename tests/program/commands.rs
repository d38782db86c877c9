//! Each subcommand, with its output and exit status.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::{QNW, ROOT, assert_near, json, run, run_in};

#[test]
fn solve_takes_settings_models_and_several_methods() {
    let output = json("solve priority --set A.population=5 --method mva --method shadow");
    assert_eq!(
        (&output["version"], &output["model"]),
        (&1.into(), &"base".into())
    );
    assert_near(
        &output["results"][0]["classes"][0]["response_time"],
        46.5,
        2e-3,
    );
    assert_near(
        &output["results"][1]["classes"][0]["response_time"],
        19.5,
        2e-3,
    );
    assert_near(
        &json("solve lines --model shortest")["results"][0]["classes"][0]["throughput"],
        0.45,
        1e-9,
    );
    assert!(
        run("solve lines --model single --format csv")
            .out
            .contains("single,formula,exact,jobs.response_time,1.571428571")
    );
}

#[test]
fn the_exit_status_tells_a_refusal_from_wrong_usage() {
    let cases = [
        (
            "solve jackson --set requests.rate=9",
            1,
            "Workers is saturated",
        ),
        ("solve priority --method bulk", 1, "bulk does not apply"),
        ("solve nowhere.ron", 1, "nowhere.ron"),
        ("solve priority --method shadwo", 2, "did you mean `shadow`"),
        (
            "solve priority --set A.populaton=3",
            2,
            "did you mean `population`",
        ),
        ("solve priority --model other", 2, "no model `other`"),
        ("sweep priority --vary A.population", 2, "has no values"),
        ("queue M/G/1 --rate 1 --time 0.5", 2, "--scv"),
        ("priority", 1, "qnw solve"),
    ];
    for (command, status, words) in cases {
        let run = run(command);
        assert!(
            run.status == status && run.errors.contains(words) && run.out.is_empty(),
            "{command}: {} {}",
            run.status,
            run.errors
        );
    }
}

#[test]
fn every_example_is_listed_solves_and_has_a_sweep() {
    let listed = run("examples").out;
    let files: Vec<_> = std::fs::read_dir(format!("{ROOT}/saved_models"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(files.len() >= 15 && files.len() == listed.lines().count());
    for file in files {
        let name = file.file_stem().unwrap().to_str().unwrap();
        assert_eq!(
            run(&format!("examples {name}")).out,
            std::fs::read_to_string(&file).unwrap()
        );
        // The quick approximation knows only the classic networks.
        let is_classic = std::fs::read_to_string(&file)
            .unwrap()
            .contains("version: 1");
        let how = if is_classic {
            "modified"
        } else {
            "sim --time-cap 0.01"
        };
        let sweep = json(&format!("sweep {name} --method {how}"));
        let has_flow = |point: &serde_json::Value| {
            point["results"][0]["classes"][0]["throughput"].as_f64() > Some(0.0)
        };
        assert!(
            sweep["points"].as_array().unwrap().iter().any(has_flow),
            "{name}"
        );
    }
}

#[test]
fn compare_gives_each_methods_error() {
    let output = json("compare fcfs-variance --set CPU.variance=4 --precision 0.05");
    let result = |name: &str| {
        output["results"]
            .as_array()
            .unwrap()
            .iter()
            .find(|result| result["method"] == name)
            .unwrap()
    };
    assert_eq!(output["reference"], "ctmc");
    assert_near(
        &result("modified")["classes"][0]["error"]["response_time"],
        56.4 / 37.99 - 1.0,
        0.01,
    );
    assert!(
        output["refused"].to_string().contains("no channel")
            && output["departures"][0].as_str().unwrap().contains("CPU")
    );
}

#[test]
fn an_unstable_point_is_a_gap_with_its_reason() {
    let points = &json("sweep jackson --vary requests.rate=7,9")["points"];
    assert!(
        points[0]["results"][0].is_object()
            && points[1]["refused"][0]["reason"]
                .as_str()
                .unwrap()
                .contains("saturated")
    );
    let table = run("sweep jackson --vary requests.rate=1..9:1 --ascii").out;
    assert!(
        table.is_ascii() && table.contains("No auto at 8 and 1 more"),
        "{table}"
    );
}

#[test]
fn seek_finds_edges_and_fits_a_measurement() {
    // M/M/1 with a mean service of 2 s responds in 2 / (1 - 2 rate).
    let queue = "seek multi-server --set agents.servers=1 --vary calls.rate=0.01..5";
    assert_near(
        &json(&format!("{queue} --goal calls.response_time<=8"))["value"],
        0.375,
        1e-7,
    );
    assert_near(
        &json(&format!("{queue} --goal calls.response_time=4"))["value"],
        0.25,
        1e-7,
    );
    assert!(json(&format!("{queue} --goal calls.response_time<=1"))["value"].is_null());
    // Eight erlangs keep 11 servers under 75%, and not 10.
    assert_eq!(
        json("seek multi-server --vary agents.servers=1..500 --goal agents.utilization<0.75")["value"],
        11
    );
}

#[test]
fn queue_needs_no_file() {
    assert_near(
        &json("queue M/M/2/3 --rate 0.5 --time 2")["results"][0]["classes"][0]["throughput"],
        5.0 / 11.0,
        1e-12,
    );
    assert_near(
        &json("queue M/D/1 --rate 30/min --time 1000ms")["results"][0]["classes"][0]["response_time"],
        1.5,
        1e-12,
    );
    assert_near(
        &json("queue M/G/inf --rate 3 --time 2")["results"][0]["centers"][0]["queue_length"],
        6.0,
        1e-9,
    );
    assert_near(
        &json("queue M/M/1/inf/2 --rate 1 --time 1")["results"][0]["centers"][0]["utilization"],
        0.8,
        1e-12,
    );
}

#[test]
fn a_flow_equivalent_center_changes_nothing_in_a_separable_network() {
    let folder = tempfile::tempdir().unwrap();
    for (example, centers) in [
        ("web-service", ["App", "Disk 2"]),
        ("dual-processor", ["CPU", "Disk 1"]),
        ("central-server", ["Drum", "Disk"]),
    ] {
        let derived = run_in(
            folder.path(),
            &[
                "derive",
                example,
                "--replace",
                centers[0],
                "--replace",
                centers[1],
            ],
        );
        std::fs::write(folder.path().join("reduced.ron"), derived.out).unwrap();
        let compared = run_in(
            folder.path(),
            &["compare", "reduced.ron", "--models", "--format", "json"],
        );
        let results = &serde_json::from_str::<serde_json::Value>(&compared.out).unwrap()["results"];
        assert_eq!(
            results[1]["centers"].as_array().unwrap().len() + 1,
            results[0]["centers"].as_array().unwrap().len()
        );
        assert_near(
            &results[1]["classes"][0]["response_time"],
            results[0]["classes"][0]["response_time"].as_f64().unwrap(),
            1e-8,
        );
    }
}

#[test]
fn measured_demands_bring_mva_close_to_the_simulation() {
    let mut solve = Command::new(QNW)
        .args(["solve", "-", "--model", "base measured", "--format", "json"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    solve
        .stdin
        .take()
        .unwrap()
        .write_all(
            run("derive knadler-rps --measured --precision 0.03")
                .out
                .as_bytes(),
        )
        .unwrap();
    let analytic: serde_json::Value =
        serde_json::from_slice(&solve.wait_with_output().unwrap().stdout).unwrap();
    let simulated = json("solve knadler-rps --method sim --precision 0.03");
    assert_eq!(analytic["results"][0]["method"], "mva");
    assert_near(
        &analytic["results"][0]["classes"][0]["throughput"],
        simulated["results"][0]["classes"][0]["throughput"]
            .as_f64()
            .unwrap(),
        0.03,
    );
}

#[test]
fn names_stay_text_in_csv_and_svg() {
    let folder = tempfile::tempdir().unwrap();
    let arguments = [
        "sweep",
        "bulk",
        "--set",
        "jobs.name==a<b&c",
        "--vary",
        "=a<b&c.rate=0.05,0.1",
        "--format",
        "csv",
        "--svg",
        "plot.svg",
    ];
    assert!(
        run_in(folder.path(), &arguments)
            .out
            .starts_with("'=a<b&c.rate")
    );
    let svg = std::fs::read_to_string(folder.path().join("plot.svg")).unwrap();
    assert!(
        roxmltree::Document::parse(&svg)
            .unwrap()
            .descendants()
            .any(|node| node.text() == Some("=a<b&c.rate (1/s)"))
    );
}

#[test]
fn converting_over_a_file_keeps_the_old_one() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("out.jmva"), "precious").unwrap();
    assert_eq!(
        run_in(folder.path(), &["convert", "web-service", "out.jmva"]).status,
        0
    );
    assert_eq!(
        std::fs::read_to_string(folder.path().join("out.jmva.bak")).unwrap(),
        "precious"
    );
    assert!(
        run_in(folder.path(), &["solve", "out.jmva"])
            .out
            .contains("Database")
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let arguments = [
        "sweep",
        "web-service",
        "--vary",
        "users.population=1..500",
        "--format",
        "json",
    ];
    let mut child = Command::new(QNW)
        .args(arguments)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

fn subcommands() -> Vec<String> {
    let help = run("--help").out;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let listed = listed.take_while(|line| !line.is_empty());
    let names: Vec<String> = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .map(String::from)
        .collect();
    assert!(names.len() >= 15, "{help}");
    names
}

#[test]
fn every_page_of_help_fits_80_columns() {
    for name in subcommands().into_iter().chain([String::new()]) {
        let help = run(&format!("{name} --help")).out;
        assert!(help.contains("Usage: qnw"), "{name}");
        assert_eq!(help.lines().find(|line| line.chars().count() > 80), None);
    }
}

#[test]
fn completions_and_the_manual_page_name_every_subcommand() {
    let script = run("completions bash").out;
    let page = run("man").out;
    for name in subcommands() {
        assert!(
            script.contains(&format!("qnw,{name})"))
                && page.contains(&format!("QNW {}", name.to_uppercase())),
            "{name}"
        );
    }
}

#[test]
fn batch_times_from_an_approximate_model_are_not_called_exact() {
    let folder = tempfile::tempdir().unwrap();
    let text = run("examples bulk-from-network")
        .out
        .replace("visits: 70", "visits: 70, shape: Constant");
    std::fs::write(folder.path().join("model.ron"), text).unwrap();
    let printed = run_in(folder.path(), &["solve", "model.ron", "--time-cap", "0.02"]).out;
    assert!(
        printed.contains("bulk · approximate")
            && printed.contains("batch times of system from `computer` are"),
        "{printed}"
    );
    assert_eq!(
        json("solve bulk-from-network")["results"][0]["accuracy"],
        "exact"
    );
}
