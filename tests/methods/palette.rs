//! The parts that random models are made of. Every feature of the model language has an entry
//! here. A failing model shrinks towards the first entry of each list.

type Choices = &'static [&'static str];

/// The parts that a family of models is made of, as they are written in a file.
#[derive(Clone, Copy)]
pub struct Palette {
    /// Fields of a center. `NEXT` stands for the name of the center after it; the last has no
    /// overflow.
    pub centers: Choices,
    /// Further fields of a class.
    pub classes: Choices,
    /// Further fields of an open class.
    pub open_classes: Choices,
    /// Further fields of a closed class.
    pub closed_classes: Choices,
    /// Further fields of a service.
    pub services: Choices,
    /// Further fields of the model. `ALL` stands for the names of all centers.
    pub models: Choices,
    pub routes: &'static [Route],
}

/// How a class finds its way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Route {
    Laps,
    InOrder,
    /// Down the line, with a way back to its start and a way out at each center.
    Feedback,
    /// To one of all the centers, picked by this rule, and out.
    Balanced(&'static str),
    /// A task to each center, and a join with these fields.
    Forked(&'static str),
    /// Down the line, and perhaps once more as a class of its own.
    Rework,
}

pub const SEPARABLE: Palette = Palette {
    centers: &[
        "discipline: ProcessorSharing",
        "discipline: Delay",
        "discipline: LcfsPreemptive",
        "discipline: ProcessorSharing, servers: 3",
        "discipline: ProcessorSharing, servers: 2, speeds: [1, 1.7, 1.5]",
        "discipline: ProcessorSharing, servers: 2, lines: Random",
    ],
    classes: &[""],
    open_classes: &[""],
    closed_classes: &[""],
    services: &["", "shape: Scv(4)"],
    models: &[""],
    routes: &[Route::Laps, Route::InOrder, Route::Feedback, Route::Rework],
};

/// What small Markov chains can hold.
pub const MARKOVIAN: Palette = Palette {
    centers: &[
        "capacity: 3",
        "servers: 2, capacity: 3",
        "discipline: ProcessorSharing, capacity: 2",
        "discipline: LcfsPreemptive, capacity: 3",
        "discipline: PreemptivePriority, capacity: 3",
        "discipline: NonPreemptivePriority, servers: 2, capacity: 3",
        "discipline: BiasedSharing, capacity: 3",
        "discipline: Bulk([1, 1.5]), capacity: 3",
        "servers: 2, lines: Shortest, capacity: 3",
        "servers: 2, speeds: [1, 1.7, 1.5], capacity: 4",
        "capacity: 2, when_full: Block",
        "capacity: 1, when_full: Wait",
        r#"capacity: 2, overflow: "NEXT""#,
        "servers: 2, server_speeds: [0.5, 2], capacity: 3",
        "failures: (up: 10, repair: 2), capacity: 3",
        "discipline: RandomOrder, capacity: 3",
        "discipline: LcfsNonPreemptive, capacity: 3",
        "discipline: PreemptivePriority, capacity: 2, when_full: Block",
        "discipline: NonPreemptivePriority, capacity: 2, when_full: Wait, deadline: 1",
        "capacity: 1, when_full: Block, deadline: 1",
        "discipline: PreemptivePriority, failures: (up: 10, repair: 2), capacity: 3, deadline: 1",
        "discipline: ProcessorSharing, failures: (up: 10, repair: 2), capacity: 2",
        "discipline: PreemptivePriority, servers: 2, server_speeds: [0.5, 2], capacity: 3",
    ],
    classes: &["", "", "shape: Erlang(2)", "deadline: 3"],
    open_classes: &["", "", "", "batch: [0.5, 0.5]"],
    closed_classes: &[""],
    services: &[
        "",
        "",
        "",
        "",
        "shape: Erlang(2)",
        "shape: Scv(3)",
        "patience: (mean: 1)",
        "balk: [0, 0.5]",
    ],
    models: &[
        "",
        "",
        "",
        r#"regions: [(name: "pool", centers: [ALL], limit: 2, when_full: Drop)]"#,
        r#"regions: [(name: "pool", centers: [ALL], limit: 3, when_full: Drop,
            class_limits: {"k0": 1})]"#,
        r#"regions: [(name: "pool", centers: ["c0"], limit: 2)]"#,
    ],
    routes: &[
        Route::Laps,
        Route::Laps,
        Route::Laps,
        Route::InOrder,
        Route::Feedback,
        Route::Rework,
        Route::Balanced("Shortest"),
        Route::Balanced("RoundRobin"),
        Route::Balanced("ShortestOf(2)"),
        Route::Forked(""),
        Route::Forked("needs: 1"),
    ],
};

