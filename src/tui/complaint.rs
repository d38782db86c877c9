//! Why the workbench did not do what a key asked for.

use crate::files::FileError;
use crate::model::Mistake;
use crate::study::StudyError;

/// The outcome of something that the user asked for.
pub(super) type Attempt<T = ()> = Result<T, Complaint>;

/// Each displays as the cause and, where there is one, the cure.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(super) enum Complaint {
    #[error("there is nothing to undo")]
    NothingToUndo,
    #[error("there is nothing to redo")]
    NothingToRedo,
    #[error("this is the only model; M adds another")]
    OnlyModel,
    #[error("a workspace needs one model at least")]
    LastModel,
    #[error("it is at the end already")]
    AtTheEnd,
    #[error("there are no notes; f writes some")]
    NoNotes,
    #[error("there is no {0} yet; a adds one")]
    NoRow(&'static str),
    #[error("{class} does not visit {center}; give it a time there first")]
    NotVisited { class: String, center: String },
    #[error("{row} has no {field}, as it is set up now")]
    NotInUse { row: String, field: &'static str },
    #[error("{0} cannot be empty; Enter changes it")]
    CannotBeEmpty(&'static str),
    #[error("{0} cannot be nudged; Enter edits it")]
    CannotBeNudged(&'static str),
    #[error("only a number can be {0}; move to one")]
    NotANumber(&'static str),
    #[error("nothing has been copied yet; y copies the cell")]
    NothingCopied,
    #[error("no two rows can have the same name; c duplicates a row")]
    NamesDiffer,
    #[error("there is no cell of this kind {0}")]
    NothingToFill(&'static str),
    #[error(
        "there is no room for {rows} rows of {columns} numbers from this cell on; start higher \
         up, or add rows"
    )]
    BlockTooLarge { rows: usize, columns: usize },
    #[error("{cell}: {cause}")]
    InCell { cell: String, cause: String },
    #[error("the row adds up to {0} without finish; lower a share first")]
    NoRemainder(String),
    #[error("a job cannot finish before its first visit; choose a center")]
    FinishAtStart,
    #[error("a job starts in its own class; go to a center's row")]
    SwitchAtStart,
    #[error("jobs change class here, which only explicit routing can say")]
    SwitchingNeedsRouting,
    #[error("there is no choice to make here; send jobs from this row to two centers or more")]
    NothingToBalance,
    #[error("the visits are not known yet; mend the cells that are marked with !")]
    VisitsUnknown,
    #[error("{0} follows its visits already; type a share to give it explicit routing")]
    NotRouted(String),
    #[error("give a whole number from 2 to {0}")]
    CountOfCopies(usize),
    #[error("a fork sends tasks straight to this center, and cannot pick; add a center before it")]
    ReplicasAfterFork,
    #[error("MVA and its variants step through closed jobs, and this model has none")]
    OnlyAnimation,
    #[error("this needs {0}")]
    Needs(&'static str),
    #[error("nothing matches; type less")]
    NoMatch,
    #[error("this text was not run as commands; to paste it, press 1 and go to a cell")]
    TextIsNoCommand,
    #[error("to change a number, press 1, go to its cell and press Enter")]
    EnterEdits,
    #[error("there are no figures yet")]
    NoFigures,
    #[error("models keep their order, which M changes; c sets the methods side by side")]
    ModelsKeepTheirOrder,
    #[error("there is no plot yet; x chooses the parameter")]
    NoPlot,
    #[error("there is nothing to vary yet; press 1 and add a class")]
    NothingToVary,
    #[error("type the name of a file")]
    NoFileName,
    #[error("end the name in {0}")]
    UnknownExtension(&'static str),
    #[error("{}", .0.headline())]
    File(#[from] FileError),
    #[error(transparent)]
    Input(#[from] Mistake),
    #[error("{0}. S saves under another name")]
    NotSaved(Box<Complaint>),
    #[error("this holds until you quit: {}", .0.headline())]
    SettingNotKept(FileError),
    #[error(transparent)]
    Study(#[from] StudyError),
    /// What the model, a study or a screen has put into words itself.
    #[error("{0}")]
    Worded(String),
}

impl From<String> for Complaint {
    fn from(words: String) -> Self {
        Self::Worded(words)
    }
}

impl From<&str> for Complaint {
    fn from(words: &str) -> Self {
        Self::Worded(words.into())
    }
}

impl From<Complaint> for String {
    fn from(complaint: Complaint) -> Self {
        complaint.to_string()
    }
}
