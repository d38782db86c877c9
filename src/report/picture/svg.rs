//! A picture as SVG, for a slide. It has the layout of the roomy text, with real shapes on it.

use unicode_width::UnicodeWidthStr;

use super::arrange::{Picture, Request, Stroke};
use super::loads::{Load, Loads};
use super::symbols::{SINK, Shape};
use crate::files::xml_escape;
use crate::layout::{Outline, Point};
use crate::model::Network;
use crate::report::text::{Line, Role, cut};

/// A cell's size in pixels.
const COLUMN: f64 = 10.0;
const ROW: f64 = 22.0;
const BORDER: f64 = 30.0;
const LONGEST_TITLE: usize = 100;
const TITLE_HEIGHT: f64 = 44.0;
/// Half the height of a symbol.
const RADIUS: f64 = 22.0;
const BEND: f64 = 9.0;
const INK: &str = "#22303c";
const WIRE: &str = "#5b6b7a";
const FAINT: &str = "#c9d1d8";
/// A stroke and a fill, for a center and for the bottleneck. Colour-blind readers tell them apart.
const CALM: (&str, &str) = ("#0072b2", "#e3f1f9");
const HOT: (&str, &str) = ("#d55e00", "#fde9dc");
const CLASSES: [&str; 5] = ["#00806b", "#a8457f", "#946800", "#0072b2", "#6a4fb3"];

struct Sheet<'a> {
    picture: &'a Picture,
    loads: &'a Loads,
    parts: Vec<String>,
}

/// The middle of a cell.
fn middle(at: Point) -> (f64, f64) {
    ((at.x as f64 + 0.5) * COLUMN, (at.y as f64 + 0.5) * ROW)
}

fn colour(role: Role) -> &'static str {
    match role {
        Role::Series(class) => CLASSES[class % CLASSES.len()],
        Role::Quiet => WIRE,
        Role::Warning => HOT.0,
        _ => INK,
    }
}

/// The picture under `title`, with `remarks` and its own notes below.
pub(crate) fn svg(
    title: &str,
    remarks: &[String],
    network: &Network,
    request: Request,
    loads: &Loads,
) -> String {
    let picture = Picture::for_print(network, request);
    let mut sheet = Sheet {
        picture: &picture,
        loads,
        parts: Vec::new(),
    };
    let mut outlines = picture.layout.outlines.clone();
    outlines.sort_by_key(|outline| outline.top_left.y);
    for outline in &outlines {
        sheet.frame(outline);
    }
    sheet.wires();
    for node in 0..picture.symbols.len() {
        sheet.symbol(node);
        sheet.captions(node);
    }
    // The title's letters are wider than a cell.
    let columns = picture
        .width()
        .max(56)
        .max(title.width().min(LONGEST_TITLE) * 11 / 10);
    let notes = picture
        .notes
        .iter()
        .chain(remarks)
        .flat_map(|note| Role::Quiet.wrap(note, columns));
    let notes: Vec<Line> = notes.collect();
    let center = picture.width() as f64 * COLUMN / 2.0;
    for (row, note) in notes.iter().enumerate() {
        sheet.text(
            (center, (picture.height() + row + 1) as f64 * ROW + 8.0),
            note,
            14,
        );
    }
    let heading = Role::Heading.line(cut(title, LONGEST_TITLE.max(columns * 9 / 10)));
    sheet.text((center, -0.75 * TITLE_HEIGHT), &heading, 18);
    let width = columns as f64 * COLUMN + 2.0 * BORDER;
    let height = (picture.height() + notes.len() + 1) as f64 * ROW + TITLE_HEIGHT + 2.0 * BORDER;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\">\n<title>{}</title>\n<rect \
         width=\"100%\" height=\"100%\" fill=\"white\"/>\n<g transform=\"translate({} \
         {})\">\n{}\n</g>\n</svg>\n",
        xml_escape(title),
        width / 2.0 - center,
        BORDER + TITLE_HEIGHT,
        sheet.parts.join("\n")
    )
}

/// The steps of a path through `points`, with its corners rounded.
fn rounded_path(points: &[(f64, f64)]) -> String {
    let toward = |from: (f64, f64), to: (f64, f64)| {
        let length = (to.0 - from.0).abs() + (to.1 - from.1).abs();
        let share = (BEND / length).min(0.5);
        (
            from.0 + share * (to.0 - from.0),
            from.1 + share * (to.1 - from.1),
        )
    };
    let mut steps = format!("M{} {}", points[0].0, points[0].1);
    for three in points.windows(3) {
        let (x, y) = three[1];
        let before = toward(three[1], three[0]);
        let after = toward(three[1], three[2]);
        steps += &format!(
            "L{:.1} {:.1}Q{x} {y} {:.1} {:.1}",
            before.0, before.1, after.0, after.1
        );
    }
    let (x, y) = points[points.len() - 1];
    steps + &format!("L{x} {y}")
}

