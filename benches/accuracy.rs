//! The tables of docs/accuracy.md, from `qnw accuracy` on each kind of random model.
//!
//! `cargo bench --bench accuracy -- [TABLE]..` prints the tables that are named, or all of them.

mod kinds;

use std::error::Error;
use std::process::Command;

use kinds::APPLIED;
use serde_json::Value;

/// Methods by kinds of model.
struct Table {
    name: &'static str,
    kinds: &'static [&'static str],
    methods: &'static [&'static str],
    /// How many models of each kind, and how closely their true figures are simulated.
    flags: &'static str,
}

const TABLES: [Table; 7] = [
    Table {
        name: "auto",
        kinds: &APPLIED,
        methods: &["auto"],
        flags: "--count 5 --precision 0.004 --time-cap 2",
    },
    Table {
        name: "separable",
        kinds: &["separable"],
        methods: &["bard", "schweitzer", "linearizer", "aql", "fluid"],
        flags: "--count 200",
    },
    Table {
        name: "scheduling",
        kinds: &[
            "preemptive",
            "nonpreemptive",
            "biased",
            "mixed",
            "saturated",
        ],
        methods: &[
            "mva",
            "shadow",
            "modified",
            "bkt",
            "chandy-lakshmi",
            "refined",
        ],
        flags: "--count 20 --time-cap 0.5",
    },
    Table {
        name: "service",
        kinds: &["fcfs-classes", "fcfs-variance", "even-shapes"],
        methods: &["mva", "modified", "marie", "refined"],
        flags: "--count 20 --time-cap 0.5",
    },
    Table {
        name: "limits",
        kinds: &["memory", "channel", "combined"],
        methods: &["mva", "modified", "fesc", "rps", "refined"],
        flags: "--count 20 --time-cap 0.5",
    },
    Table {
        name: "applied",
        kinds: &APPLIED,
        methods: &["schweitzer", "qna", "refined"],
        flags: "--count 20 --time-cap 0.5",
    },
    Table {
        name: "features",
        kinds: &[
            "calls",
            "in-order",
            "switching",
            "impatience",
            "overflow",
            "waiting-outside",
            "forks",
            "balancers",
            "failures",
            "unequal-servers",
            "orders",
            "batches",
            "shapes",
            "with-users",
        ],
        methods: &["refined"],
        flags: "--count 15 --time-cap 0.5",
    },
];

fn percent(share: &Value) -> String {
    match 100.0 * share.as_f64().unwrap_or(f64::INFINITY) {
        error @ ..0.095 => format!("{error:.2}"),
        error @ ..9.95 => format!("{error:.1}"),
        error @ ..999.5 => format!("{error:.0}"),
        _ => ">999".into(),
    }
}

/// The mean and the worst error of `method`, and the number of its answers if some are missing.
fn cell(survey: &Value, method: &str) -> String {
    let mut scores = survey["methods"].as_array().into_iter().flatten();
    let Some(score) = scores.find(|score| score["method"] == method) else {
        return String::new();
    };
    let errors = format!("{} / {}", percent(&score["mean"]), percent(&score["worst"]));
    if score["answered"] == survey["models"] {
        errors
    } else {
        format!("{errors} ({})", score["answered"])
    }
}

fn survey(table: &Table, kind: &str) -> Result<Value, Box<dyn Error>> {
    let output = Command::new(env!("CARGO_BIN_EXE_qnw"))
        .args(["accuracy", kind, "--format", "json"])
        .args(["--method", &table.methods.join(",")])
        .args(table.flags.split(' '))
        .output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn print(table: &Table) -> Result<(), Box<dyn Error>> {
    println!("\n{}: {}\n", table.name, table.flags);
    println!("| kind | models | {} |", table.methods.join(" | "));
    println!("|{}", "---|".repeat(table.methods.len() + 2));
    for kind in table.kinds {
        let survey = survey(table, kind)?;
        let cells: Vec<String> = table
            .methods
            .iter()
            .map(|method| cell(&survey, method))
            .collect();
        println!("| {kind} | {} | {} |", survey["models"], cells.join(" | "));
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    if !words.iter().any(|word| word == "--bench") {
        return Ok(());
    }
    let is_named = |table: &Table| words.iter().any(|word| word == table.name);
    let wants_all = !TABLES.iter().any(is_named);
    for table in TABLES.iter().filter(|table| wants_all || is_named(table)) {
        print(table)?;
    }
    Ok(())
}
