//! Figures by name, in every format, and in the units that were typed.

use std::path::Path;

use crate::{ROOT, assert_near, json, run, run_in};

/// Erlang's C formula, by the recursion for his B formula.
pub fn erlang_c(servers: u32, load: f64) -> f64 {
    let lost = (1..=servers).fold(1.0, |lost, n| load * lost / (f64::from(n) + load * lost));
    lost / (1.0 - load / f64::from(servers) * (1.0 - lost))
}

fn csv_rows(text: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(text.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

#[test]
fn a_students_figures_are_those_of_the_textbook() {
    // M/M/2 with an offered load of 1.5 (Gross and Harris, section 2.3).
    let output = json("queue M/M/2 --rate 0.75 --time 2 --deadline 1 --percentiles 50,99.9");
    let center = &output["results"][0]["centers"][0];
    let waits = erlang_c(2, 1.5);
    assert_near(&center["empty_probability"], 1.0 / 7.0, 1e-9);
    assert_near(&center["waiting_jobs"], 3.0 * waits, 1e-9);
    assert_near(&center["waiting_time"], 4.0 * waits, 1e-9);
    assert_near(
        &center["service_level"],
        1.0 - waits * (-0.25_f64).exp(),
        1e-9,
    );
    assert_near(
        &center["wait_percentiles"]["99.9"],
        4.0 * (1e3 * waits).ln(),
        1e-6,
    );
    assert!(center["wait_percentiles"]["95"].is_null());
    let table = run("queue M/M/2 --rate 0.75 --time 2").out;
    for heading in [
        "response time W",
        "utilization ρ",
        "length L",
        "Lq",
        "Wq",
        "P0 0.1429",
    ] {
        assert!(table.contains(heading), "{heading}\n{table}");
    }
    assert!(
        run("queue M/M/2 --rate 0.75 --time 2 --ascii")
            .out
            .is_ascii()
    );
}

#[test]
fn every_row_of_the_csv_is_a_metric_with_the_same_value() {
    let setting = "solve multi-server --set agents.deadline=1 --set calls.deadline=4 --set \
                   agents.capacity=14";
    let rows = csv_rows(&run(&format!("{setting} --percentiles 99.5 --format csv")).out);
    let workspace = qnw::files::open(Path::new(&format!("{ROOT}/saved_models/multi-server.ron")));
    let mut model = workspace.unwrap().workspace.models.remove(0);
    model.centers[0].deadline = Some(1.0);
    model.centers[0].capacity = Some(14);
    model.classes[0].deadline = Some(4.0);
    let options = qnw::solve::Options::default()
        .with_percentiles(&[99.5])
        .unwrap();
    let network = qnw::model::Network::new(&model).unwrap();
    let solution = qnw::solve::Method::auto()
        .solve(&network, &options)
        .unwrap();
    for row in &rows[1..] {
        let metric = qnw::study::Metric::parse(&row[3], &model).unwrap();
        assert_eq!(
            metric.read(&solution).unwrap().value,
            row[4].parse::<f64>().unwrap()
        );
    }
    for name in [
        "calls.p99.5",
        "calls.service_level",
        "agents.wait_p99.5",
        "agents.calls.loss_probability",
    ] {
        assert!(rows.iter().any(|row| row[3] == name), "{name}");
    }
}

#[test]
fn the_manual_lists_every_figure() {
    let page = std::fs::read_to_string(format!("{ROOT}/docs/command-line.md")).unwrap();
    let help = run("seek --help").out;
    let listed = help
        .lines()
        .skip_while(|line| !line.starts_with("Figures"))
        .skip(1);
    let names: Vec<&str> = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.trim().split([' ', ',']).next())
        .collect();
    assert!(names.len() >= 20);
    for name in names {
        assert!(page.contains(&format!("`{name}`")), "{name}");
    }
}

#[test]
fn tables_use_the_typed_units_and_files_do_not() {
    let queue = "queue M/M/9 --rate 90/h --time 4min --deadline 30s";
    let table = run(queue).out;
    // The wait is 240 s x C(9, 6) / 3.
    for cell in [
        "90.00/h",
        "4.261 min",
        &format!("{:.2} s", 80.0 * erlang_c(9, 6.0)),
    ] {
        assert!(table.contains(cell), "{cell}\n{table}");
    }
    assert_near(
        &json(queue)["results"][0]["classes"][0]["throughput"],
        0.025,
        1e-12,
    );
    let sweep = "sweep multi-server --vary calls.rate=60/min,120/min --method mva --metric \
                 calls.throughput";
    assert!(run(sweep).out.contains("calls.throughput (1/min)"));
    let rows = csv_rows(&run(&format!("{sweep} --format csv")).out);
    assert_eq!(rows[2][0], "2");
    assert_near(&rows[2][1].parse().unwrap(), 2.0, 1e-12);
}

#[test]
fn exact_means_and_simulated_tails_each_say_what_they_are() {
    let plain = json("solve web-service");
    assert!(plain["results"][0]["classes"][0]["percentiles"].is_null());
    let command = "solve web-service --percentiles 95 --time-cap 0.05";
    let result = &json(command)["results"][0];
    assert_eq!(result["exact_means"], "mva");
    assert_eq!(
        result["classes"][0]["response_time"],
        plain["results"][0]["classes"][0]["response_time"]
    );
    for row in &csv_rows(&run(&format!("{command} --format csv")).out)[1..] {
        assert_eq!(row[2] == "simulated", !row[5].is_empty(), "{row:?}");
        assert!(!row[3].ends_with(".p95") || row[2] == "simulated");
    }
    assert!(run(command).out.contains("exact means, simulated tails"));
}

#[test]
fn a_figure_that_cannot_be_given_is_refused_with_its_cure() {
    let seek = "seek web-service --vary users.population=1..9 --goal";
    for (goal, status, words) in [
        ("users.p100<=1", 2, "below 100"),
        ("utilization<=0.5", 2, "say whose"),
        ("users.respones_time<=1", 2, "did you mean"),
        ("users.service_level>=0.9", 1, "needs a deadline"),
        ("users.p95<=1 --method mva", 1, "use auto"),
    ] {
        let run = run(&format!("{seek} {goal}"));
        assert!(
            run.status == status && run.errors.contains(words),
            "{goal}: {}",
            run.errors
        );
    }
}

#[test]
fn a_name_with_commas_and_quotes_reads_back_from_csv() {
    let name = "a, \"b\"; c";
    let rename = format!("calls.name={name}");
    let vary = format!("{name}.rate=1..2");
    let goal = format!("{name}.throughput<=1.5");
    let commands: [(&[&str], String); 4] = [
        (&["solve"], format!("{name}.throughput")),
        (
            &["compare", "--method", "mva"],
            format!("{name}.throughput"),
        ),
        (&["sweep", "--vary", &vary], format!("{name}.rate (1/s)")),
        (&["seek", "--vary", &vary, "--goal", &goal], goal.clone()),
    ];
    for (command, cell) in commands {
        let arguments = [
            command,
            &["multi-server", "--set", &rename, "--format", "csv"],
        ]
        .concat();
        let rows = csv_rows(&run_in(Path::new(ROOT), &arguments).out);
        assert!(rows.concat().contains(&cell), "{command:?}: {rows:?}");
    }
}

#[test]
fn a_jobs_time_is_broken_down_through_the_classes_that_it_takes() {
    let table = run("solve rework").out;
    assert!(
        !table.contains("\nrepairs") && !table.contains("time of repairs"),
        "{table}"
    );
    // A part makes 0.25 visits to Mend, an M/M/1 queue at half its load, of 16 minutes each.
    let row = table
        .lines()
        .find(|line| line.starts_with("Mend as repairs"));
    assert!(row.is_some_and(|row| row.contains("4.000 min")), "{table}");
}
