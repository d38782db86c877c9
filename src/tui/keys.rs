//! The one table behind key handling, the hint bar, help and the key reference.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// What a key asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Screen(usize),
    Help,
    Quit,
    Save,
    SaveAs,
    Open,
    FileMenu,
    Export,
    Suspend,
    Redraw,
    Undo,
    Redo,
    Method,
    NextModel,
    ModelMenu,
    Notes,
    ToggleCheck,
    ToggleMouse,
    Palette,
    Present,
    Increase,
    Decrease,
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    First,
    Last,
    Next,
    Previous,
    Accept,
    Cancel,
    Toggle,
    Add,
    Delete,
    Duplicate,
    Rename,
    MoveUp,
    MoveDown,
    Clear,
    Copy,
    Paste,
    FillDown,
    FillAcross,
    Scale,
    Find,
    Routing,
    Remainder,
    Unroute,
    Switch,
    Choose,
    Period,
    /// One of the keys that a prompt edits its line with.
    EditLine,
    AllFields,
    Picture,
    EnlargePicture,
    Sort,
    PlotCell,
    Seek,
    SecondParameter,
    Columns,
    Figure,
    Parameter,
    Series,
    Error,
    Bounds,
    Faster,
    Slower,
}

impl Action {
    pub fn is_movement(self) -> bool {
        use Action::*;
        matches!(
            self,
            Up | Down | Left | Right | PageUp | PageDown | First | Last
        )
    }
}

/// Where a key works.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Context {
    Model,
    Routing,
    Schedule,
    Picture,
    Results,
    Compare,
    Plot,
    Lecture,
    Animation,
    /// On every screen, unless that has its own use for the key.
    Screens,
    Start,
    Checklist,
    Menu,
    Page,
    /// In every screen, list and page.
    Moving,
    Typing,
    /// While typing in a cell.
    Cell,
    /// While typing above a list.
    Suggestions,
    Always,
}

/// Keys, as their names between spaces, and what they do.
pub(super) struct Binding {
    pub context: Context,
    pub keys: &'static str,
    /// One for all keys, or as many as the keys take turns at.
    pub actions: &'static [Action],
    /// The keys and the word that the hint bar shows; empty for none.
    pub hint: &'static str,
    pub help: &'static str,
}

macro_rules! bindings {
    ($($context:ident $keys:literal [$($action:expr),*] $hint:literal $help:literal,)*) => {{
        use Action::*;
        &[$(Binding { context: Context::$context, keys: $keys, actions: &[$($action),*], hint: $hint, help: $help },)*]
    }};
}

