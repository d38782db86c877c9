//! Why a file cannot be read or written. All the wording is here, but for RON's syntax: see
//! `ron/diagnose.rs`.

use crate::model::{Mistake, Problem, VERSION, limits};

/// It displays as the cause and the cure.
#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error(transparent)]
    Mistake(#[from] Mistake),
    #[error(transparent)]
    Problem(#[from] Problem),
    /// What a parser of another crate, or the diagnosis of RON, has put into words.
    #[error("{0}")]
    Syntax(String),

    // Any format.
    #[error("a file has {} MiB at most, and this is larger", limits::FILE_BYTES >> 20)]
    TooLarge,
    #[error("this is a spreadsheet's own file or an archive; save the sheet as CSV, or unpack it")]
    Archive,
    #[error("this file is compressed; unpack it with gunzip")]
    Compressed,
    #[error("this file is in UTF-32; save it as UTF-8")]
    Utf32,
    #[error("this is not a text file; qnw opens .ron, .jmva, .jsimg, .csv and .tsv files")]
    NotText,
    #[error("there is nothing in it; `qnw examples` lists files to start from")]
    Empty,
    #[error("line {line} is not valid {encoding}; save the file again as UTF-8")]
    Damaged { line: usize, encoding: &'static str },
    #[error("a workspace has {} models at most; split it", limits::MODELS)]
    TooManyModels,
    #[error("two models are called `{0}`; rename one")]
    TwoModels(String),
    #[error("cannot write {0}: {1}")]
    CannotWrite(&'static str, Box<Cause>),
    #[error("the workspace has no model number {0}")]
    NoSuchModel(usize),
    #[error("the model needs a class and a center at least; add them, or write .ron")]
    NothingToExport,

    // RON.
    #[error("a workspace needs a model; add (name: \"base\", classes: [], centers: [])")]
    NoModel,
    #[error(
        "this file is version {0}, from a newer qnw; this one reads up to version {VERSION}, so \
         update it"
    )]
    NewerVersion(f64),
    #[error("{0} is not a version of this format; write version: 1")]
    NotAVersion(String),
    #[error("{list} has {most} entries at most, and this is one more")]
    TooManyEntries { list: String, most: usize },
    #[error("brackets nest {} deep at most; close some", limits::NESTING)]
    TooDeep,
    #[error("a model has {} pairs of a class and a center at most", limits::CELLS)]
    TooManyServices,

    // XML.
    #[error("a file of JMT has {0} tags, and as many attributes, at most; save it without results")]
    TooManyTags(usize),
    #[error("a tag has {0} attributes at most, and a file as many namespaces")]
    CrowdedTag(usize),
    #[error("tags nest {} deep at most; close some", limits::NESTING)]
    TagsTooDeep,
    #[error("a file of JMT has no <!DOCTYPE>; remove it")]
    Doctype,
    #[error("there is no <model> or <archive> here; is this a file of JMT?")]
    NoRoot,
    #[error("the file ends before its tags are closed; is it cut short?")]
    CutShort,
    #[error("in XML, & starts an entity; write &amp; for the sign itself")]
    Ampersand,
    #[error("<{open}> is still open at </{found}>; close it")]
    StillOpen { open: String, found: String },
    #[error("this is not well-formed XML: {0}")]
    NotXml(String),
    #[error("<{0}> stands twice; remove one")]
    TagTwice(String),
    #[error("<{parent}> needs <{child}>; add it")]
    NoChild { parent: String, child: String },
    #[error("<{tag}> needs {attribute}=\"..\"; add it")]
    NoAttribute { tag: String, attribute: String },
    #[error("`{0}` is a variable of LQNS's dialect; write a number in its place")]
    Variable(String),
    #[error("a whole number from 0 to {limit} is needed here, not {0}", limit = limits::COUNT)]
    NotWhole(String),
    #[error("a list has {} numbers at most", limits::LIST)]
    LongList,
    #[error("<{tag}> is not a kind of {what}; {cure}")]
    UnknownTag {
        tag: String,
        what: &'static str,
        cure: String,
    },

    // JMVA.
    #[error("this is a layered network of LQNS, which qnw does not solve")]
    Layered,
    #[error("a JMVA file starts with <model> and a JSIM file with <archive>, not <{0}>")]
    OtherRoot(String),
    #[error("the times of a load-dependent station must all be above 0, or all be 0")]
    SomeTimesZero,
    #[error("<{0}> needs one entry for each class, and this fits none")]
    StrayEntry(String),
    #[error(
        "{center} would need a time for each of {jobs} jobs; the limit is {}",
        limits::LIST
    )]
    TooManyTimes { center: String, jobs: usize },
    #[error("`{0}` is an unknown type, or lacks its class or station")]
    UnknownWhatIf(String),
    #[error("it has fewer than two values")]
    ShortWhatIf,

    // JSIM.
    #[error(
        "`{node}` is {what}, for which a queueing network here has no equivalent; simulate this \
         model in JMT"
    )]
    NoEquivalent { node: String, what: &'static str },
    #[error("`{node}` has {what} `{kind}`, which qnw does not know; choose another in JMT")]
    UnknownInNode {
        node: String,
        what: &'static str,
        kind: String,
    },
    #[error(
        "`{0}` replays a trace from another file, which qnw does not read; choose a distribution \
         for it in JMT, such as the one that `qnw fit` finds for the trace"
    )]
    Trace(String),
    #[error("a file of JSIM has {0} nodes at most, and this is one more")]
    TooManyNodes(usize),
    #[error(
        "following every class through this model takes more than {0} steps; remove connections \
         that no job takes, or split it"
    )]
    TooManySteps(usize),
    #[error("a matrix of phases has {} rows at most", limits::PIECES)]
    TooManyPhases,
    #[error(
        "`{0}` needs three sections, for input, service and output; save the model again in JMT"
    )]
    Sections(String),
    #[error("{kind} needs {needed} or more parameters here; save the model again in JMT")]
    FewParameters { kind: String, needed: usize },
    #[error("no node is called `{0}`; name one that is in the file")]
    NoSuchNode(String),
    #[error("no class is called `{0}`; name one that is in the file")]
    NoSuchClass(String),
    #[error("the type of a class is open or closed, not `{0}`")]
    ClassType(String),
    #[error("a number of 0 or more is needed here, not {0}")]
    Negative(f64),
    #[error("the numbers of this distribution give `{0}` no usable time; correct them in JMT")]
    NoDistribution(String),
    #[error(
        "the formula `{0}` gives no number of 0 or more for n = {1}; use only n, numbers, + - * / \
         % ^, sqrt, exp, abs, ln and log"
    )]
    Formula(String, u32),
    #[error("the closed class `{0}` has no reference station; choose one in JMT")]
    NoReference(String),
    #[error("jobs are routed into the source `{0}`; remove that connection")]
    IntoSource(String),
    #[error("the tasks of `{0}` come back to it, or pass more than {limit} forks, before a join; route them to one first", limit = limits::FORK_DEPTH)]
    EndlessFork(String),
    #[error("the tasks of a fork end both at `{0}` and at another join; route them all to one")]
    SecondJoin(String),
    #[error(
        "closed jobs of `{0}` come to `{1}` and cannot go on; route them back to their reference \
         station"
    )]
    Stranded(String, String),
    #[error(
        "closed jobs of `{0}` end up by chance in one of several loops, such as that through \
         `{1}`, so there is no one steady state; connect the loops"
    )]
    TwoCircuits(String, String),
    #[error(
        "open jobs join the closed ones of `{0}` at `{1}` and never leave; switch no open class \
         to a closed one"
    )]
    OpenBecomesClosed(String, String),
    #[error(
        "the jobs of `{0}` have no point at which a cycle could begin in a class of their own; \
         lead them through a delay, and make that their reference station"
    )]
    NoCycle(String),
    #[error(
        "jobs that start in different classes, one of them closed, finish as `{0}`, and in JMT a \
         job forgets where it started; give each a class of its own"
    )]
    TwoOrigins(String),

    // Tables.
    #[error(
        "there is no table here; it has a row like center,A,B and then a row like CPU,0.5,2 for \
         each center, with commas, semicolons or tabs between the cells"
    )]
    NoTable,
    #[error("a table has {} cells at most; keep only the demands", limits::CELLS)]
    TooManyCells,
    #[error("this cell has no closing quote; add one")]
    OpenQuote,
    #[error("this row has no name; give it one in the first column, or remove it")]
    NamelessRow,
    #[error(
        "this cell has no heading above it; add one, or quote a number that has a decimal comma"
    )]
    NoHeading,
    #[error("there are no demands below these headings; add some rows")]
    OnlyHeadings,
    #[error("the table starts with numbers; put a row of headings above it, like center,A,B")]
    StartsWithNumbers,
    #[error("a table holds demands, which are time x visits; multiply them and remove the visits")]
    VisitsInTable,
    #[error(
        "by `{heading}` the rows are {rows}, but by `{witness}` they are {otherwise}; move or \
         rename one"
    )]
    Contradiction {
        heading: String,
        rows: &'static str,
        witness: String,
        otherwise: &'static str,
    },
    #[error("the rows could be centers or classes; write `center` or `class` in the top left cell")]
    EitherWay,
    #[error("`{0}` has no `{1}`; empty this cell")]
    StrayCell(String, String),
    #[error("{0} is given twice; remove one")]
    GivenTwice(String),
    #[error("{0} is either open, with a rate, or closed; empty one of its cells")]
    OpenAndClosed(String),

    #[error("`{0}` is not a unit of time; write one like ms, s or 1/min, or empty this cell")]
    NotAUnit(String),
}

impl From<Cause> for String {
    fn from(cause: Cause) -> Self {
        cause.to_string()
    }
}
