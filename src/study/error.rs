//! What can be wrong with the question that a study is asked.

use crate::model::Mistake;
use crate::solve::Refusal;

/// A figure, goal, cost or sweep that cannot be understood or carried out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum StudyError {
    /// In the words of [`Method::named`](crate::solve::Method::named).
    #[error("{0}")]
    UnknownMethod(String),
    #[error(transparent)]
    Mistyped(#[from] Mistake),
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error("there is no figure `{text}`; {cure}")]
    UnknownFigure { text: String, cure: String },
    #[error("`{0}` is not a percentile; take one above 0 and below 100, like p95 or p99.9")]
    BadPercentile(String),
    #[error("`{0}` is not a goal; write it like A.response_time<=40")]
    NotAGoal(String),
    #[error("a goal with = must stand alone, with one parameter; write `{0}` with <= or >=")]
    EquationAmongGoals(String),
    #[error("`{0}` is not a cost; write a sum like 3*Web.servers + 10*DB.servers")]
    NotACost(String),
    #[error("in the cost, `{term}` is neither a parameter nor a figure; {cure}")]
    UnknownTerm { term: String, cure: String },
    #[error("`{0}` follows from other parameters, so it must be varied to stand in the cost")]
    DependentTerm(String),
    #[error("these parameters have no obvious price; give a cost to minimize, like `{0}`")]
    NoCost(String),
    #[error("`{0}` is varied twice; keep one")]
    VariedTwice(String),
    #[error("a search takes {0} parameters at most; fix the others")]
    TooManyParameters(usize),
    #[error("`{0}` is not kept by class; choose another figure, or a series per method")]
    NotByClass(String),
    #[error("this sweep would hold too many figures; take fewer points, as in 1..1000:50")]
    SweepTooLarge,
    #[error(
        "`{path}` would have {count} curves, and a plot holds {most}; list a few values, like \
         1,2,4"
    )]
    TooManyCurves {
        path: String,
        count: usize,
        most: usize,
    },
    #[error(
        "`{path}` has {count} values for {points} points; list as many, or give only its ends, \
         like 1..4"
    )]
    OutOfStep {
        path: String,
        count: usize,
        points: usize,
    },
    #[error("the times `{text}`: {why}")]
    BadTimes { text: String, why: String },
    #[error("nothing moves in step with time; give the class a profile or the center shifts")]
    InStepWithTime,
    #[error(
        "`{0}` is not known over time; take a figure such as a center's queue_length, \
         waiting_time or service_level"
    )]
    NotOverTime(String),
    #[error(
        "the model has no profile to staff; give an open class one, or run `qnw staff` with \
         --every and --until"
    )]
    NoProfile,
    #[error("shifts repeat after the model's period, so they cannot go on beyond it; end sooner")]
    BeyondPeriod,
    #[error("{0} intervals can be staffed at most; `qnw staff --every` makes them longer")]
    TooManyIntervals(usize),
    #[error("there is no center `{name}`; {cure}")]
    UnknownCenter { name: String, cure: String },
    #[error("a derived model has only visits and times, and cannot hold {0}; take that out first")]
    NotByVisits(String),
    #[error("choose centers that some class visits")]
    NothingVisited,
    #[error("a flow-equivalent center takes {0} jobs at most")]
    TooManyJobs(usize),
    #[error("{0} loses jobs, which a flow-equivalent center cannot; leave it out")]
    LosesJobs(String),
    #[error("these centers cut `{0}` in two; choose all of its centers or none")]
    CutInTwo(String),
}

impl From<StudyError> for String {
    fn from(error: StudyError) -> Self {
        error.to_string()
    }
}