pub(super) static BINDINGS: &[Binding] = bindings! {
    Model "Enter" [Accept] "Enter edit" "edit the cell",
    Model "+ - = _" [Increase, Decrease] "+/- nudge" "nudge the cell up or down",
    Model "w" [Picture] "w picture" "show or hide the picture of the network",
    Model "W" [EnlargePicture] "" "give the picture the whole screen, to choose a center or a class",
    Model "a" [Add] "a add" "add a class, center, region, channel, balancer, fan-out or model",
    Model "e" [AllFields] "e more" "all fields of the row: shapes, speeds, routing, goals",
    Model "d" [Delete] "d delete" "delete the row",
    Model "c" [Duplicate] "c duplicate" "duplicate the row",
    Model "p" [PlotCell] "p plot" "plot the results over this cell",
    Model "g" [Seek] "g goal" "seek the value of this cell that meets goals, or the cheapest of several cells",
    Model "r" [Rename] "r rename" "rename the row",
    Model "R" [Routing] "R routing" "edit the routing of the class as a from-to matrix",
    Model "/" [Find] "/ find" "find a row or a field by name",
    Model "y" [Copy] "" "copy the cell",
    Model "Y Ctrl-V" [Paste] "" "paste the copied cell",
    Model "D Ctrl-D" [FillDown] "" "fill down: copy the cell to the rows below",
    Model "A" [FillAcross] "" "fill across: copy the cell to the classes at its right",
    Model "*" [Scale] "" "scale the column or the row by a factor",
    Model "K J" [MoveUp, MoveDown] "" "move the row up or down",
    Model "Delete Backspace" [Clear] "" "empty the cell; a class with no time does not visit",
    Model "Tab Shift-Tab" [Next, Previous] "Tab next table" "go to the next or previous table",
    Routing "Enter" [Accept] "Enter edit" "edit the share",
    Routing "=" [Remainder] "= finish" "let the remainder of the row finish",
    Routing "b" [Choose] "b balance" "choose how a job picks among the row's centers: random, round robin or shortest",
    Routing "Tab Shift-Tab" [Next, Previous] "Tab class" "go to the next or previous class",
    Routing "Esc R" [Cancel] "Esc close" "close the matrix",
    Routing "x" [Unroute] "" "keep the visits, and drop the explicit routing",
    Routing "s" [Switch] "s switch" "send jobs of the row on as another class",
    Routing "+ -" [Increase, Decrease] "" "nudge the share up or down",
    Routing "Delete Backspace" [Clear] "" "empty the share",
    Routing "y" [Copy] "" "copy the share",
    Routing "Y Ctrl-V" [Paste] "" "paste the copied share",
    Schedule "Enter" [Accept] "Enter edit" "edit the time or the value; in the last row, add a step",
    Schedule "a" [Add] "a add" "add a step after this one",
    Schedule "d Delete" [Delete] "d delete" "delete the step",
    Schedule "p" [Period] "p period" "set the time after which profiles and shifts repeat",
    Schedule "Esc" [Cancel] "Esc close" "close the table",
    Schedule "+ - = _" [Increase, Decrease] "+/- nudge" "nudge the step's value up or down",
    Picture "← ↓ ↑ →" [Left, Down, Up, Right] "←→ center" "choose a center",
    Picture "Enter" [Accept] "Enter its row" "go to the center's row",
    Picture "Tab Shift-Tab" [Next, Previous] "Tab class" "pick out the way of one class, or of none",
    Picture "Esc W" [Cancel] "Esc back" "go back to the editor",
    Picture "w" [Picture] "" "go back, with the picture above the editor",
    Results "↑ ↓" [Up, Down] "↑↓ scroll" "scroll",
    Results "s" [Sort] "s sort" "sort the rows by a column",
    Results "m" [Method] "m method" "choose the method",
    Results "E" [Export] "E export" "export the figures as CSV",
    Compare "c" [Columns] "c methods/models" "set methods or models side by side",
    Compare "y" [Figure] "y figure" "choose the figure, class or center",
    Compare "s" [Sort] "s sort" "sort the methods by error, figure, time or name",
    Compare "m" [Method] "m methods" "turn methods on and off",
    Compare "↑ ↓" [Up, Down] "↑↓ scroll" "scroll",
    Compare "E" [Export] "E export" "export the comparison as CSV",
    Plot "← →" [Left, Right] "←→ read" "move the cursor along the curves",
    Plot "x" [Parameter] "x vary" "choose the parameter and its values",
    Plot "y" [Figure] "y figure" "choose the figure",
    Plot "m" [Method] "m methods" "turn methods on and off",
    Plot "e" [Error] "e error" "plot each method's error instead of the figure",
    Plot "Tab" [Next] "Tab table" "show the table or the plot",
    Plot "E" [Export] "E export" "export the plot as SVG, or its table as CSV",
    Plot "s" [Series] "s series" "draw a curve per method, class or model",
    Plot "X" [SecondParameter] "" "vary a second parameter: in step, or a curve for each value",
    Plot "g" [Seek] "" "seek the value of the parameter that meets a goal",
    Plot "b" [Bounds] "b bounds" "show or hide the bounds",
    Lecture "← →" [Left, Right] "←→ step" "step back or forwards",
    Lecture "Space" [Right] "" "step forwards",
    Lecture "Tab Shift-Tab" [Next, Previous] "Tab topic" "go to MVA, Schweitzer, the shadow CPU or the animation, as far as they apply",
    Lecture "m" [Method] "m variant" "choose the algorithm, among MVA and its variants",
    Lecture "↑ ↓" [Up, Down] "↑↓ class" "choose the class whose equations are shown",
    Lecture "P" [Present] "P present" "turn presentation mode on or off",
    Animation "Space" [Toggle] "Space pause" "pause or go on",
    Animation "→" [Right] "→ step" "move one job",
    Animation "> < . ," [Faster, Slower] "</> speed" "run faster or slower",
    Animation "Home" [First] "Home restart" "start again",
    Animation "Tab Shift-Tab" [Next, Previous] "Tab topic" "go to another topic",
    Animation "P" [Present] "P present" "turn presentation mode on or off",
    Screens "1 2 3 4 5" [Screen(0), Screen(1), Screen(2), Screen(3), Screen(4)] "" "go to Model, Results, Compare, Plot or Lecture",
    Screens "u" [Undo] "u undo" "undo",
    Screens "U Ctrl-R" [Redo] "" "redo",
    Screens "Ctrl-S" [Save] "^S save" "save",
    Screens "m" [Method] "m method" "choose the method of the live results",
    Screens "v" [NextModel] "" "go to the next model",
    Screens "M" [ModelMenu] "M models" "add, copy, rename, reorder, delete or derive models",
    Screens "f" [FileMenu] "f file" "new, open, save as, export, title, notes and unit of time",
    Screens "S" [SaveAs] "" "save under another name",
    Screens "o Ctrl-O" [Open] "" "open a file, a recent one or an example",
    Screens "n" [Notes] "" "read the notes",
    Screens "+ - = _" [Increase, Decrease] "" "nudge the editor's cell from any screen",
    Screens "t" [ToggleCheck] "" "turn the background check of approximate figures on or off",
    Screens "T" [ToggleMouse] "" "turn the mouse off to select text in the terminal, or on",
    Screens ": Ctrl-P" [Palette] ": commands" "find any command by name",
    Screens "P" [Present] "" "turn presentation mode on or off",
    Screens "Esc" [Cancel] "" "go back, or stop a search",
    Screens "q" [Quit] "q quit" "quit; asks if there is unsaved work",
    Screens "? F1" [Help] "? help" "this help",
    Start "↑ ↓" [Up, Down] "↑↓ choose" "choose",
    Start "Enter" [Accept] "Enter open" "open",
    Start "q" [Quit] "q quit" "quit",
    Start "? F1" [Help] "? help" "this help",
    Checklist "Space" [Toggle] "Space on/off" "turn an item on or off",
    Checklist "Enter" [Accept] "Enter done" "take the items that are on",
    Menu "↑ ↓" [Up, Down] "↑↓ choose" "choose",
    Menu "Enter" [Accept] "Enter accept" "accept",
    Menu "Esc q" [Cancel] "Esc cancel" "cancel",
    Page "↑ ↓" [Up, Down] "↑↓ scroll" "scroll",
    Page "Esc q ? Enter" [Cancel] "Esc close" "close",
    Moving "← ↓ ↑ → h j k l" [Left, Down, Up, Right] "" "move",
    Moving "PageUp PageDown" [PageUp, PageDown] "" "move by a page",
    Moving "Home End" [First, Last] "" "go to the first or last",
    Typing "Enter" [Accept] "Enter accept" "accept",
    Typing "Esc" [Cancel] "Esc cancel" "keep the old value",
    Typing "← → Home End" [EditLine] "" "move in the line, to amend the old value instead of replacing it",
    Typing "Ctrl-A Ctrl-E" [EditLine] "" "go to the start or the end of the line",
    Typing "Alt-b Alt-f" [EditLine] "" "go back or forwards by a word",
    Typing "Ctrl-W Alt-d" [EditLine] "" "delete the word before or after the cursor",
    Typing "Ctrl-U Ctrl-K" [EditLine] "" "delete the line, or the rest of it",
    Cell "Tab Shift-Tab" [Next, Previous] "Tab next" "accept and go to the next or previous cell",
    Cell "↑ ↓" [Up, Down] "" "accept and go up or down",

    Suggestions "↑ ↓" [Up, Down] "↑↓ choose" "choose",
    Suggestions "Tab" [Next] "Tab complete" "complete the text",

    Always "Ctrl-C" [Quit] "" "quit; asks if there is unsaved work",
    Always "Ctrl-Z" [Suspend] "" "suspend; fg resumes",
    Always "Ctrl-L" [Redraw] "" "draw the screen afresh",
};