pub const EVERYTHING: Palette = Palette {
    centers: &[
        "discipline: Fcfs",
        "servers: 3",
        "deadline: 0.5",
        "capacity: 4",
        "servers: 2, capacity: 2",
        "servers: 2, capacity: 5, deadline: 0.5",
        "servers: 2, speeds: [1, 1.7, 1.5]",
        "servers: 2, lines: Random",
        "servers: 2, lines: Shortest",
        "discipline: Delay",
        "discipline: ProcessorSharing",
        "discipline: LcfsPreemptive",
        "discipline: LcfsPreemptive, servers: 2",
        "discipline: PreemptivePriority",
        "discipline: PreemptivePriority, servers: 2",
        "discipline: NonPreemptivePriority",
        "discipline: BiasedSharing",
        "discipline: Ppcp([0.5])",
        "discipline: Bulk([1, 1.5])",
        "discipline: LcfsNonPreemptive",
        "discipline: RandomOrder, servers: 2",
        "discipline: ShortestFirst",
        "discipline: ShortestRemaining",
        "capacity: 3, when_full: Block",
        "servers: 2, capacity: 3, when_full: Wait",
        r#"capacity: 2, overflow: "NEXT""#,
        "servers: 2, server_speeds: [0.5, 2]",
        "failures: (up: 10, repair: 1)",
        "servers: 2, failures: (up: 10, repair: 2, repair_shape: Constant)",
        "discipline: NonPreemptivePriority, capacity: 2, when_full: Block, deadline: 1",
    ],
    classes: &[
        "",
        "",
        "",
        "shape: Constant",
        "shape: Erlang(2)",
        "shape: Scv(3)",
        "deadline: 3",
    ],
    open_classes: &["", "", "", "", "batch: [0.5, 0.3, 0.2]"],
    closed_classes: &["", "", "", "", "", "", "", "min_throughput: 0.1"],
    services: &[
        "",
        "",
        "",
        "",
        "",
        "shape: Constant",
        "shape: Erlang(3)",
        "shape: Scv(4)",
        "shape: Degenerate(0.3)",
        "shape: Uniform(0.5)",
        "shape: LogNormal(0.5)",
        "shape: Piecewise(rates: [3, 1], breaks: [0.5])",
        "shape: Gamma(2)",
        "shape: Weibull(0.5)",
        "shape: Pareto(5)",
        "shape: Triangular(1, 2, 6)",
        "shape: Samples([1, 1, 4])",
        "patience: (mean: 2)",
        "patience: (mean: 2, shape: Constant)",
        "balk: [0, 0, 0.5]",
        "",
        "",
        "",
        "",
        "",
    ],
    models: &[
        "",
        "",
        "",
        "",
        "",
        r#"regions: [(name: "pool", centers: [ALL], limit: 3)]"#,
        r#"regions: [(name: "pool", centers: [ALL], limit: 2, when_full: Drop)]"#,
        r#"regions: [(name: "pool", centers: ["c0"], limit: 3,
            sizes: {"k0": (mean: 1, shape: Uniform(0.5))})]"#,
        r#"regions: [(name: "pool", centers: [ALL], limit: 4, class_limits: {"k0": 2})]"#,
        "",
        "",
        r#"channels: [(name: "bus", disks: {"c0": (transfer: 0.05, rotation: 0.1)})]"#,
    ],
    routes: &[
        Route::Laps,
        Route::Laps,
        Route::Laps,
        Route::Laps,
        Route::Laps,
        Route::InOrder,
        Route::Feedback,
        Route::Rework,
        Route::Balanced("RoundRobin"),
        Route::Balanced("Shortest"),
        Route::Balanced("ShortestOf(2)"),
        Route::Forked(""),
        Route::Forked("needs: 1"),
    ],
};
