//! The command line's own error messages. Those of the lower layers are worded there.

use std::io;
use std::path::PathBuf;

use crate::model::Mistake;

/// What is wrong with a command line.
#[derive(Debug, thiserror::Error)]
pub(super) enum Misuse {
    /// In the words of a public function that returns a `String`.
    #[error("{0}")]
    Worded(String),
    #[error(transparent)]
    Value(#[from] Mistake),
    /// A typed value, under the flag or the word that it came from.
    #[error("{place}: {mistake}")]
    Mistyped { place: String, mistake: Mistake },
    #[error("`{word}` is not a command; {cure}")]
    NotACommand { word: String, cure: String },
    #[error("`{0}` is not a command; put one before it, as in `qnw solve {0}`")]
    NoCommand(String),
    #[error("`{}` stands before the subcommand; put it after", .0.display())]
    FileBeforeCommand(PathBuf),
    #[error("{0} must be above 0")]
    NotPositive(&'static str),
    #[error("{0} takes one --method")]
    SeveralMethods(&'static str),
    #[error("it must lie between 0 and 1, like 0.01")]
    PrecisionOutOfRange,
    #[error("it must be above 0 and 1e7 seconds at most")]
    TimeCapOutOfRange,
    #[error("`{}` names no format; end it in .ron, .jsimg, .jmva, .csv or .tsv", .0.display())]
    NoFormat(PathBuf),

    // `sweep` and `seek`
    #[error("a sweep takes --vary twice at most: along the axis, and from curve to curve")]
    TooManyVaried,
    #[error("the file has no saved sweep; add one like --vary 'A.population=1..20'")]
    NoSweep,
    #[error("time is searched by itself; leave out the other --vary and --minimize")]
    TimeAmongParameters,
    #[error("write the times to search like time=0..60, from 0 or later")]
    NoTimeRange,

    // `staff`
    #[error("say how long a service takes, like --time 4min; --deadline and --patience may follow")]
    NoServiceTime,
    #[error("say which center to staff, with --center")]
    NoCenter,
    #[error("--save: only a workspace holds shifts; end the name in .ron")]
    ShiftsOutsideWorkspace,
    #[error("a service level needs the wait that it is held against, like --deadline 20s")]
    NoDeadline,

    // `queue`
    #[error(
        "`{0}` stands for an unknown; write a number, or add a goal like --goal \
         'waiting_time<=20s'"
    )]
    NoGoal(char),
    #[error("`{0}` leaves nothing to find; write a letter for the unknown, as in M/M/c or M/M/2/K")]
    NoUnknown(String),
    #[error("the sources can be found only by themselves; write numbers for the other letters")]
    TooManyUnknowns,
    #[error("`{0}` depends on the shape of G; add --scv, like --scv 4")]
    GoalNeedsShape(String),
    #[error("give {0} once, or as often as --rate")]
    NotOnePerClass(&'static str),
    #[error("priorities need several classes; give --rate for each, the highest first")]
    PrioritiesOfOneClass,
    #[error(
        "these classes need a workspace; add --print-model with one --rate, and go on from that"
    )]
    ClassesNeedWorkspace,
    #[error("--rate: a source needs a rate above 0")]
    IdleSource,
    #[error("--deviation must be 0 or more, with a time above 0")]
    BadDeviation,
    #[error("{shape} times have a variance of their own; write G, or leave out {flag}")]
    VarianceTwice { shape: String, flag: &'static str },
    #[error("a general time needs its variance / mean^2; add --arrival-scv, like --arrival-scv 4")]
    NoArrivalVariance,
    #[error("a general time needs its variance / mean^2; add --scv, like --scv 4, or --deviation")]
    NoServiceVariance,
}

impl Misuse {
    /// Puts a mistake under the flag or the word that it came from.
    pub fn under(place: &str) -> impl Fn(Mistake) -> Self {
        move |mistake| Self::Mistyped {
            place: place.into(),
            mistake,
        }
    }

    /// A `name` that is none of the `known` ones of its `kind`.
    pub fn unknown<'a>(
        kind: &'static str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        Mistake::unknown(kind, name, known).into()
    }
}

/// Why a command that was rightly put has no answer.
#[derive(Debug, thiserror::Error)]
pub(super) enum Setback {
    /// What the lower layers have said, a line each.
    #[error("{}", .0.join("\n"))]
    Reasons(Vec<String>),
    /// Of several methods, each as a message of its own.
    #[error("{}", .0.join("\nqnw: "))]
    Refusals(Vec<String>),
    #[error("cannot start {threads} threads: {cause}; ask for fewer")]
    NoThreads {
        threads: u16,
        cause: rayon::ThreadPoolBuildError,
    },
    #[error("cannot write the output: {0}")]
    Unwritable(io::Error),
    #[error(
        "no method gave {0} on a model whose true figure is known; try response_time, or --method \
         auto"
    )]
    NothingMeasured(String),
    #[error("{}: {mistake}{}", path.display(), column_flag(mistake))]
    BadSamples { path: PathBuf, mistake: Mistake },
}

fn column_flag(mistake: &Mistake) -> &'static str {
    match mistake {
        Mistake::SeveralColumns(_) => " with --column",
        _ => "",
    }
}