impl Context {
    /// Those that help lists, with their titles.
    pub const LISTED: [(Self, &str); 16] = [
        (Self::Model, "1 Model"),
        (Self::Routing, "1 Model: routing"),
        (Self::Schedule, "1 Model: profile or shifts"),
        (Self::Picture, "1 Model: the enlarged picture"),
        (Self::Results, "2 Results"),
        (Self::Compare, "3 Compare"),
        (Self::Plot, "4 Plot"),
        (Self::Lecture, "5 Lecture: steps"),
        (Self::Animation, "5 Lecture: animation"),
        (Self::Screens, "On every screen"),
        (Self::Moving, "Moving about"),
        (Self::Typing, "While typing"),
        (Self::Cell, "While typing in a cell"),
        (Self::Suggestions, "While typing above a list"),
        (Self::Checklist, "In a list with boxes"),
        (Self::Always, "At any time"),
    ];

    pub fn bindings(self) -> impl Iterator<Item = &'static Binding> {
        BINDINGS
            .iter()
            .filter(move |binding| binding.context == self)
    }
}

/// A key's name, as the table writes it.
fn name(key: KeyEvent) -> String {
    match key.code {
        KeyCode::Char('j') if key.modifiers == KeyModifiers::CONTROL => "Enter".into(),
        KeyCode::Char(letter) if key.modifiers.contains(KeyModifiers::CONTROL) => {
            format!("Ctrl-{}", letter.to_ascii_uppercase())
        }
        KeyCode::Char(' ') => "Space".into(),
        KeyCode::Char(letter) if letter.is_ascii() => letter.into(),
        KeyCode::Left => "←".into(),
        KeyCode::Right => "→".into(),
        KeyCode::Up => "↑".into(),
        KeyCode::Down => "↓".into(),
        KeyCode::BackTab => "Shift-Tab".into(),
        KeyCode::F(number) => format!("F{number}"),
        code => format!("{code:?}"),
    }
}

