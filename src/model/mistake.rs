//! Why a typed value, a path or an edit is refused. All their wording is here.

use super::{limits, names};

/// Input that cannot be taken. It displays as the cause and the cure.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Mistake {
    // Numbers and units.
    #[error("a number is needed here")]
    NoNumber,
    #[error("`{0}` is not a number; try 0.5, 1/32 or 1e-3")]
    NotANumber(String),
    #[error(
        "`{whole},{fraction}` could be {whole}{fraction} or {whole}.{fraction}; write one of those"
    )]
    ThousandsOrDecimal { whole: String, fraction: String },
    #[error("`{digits}` could be {thousands} or {decimal}; write {thousands} or {decimal}0")]
    TwoNotations {
        digits: String,
        thousands: String,
        decimal: String,
    },
    #[error("`{0}` divides by zero")]
    DividesByZero(String),
    #[error("`{word}` is not a unit of time; {cure}")]
    NotAUnit { word: String, cure: String },
    #[error("`{0}` is not a time; try 32ms, 4 min or 1h30")]
    NotATime(String),
    #[error("`{0}` is not a time on a clock; try 3:20 or 1:02:30")]
    NotAClockTime(String),
    #[error("`{rate}` is a rate, and a time is needed here; one at that rate takes {time}")]
    RateForTime { rate: String, time: String },
    #[error("`{0}` is a time, and a rate is needed here; for one in that time, write 1/{0}")]
    TimeForRate(String),
    #[error("`{0}` is not a rate; try 0.5, 90/h, 45/30min or 200 rps")]
    NotARate(String),
    #[error(
        "`{0}` can be read in two ways, as a comma between digits may separate numbers or stand \
         within one; write decimal points and separate all alike, as in 1.2, 3 or 1,2,3"
    )]
    AmbiguousList(String),

    // What a cell may hold.
    #[error("{field} {rule}, not {value}")]
    OutOfRange {
        field: &'static str,
        rule: Rule,
        value: String,
    },
    #[error("a service needs `time`; add it")]
    NoTime,
    #[error("{0} cannot be empty")]
    Required(&'static str),
    #[error("{field} takes {most} numbers at most")]
    ListTooLong { field: &'static str, most: usize },
    #[error("Bulk needs a factor for each batch size, as in Bulk([1, 1.25])")]
    NoBatchFactors,
    #[error("thresholds must rise")]
    ThresholdsFall,
    #[error("the times of {field} must rise, but {later} follows {earlier}; put them in order")]
    TimesOutOfOrder {
        field: &'static str,
        earlier: String,
        later: String,
    },
    #[error("`{0}` is not a time with its value; write them like 0: 1, 30: 2.5")]
    NotAStep(String),
    #[error(
        "the row `{0}` has more than a time and a value; keep the times and one column of numbers"
    )]
    SeveralValues(String),
    #[error("in the step from {from}: {cause}")]
    InStep { from: String, cause: Box<Mistake> },
    #[error("`{0}` names no class; write it like DB as retry: 0.1")]
    NotASwitch(String),
    #[error("`{text}` is not a choice for {field}; {cure}")]
    NotAChoice {
        text: String,
        field: &'static str,
        cure: String,
    },
    #[error("a region cannot block; write Wait or Drop, or give its centers a capacity with Block")]
    BlockingRegion,

    // Names.
    #[error("a name cannot be empty")]
    EmptyName,
    #[error("a name cannot hold control characters; remove them")]
    ControlInName,
    #[error("a name has {} characters at most", limits::NAME)]
    LongName,
    #[error("the name `{0}` is taken; choose another")]
    NameTaken(String),
    #[error("`{0}` stands twice; keep one")]
    Twice(String),
    #[error("there is no {what} `{name}`; {cure}")]
    Unknown {
        what: &'static str,
        name: String,
        cure: String,
    },

    // Shapes.
    #[error("`{text}` is not a shape; {cure}")]
    NotAShape { text: String, cure: String },
    #[error("{0} takes no numbers")]
    NeedlessNumbers(&'static str),
    #[error("{shape} takes {takes}, as in {shape}({example})")]
    WrongArguments {
        shape: &'static str,
        takes: &'static str,
        example: &'static str,
    },
    #[error("{shape} has no `{name}`; it takes {known}")]
    UnknownArgument {
        shape: &'static str,
        name: String,
        known: String,
    },
    #[error("{shape} takes {rule}")]
    ImpossibleShape {
        shape: &'static str,
        rule: &'static str,
    },

    #[error(
        "say what is known like `mean 4min, sd 1min`, `least 1, likeliest 2, most 6` or `p50 \
         20ms, p99 300ms`, or give a column of measured times"
    )]
    NotAStatement,
    #[error("there are several columns ({0}); choose one")]
    SeveralColumns(String),
    #[error("line {0}: {1}")]
    InLine(usize, Box<Mistake>),
    #[error("no shape here has a variance / mean^2 of {0}; it may be 0, or 1e-6 to 1e6")]
    NoFit(f64),

    // Fields that depend on others.
    #[error("{class} is {is} class; it has {has}")]
    OtherWorkload {
        class: String,
        is: &'static str,
        has: &'static str,
    },
    #[error("only {holder} has {what}; set {first} first")]
    SetFirst {
        holder: &'static str,
        what: &'static str,
        first: &'static str,
    },
    #[error("{class} does not visit {center}; give it a time there first")]
    NoVisit { class: String, center: String },
    #[error("{0} has explicit routing, which decides its visits; change that or the time")]
    VisitsAreRouted(String),
    #[error("{0} needs {1}")]
    Needs(&'static str, &'static str),
    #[error("there is no {0} to scale")]
    NothingToScale(&'static str),

    // Sizes.
    #[error("a model has {most} {what} at most, not {count}; merge some")]
    ModelTooLarge {
        what: &'static str,
        count: usize,
        most: usize,
    },
    #[error("a workspace has {} models at most; delete one first", limits::MODELS)]
    TooManyModels,

    // Paths and ranges.
    #[error("nothing in the model is called `{name}`; {cure}")]
    NoSuchPart { name: String, cure: String },
    #[error("`{0}` is not a parameter; write CLASS.field, CENTER.field or CENTER.CLASS.field")]
    NotAParameter(String),
    #[error("say whose {field} it is, as in `{example}`")]
    WhoseField { field: String, example: String },
    #[error("`{field}` differs by class; write `{center}.{class}.{field}`")]
    DiffersByClass {
        center: String,
        class: String,
        field: String,
    },
    #[error("`{part}` has no field `{field}`; {cure}")]
    NoSuchField {
        part: String,
        field: String,
        cure: String,
    },
    #[error("`{0}` has no values; write it like A.population=1..20")]
    NoValues(String),
    #[error("it has no value; write it like CPU.servers=4")]
    NoValue,
    #[error("`{0}` is not a number, so it cannot be varied; compare models instead")]
    NotNumeric(String),
    #[error(
        "a sweep has {} points at most; give it a larger step, as in 1..100000:100",
        limits::SWEEP_POINTS
    )]
    TooManyPoints,
    #[error("a step must be above 0")]
    NoStep,
}

/// The rule that a number breaks.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Rule {
    #[error("must be a finite number")]
    Finite,
    #[error("must be above 0")]
    Positive,
    #[error("must be 0 or more")]
    NotNegative,
    #[error("must be a whole number")]
    Whole,
    #[error("must be {0} at most")]
    AtMost(String),
    #[error("must be 0, or 1e-18 at least")]
    NotTiny,
}

impl Mistake {
    /// No `what` is called `name`; the cure suggests one of `known`.
    pub fn unknown<'a>(
        what: &'static str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        Self::Unknown {
            what,
            name: name.into(),
            cure: names::suggest(name, known),
        }
    }
}

impl From<Mistake> for String {
    fn from(mistake: Mistake) -> Self {
        mistake.to_string()
    }
}