impl Sheet<'_> {
    /// A line of text around a point.
    fn text(&mut self, (x, y): (f64, f64), line: &Line, size: u32) {
        let spans = line
            .0
            .iter()
            .filter(|span| !span.text.is_empty())
            .map(|span| {
                let weight = if span.role == Role::Heading {
                    " font-weight=\"600\""
                } else {
                    ""
                };
                format!(
                    "<tspan fill=\"{}\"{weight}>{}</tspan>",
                    colour(span.role),
                    xml_escape(&span.text)
                )
            });
        let spans: String = spans.collect();
        let baseline = y + 0.35 * f64::from(size);
        if !spans.is_empty() {
            self.parts.push(format!(
                "<text x=\"{x}\" y=\"{baseline:.1}\" font-size=\"{size}\" text-anchor=\"middle\" \
                 xml:space=\"preserve\">{spans}</text>"
            ));
        }
    }

    fn path(&mut self, steps: &str, (stroke, fill): (&str, &str)) {
        self.parts.push(format!(
            "<path d=\"{steps}\" fill=\"{fill}\" stroke=\"{stroke}\" stroke-width=\"2\" \
             stroke-linejoin=\"round\"/>"
        ));
    }

    /// A rectangle between two corners.
    fn rectangle(
        &mut self,
        (left, top): (f64, f64),
        (right, bottom): (f64, f64),
        radius: f64,
        (stroke, fill): (&str, &str),
    ) {
        self.parts.push(format!(
            "<rect x=\"{left:.1}\" y=\"{top}\" width=\"{:.1}\" height=\"{}\" rx=\"{radius}\" \
             fill=\"{fill}\" stroke=\"{stroke}\" stroke-width=\"2\"/>",
            right - left,
            bottom - top
        ));
    }

    /// An arrowhead with its tip at a point; `sign` is 1 for one to the right and -1 for one to the
    /// left.
    fn arrow(&mut self, (x, y): (f64, f64), sign: f64, colour: &str) {
        self.path(&format!("M{x} {y}l{} -4v8z", -9.0 * sign), (colour, colour));
    }

    fn frame(&mut self, outline: &Outline) {
        let (left, top) = middle(outline.top_left);
        let (right, bottom) = middle(outline.bottom_right);
        self.parts.push(format!(
            "<rect x=\"{left}\" y=\"{top}\" width=\"{}\" height=\"{}\" rx=\"12\" fill=\"none\" \
             stroke=\"#8a97a3\" stroke-width=\"1.5\" stroke-dasharray=\"7 5\"/>",
            right - left,
            bottom - top
        ));
        let title = Role::Plain.line(format!(" {} ", self.picture.titles[outline.frame]));
        self.label(
            Point::new(outline.top_left.x + 2, outline.top_left.y),
            &title,
        );
    }

    /// Text that hides the line which it stands on.
    fn label(&mut self, start: Point, label: &Line) {
        let (left, y) = middle(start);
        let center = left + (label.width() as f64 - 1.0) * COLUMN / 2.0;
        let reach = label.width() as f64 * 0.43 * COLUMN;
        self.rectangle(
            (center - reach, y - 8.0),
            (center + reach, y + 8.0),
            0.0,
            ("none", "white"),
        );
        self.text((center, y), label, 14);
    }

    fn wires(&mut self) {
        let picture = self.picture;
        let mut strokes: Vec<&Stroke> = picture.strokes.iter().collect();
        strokes.sort_by_key(|stroke| !picture.is_faint(stroke));
        let bold = picture
            .request
            .class
            .map_or(WIRE, |class| colour(Role::Series(class)));
        for stroke in &strokes {
            let points: Vec<(f64, f64)> = stroke.corners.iter().copied().map(middle).collect();
            self.parts.push(format!(
                "<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"2\"{}/>",
                rounded_path(&points),
                if picture.is_faint(stroke) {
                    FAINT
                } else {
                    bold
                },
                if stroke.is_overflow {
                    " stroke-dasharray=\"5 4\""
                } else {
                    ""
                }
            ));
        }
        let labels = || strokes.iter().filter_map(|stroke| stroke.label.as_ref());
        for (left, right) in picture.leftward_stretches() {
            let on_lane =
                labels().filter(|(at, _)| at.y == left.y && (left.x..right.x).contains(&at.x));
            let end = on_lane.map(|(at, _)| at.x).min().unwrap_or(right.x);
            self.arrow(middle(Point::new(left.x.midpoint(end), left.y)), -1.0, WIRE);
        }
        for (start, label) in labels().filter(|(_, label)| label.width() > 0) {
            self.label(*start, label);
        }
    }

    fn symbol(&mut self, node: usize) {
        let picture = self.picture;
        let symbol = &picture.symbols[node];
        let centers = picture.graph.nodes[node].kind.centers();
        let (first, last) = picture.ends(node);
        let (start, y) = middle(first);
        let left = start + COLUMN / 2.0 + 2.0;
        let right = middle(last).0;
        let top = y - RADIUS;
        let bottom = y + RADIUS;
        let ink = match picture.graph.nodes[node].kind.classes() {
            _ if self.loads.holds_bottleneck(centers) => HOT,
            [] => CALM,
            &[class] => (colour(Role::Series(class)), "white"),
            _ => (INK, "white"),
        };
        if picture.has_arrow(node) {
            self.arrow((left - 2.0, y), 1.0, WIRE);
        }
        let core = Role::Plain.line(&symbol.core);
        match symbol.shape {
            Shape::Point => {}
            Shape::Sink => self.text((left.midpoint(right) + 4.0, y), &Role::Quiet.line(SINK), 15),
            Shape::Fork => self.path(&format!("M{left} {y}L{right} {top}V{bottom}z"), ink),
            Shape::Join => self.path(&format!("M{right} {y}L{left} {top}V{bottom}z"), ink),
            Shape::Router => {
                let half = (right - left) / 2.0;
                self.path(
                    &format!("M{left} {y}l{half} -{half}l{half} {half}l-{half} {half}z"),
                    ink,
                );
            }
            Shape::Source => {
                self.rectangle((right - 40.0, y - 20.0), (right, y + 20.0), 20.0, ink);
                self.rectangle(
                    (right - 25.0, y - 5.0),
                    (right - 15.0, y + 5.0),
                    5.0,
                    (ink.0, ink.0),
                );
            }
            Shape::Queue => {
                let server =
                    right - 2.0 * RADIUS - (symbol.core.width().max(3) - 3) as f64 * COLUMN;
                let slots: String = (1..=3)
                    .map(|slot| format!("M{} {}v32", server - 11.0 * f64::from(slot), y - 16.0))
                    .collect();
                self.path(&format!("M{left} {}H{server}v32H{left}", y - 16.0), ink);
                self.path(&slots, (ink.0, "none"));
                self.rectangle((server, top), (right, bottom), RADIUS, ink);
                self.text((server.midpoint(right), y), &core, 16);
            }
            Shape::Delay => {
                self.rectangle((left, top), (right, bottom), RADIUS, ink);
                self.rectangle(
                    (left + 5.0, top + 5.0),
                    (right - 5.0, bottom - 5.0),
                    RADIUS - 5.0,
                    ink,
                );
                self.text((left.midpoint(right), y), &core, 16);
            }
            Shape::Box => {
                self.rectangle((left, top), (right, bottom), 4.0, ink);
                self.text((left.midpoint(right), y), &core, 16);
            }
        }
    }

    fn captions(&mut self, node: usize) {
        let picture = self.picture;
        let symbol = &picture.symbols[node];
        let centers = picture.graph.nodes[node].kind.centers();
        let size = picture.sizes[node];
        if size.below == 0 {
            return;
        }
        let corner = picture.layout.nodes[node];
        let x = (corner.x as f64 + size.width as f64 / 2.0) * COLUMN;
        let y = middle(corner).1 + RADIUS + 15.0;
        let mut name = Line(vec![symbol.name.clone()]);
        if symbol.has_load && !symbol.details.is_empty() {
            name.push(Role::Quiet.span(format!(" · {}", symbol.details)));
        }
        self.text((x, y), &name, 15);
        let y = y + 19.0;
        let is_bottleneck = self.loads.holds_bottleneck(centers);
        match self.loads.of(centers) {
            _ if !symbol.has_load => self.text((x, y), &Role::Quiet.line(&symbol.details), 14),
            Some(load @ Load::Busy(share)) => {
                let (ink, role) = if is_bottleneck {
                    (HOT, Role::Warning)
                } else {
                    (CALM, Role::Plain)
                };
                self.rectangle(
                    (x - 46.0, y - 4.0),
                    (x + 4.0, y + 4.0),
                    3.0,
                    ("none", FAINT),
                );
                self.rectangle(
                    (x - 46.0, y - 4.0),
                    (x - 46.0 + 50.0 * share.min(1.0), y + 4.0),
                    3.0,
                    ("none", ink.0),
                );
                self.text((x + 28.0, y), &role.line(load.text()), 14);
                if is_bottleneck {
                    self.text((x, y + 14.0), &role.line("bottleneck"), 12);
                }
            }
            Some(load) => self.text(
                (x, y),
                &Role::Plain.line(format!("{} jobs", load.text())),
                14,
            ),
            None => {}
        }
    }
}