/// What `key` does in the first of `contexts` that has a use for it.
pub(super) fn action(contexts: &[Context], key: KeyEvent) -> Option<Action> {
    let name = name(key);
    contexts
        .iter()
        .flat_map(|context| context.bindings())
        .find_map(|binding| {
            let place = binding.keys.split(' ').position(|key| key == name)?;
            Some(binding.actions[place % binding.actions.len()])
        })
}

/// The hints of `contexts`, as keys and word, each key once.
pub(super) fn hints(contexts: &[Context]) -> Vec<(&'static str, &'static str)> {
    let mut hints: Vec<(&str, &str)> = Vec::new();
    for hint in contexts
        .iter()
        .flat_map(|context| context.bindings())
        .filter_map(|binding| binding.hint.split_once(' '))
    {
        if hints.iter().all(|known| known.0 != hint.0) {
            hints.push(hint);
        }
    }
    hints
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_meanings_in_one_place() {
        for binding in BINDINGS {
            for key in binding.keys.split(' ') {
                let uses = binding
                    .context
                    .bindings()
                    .filter(|other| other.keys.split(' ').any(|other| other == key));
                assert_eq!(uses.count(), 1, "{key} in {:?}", binding.context);
            }
            assert_eq!(
                binding.keys.split(' ').count() % binding.actions.len(),
                0,
                "{}",
                binding.keys
            );
        }
    }

    /// Run with `INSTA_UPDATE=always` to write the page.
    #[test]
    fn the_key_reference_is_this_table() {
        let mut page = String::from(
            "# Keys\n\n`?` shows the same list in the workbench, and `:` finds a command by name. \
             The mouse selects and scrolls; nothing needs it.\n[The editor](editor.md) says more \
             about typing, pasting and routing.\n",
        );
        for (context, title) in Context::LISTED {
            page += &format!("\n## {title}\n\n| Keys | Action |\n|---|---|\n");
            for binding in context.bindings() {
                let keys = binding.keys.replace(' ', "` `");
                page += &format!("| `{keys}` | {} |\n", binding.help);
            }
        }
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/keys.md");
        if std::env::var("INSTA_UPDATE").is_ok_and(|update| update == "always") {
            std::fs::write(path, &page).unwrap();
        }
        assert_eq!(std::fs::read_to_string(path).unwrap(), page);
    }
}
