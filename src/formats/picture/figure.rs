//! The frame of every picture: a title, axes of equal scale, a colour bar and a legend. Lengths are in pixels.

use super::marks::{self, Marker, Style, escaped, path, rectangle, text};
use super::scale::{Scale, colour};
use super::thinning::{grid_point, on_a_grid};
use super::{Subject, Xy};
use numerics::geometry::Bounds;
use study::description::Axis;
use study::description::notation::shortened;
use study::result::EdgeRun;

const WIDTH: f64 = 780.0;
/// The top left corner of the axes' box, and its size.
const LEFT: f64 = 84.0;
const TOP: f64 = 66.0;
const BOX_WIDTH: f64 = 580.0;
const BOX_HEIGHTS: [f64; 2] = [220.0, 520.0];
const CHART_HEIGHT: f64 = 260.0;
/// Between the plate and the box.
const PADDING: f64 = 18.0;
const BAR_LEFT: f64 = LEFT + BOX_WIDTH + 20.0;
const BAR_WIDTH: f64 = 14.0;
const TICK: f64 = 5.0;
const LINE_HEIGHT: f64 = 22.0;
/// A generous mean, since the reader's font is unknown.
const LETTER_WIDTH: f64 = 8.0;
const TITLE_LETTERS: usize = 68;
const CLOSEST_MARKERS: f64 = 6.0;
const MOST_MARKERS: usize = 3000;
const RULE: Style = r##"stroke="#5b6472" stroke-width="0.8""##;
const MIDDLE: Style = r#"text-anchor="middle""#;

pub struct Figure {
    /// The point of the plane in the middle of the box.
    centre: Xy,
    pub pixels_per_unit: f64,
    /// How many times more pixels a unit has upward. It is 1 but in a chart, which also names its own axes.
    stretch: f64,
    axes: Option<[Axis; 2]>,
    box_height: f64,
    body: String,
    /// Labels, each with a sample drawn about the origin.
    legend: Vec<(String, String)>,
}

impl Figure {
    pub fn around<'a>(points: impl Iterator<Item = &'a Xy>) -> Self {
        let Bounds { low, high } = Bounds::around(points.map(|&point| point.into()));
        let ([left, bottom], [right, top]): (Xy, Xy) = (low.into(), high.into());
        let [width, height] = [BOX_WIDTH, BOX_HEIGHTS[1]].map(|room| room - 2.0 * PADDING);
        let pixels_per_unit = (width / (right - left)).min(height / (top - bottom));
        let box_height = ((top - bottom) * pixels_per_unit + 2.0 * PADDING).max(BOX_HEIGHTS[0]).round();
        let centre = [left.midpoint(right), bottom.midpoint(top)];
        let (body, legend) = Default::default();
        Self { centre, pixels_per_unit, stretch: 1.0, axes: None, box_height, body, legend }
    }

    /// Along a logarithmic axis, the points have the logarithms.
    pub fn chart(points: &[Xy], axes: [Axis; 2]) -> Self {
        let Bounds { low, high } = Bounds::around(points.iter().map(|&point| point.into()));
        let centre = [low.x.midpoint(high.x), low.y.midpoint(high.y)];
        // A level curve has no span of its own.
        let span = |span: f64, middle: f64| [span, middle.abs()].into_iter().find(|span| *span > 0.0).unwrap_or(1.0);
        let across = (BOX_WIDTH - 2.0 * PADDING) / span(high.x - low.x, centre[0]);
        let up = (CHART_HEIGHT - 2.0 * PADDING) / span(high.y - low.y, centre[1]);
        let (body, legend) = Default::default();
        let (stretch, axes) = (up / across, Some(axes));
        Self { centre, pixels_per_unit: across, stretch, axes, box_height: CHART_HEIGHT, body, legend }
    }

    /// A labelled line across the box. Labels of successive `rank` stand at different heights, to stay apart.
    pub fn rule_through(&mut self, point: Xy, is_upright: bool, label: &str, rank: usize) {
        const LABEL_ROWS: usize = 4;
        let [x, y] = self.pixel(point);
        let (ends, beside) = match is_upright {
            true => (vec![[x, TOP], [x, TOP + self.box_height]], [x, TOP + 16.0 * (1 + rank % LABEL_ROWS) as f64]),
            false => (vec![[LEFT, y], [LEFT + BOX_WIDTH, y]], [LEFT, y - 4.0]),
        };
        self.add(&path([ends], &format!(r#"{RULE} stroke-dasharray="4 3""#)));
        self.add(&text([beside[0] + 4.0, beside[1]], label, ""));
    }

    pub fn pixel(&self, [x, y]: Xy) -> Xy {
        [
            LEFT + BOX_WIDTH / 2.0 + (x - self.centre[0]) * self.pixels_per_unit,
            TOP + self.box_height / 2.0 - (y - self.centre[1]) * self.pixels_per_unit * self.stretch,
        ]
    }

    pub fn add(&mut self, element: &str) {
        self.body += element;
    }

    /// Keeps within the box whatever `draw` adds.
    pub fn clipped(&mut self, draw: impl FnOnce(&mut Self)) {
        let (size, height) = (format!("width=\"{BOX_WIDTH}\" height=\"{}\"", self.box_height), self.box_height);
        self.add(&format!("<svg x=\"{LEFT}\" y=\"{TOP}\" {size} viewBox=\"{LEFT} {TOP} {BOX_WIDTH} {height}\">\n"));
        draw(self);
        self.add("</svg>\n");
    }

    pub fn explain(&mut self, label: &str, sample: String) {
        if self.legend.iter().all(|(known, _)| known != label) {
            self.legend.push((label.into(), sample));
        }
    }

    /// Draws lines of the plane. Closed ones that are filled make holes in each other.
    pub fn lines<'a>(&mut self, lines: impl IntoIterator<Item = &'a Vec<Xy>>, style: &str) {
        self.add(&path(lines.into_iter().map(|line| line.iter().map(|&point| self.pixel(point)).collect()), style));
    }

    pub fn explain_line(&mut self, label: &str, style: Style) {
        self.explain(label, path([vec![[-10.0, 0.0], [10.0, 0.0]]], style));
    }

    pub fn explain_area(&mut self, label: &str, style: Style) {
        self.explain(label, rectangle([-9.0, -6.0], [18.0, 12.0], style));
    }

    pub fn edges(&mut self, edges: &[EdgeRun]) {
        let mut kinds = Vec::new();
        for kind in edges.iter().map(|edge| edge.kind) {
            if !kinds.contains(&kind) {
                kinds.push(kind);
                let (label, style) = marks::edge(kind);
                self.lines(edges.iter().filter(|edge| edge.kind == kind).map(|edge| &edge.points), style);
                self.explain_line(label, style);
            }
        }
    }

    /// Each point comes with its colour.
    pub fn markers<'a>(&mut self, label: &str, marker: Marker, points: impl Iterator<Item = (Xy, &'a str)>) {
        let mut points: Vec<_> = points.map(|(point, colour)| (self.pixel(point), colour)).collect();
        // The samples of a curve would hide its colour under their outlines.
        points
            .dedup_by(|([x, y], colour), ([u, v], last)| colour == last && (*x - *u).hypot(*y - *v) < CLOSEST_MARKERS);
        let (kept, _) = on_a_grid(&points, MOST_MARKERS, |&(pixel, _), spacing| grid_point(pixel, spacing));
        if let Some((_, colour)) = kept.get(kept.len() / 2) {
            self.explain(label, marker.at([0.0, 0.0], colour));
        }
        self.body.extend(kept.into_iter().map(|&(pixel, colour)| marker.at(pixel, colour)));
    }

    /// In so many `bands` of one colour each, with a pointer at each of the `marked` values.
    pub fn colour_bar(&mut self, label: &str, scale: Scale, bands: usize, marked: (&str, &[f64])) {
        let (height, right) = (self.box_height, BAR_LEFT + BAR_WIDTH);
        let level = |value: f64| TOP + height * (1.0 - scale.fraction(value));
        // Each band lies over the last, so that no seam shows between them.
        for band in (0..bands).rev() {
            let reach = height * (band + 1) as f64 / bands as f64;
            let fill = format!("fill=\"{}\"", colour((band as f64 + 0.5) / bands as f64));
            self.add(&rectangle([BAR_LEFT, TOP + height - reach], [BAR_WIDTH, reach], &fill));
        }
        self.add(&rectangle([BAR_LEFT, TOP], [BAR_WIDTH, height], RULE));
        self.add(&text([BAR_LEFT, TOP - 10.0], label, ""));
        for (tick, label) in scale.labelled_ticks(None) {
            self.add(&path([vec![[right, level(tick)], [right + TICK, level(tick)]]], RULE));
            self.add(&text([right + TICK + 3.0, level(tick) + 4.0], &label, ""));
        }
        let pointer = |[x, y]: Xy| format!("<path d=\"M{x:.2} {y:.2}l-8-4v8z\" fill=\"#1c2330\"/>\n");
        for &value in marked.1 {
            self.add(&pointer([BAR_LEFT, level(value)]));
            self.explain(marked.0, pointer([4.0, 0.0]));
        }
    }

    pub fn finish(mut self, subject: &Subject, topic: &str, facts: &[String]) -> Vec<u8> {
        let title = subject.title(topic);
        let shown = shortened(&title, TITLE_LETTERS);
        self.add(&text([LEFT, 28.0], &shown, r#"font-size="17" font-weight="600""#));
        self.add(&text([LEFT, 50.0], &facts.join(" · "), r#"font-size="12" fill-opacity="0.75""#));
        self.axes(subject);
        let height = self.write_legend() + LINE_HEIGHT;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"13\" fill=\"none\" fill-rule=\"evenodd\" stroke-linejoin=\"round\">\n\
             <title>{}</title>\n{}{}</svg>\n",
            escaped(&title),
            rectangle([0.0, 0.0], [WIDTH, height], r#"fill="white""#),
            self.body
        )
        .into_bytes()
    }

    fn axes(&mut self, subject: &Subject) {
        let (bottom, size) = (TOP + self.box_height, [BOX_WIDTH, self.box_height]);
        let [across, up] = [0, 1].map(|axis| {
            let reach = size[axis] / 2.0 / self.pixels_per_unit / [1.0, self.stretch][axis];
            let range = Scale::linear(self.centre[axis] - reach, self.centre[axis] + reach);
            range.labelled_ticks(self.axes.as_ref().map(|axes| &axes[axis]))
        });
        self.add(&rectangle([LEFT, TOP], size, RULE));
        for (tick, label) in across {
            let [x, _] = self.pixel([tick, 0.0]);
            self.add(&path([vec![[x, bottom], [x, bottom + TICK]]], RULE));
            self.add(&text([x, bottom + 19.0], &label, MIDDLE));
        }
        for (tick, label) in up {
            let [_, y] = self.pixel([0.0, tick]);
            self.add(&path([vec![[LEFT - TICK, y], [LEFT, y]]], RULE));
            self.add(&text([LEFT - TICK - 3.0, y + 4.0], &label, r#"text-anchor="end""#));
        }
        let [x, y] = match &self.axes {
            Some(axes) => axes.each_ref().map(Axis::title),
            None => ["x", "y"].map(|name| subject.axis(name)),
        };
        self.add(&text([LEFT + BOX_WIDTH / 2.0, bottom + 39.0], &x, MIDDLE));
        let upright = format!(r#"{MIDDLE} transform="rotate(-90)""#);
        self.add(&text([-TOP.midpoint(bottom), 22.0], &y, &upright));
    }

    /// Gives the level of its last row.
    fn write_legend(&mut self) -> f64 {
        const SAMPLE_WIDTH: f64 = 26.0;
        let [mut x, mut y] = [LEFT, TOP + self.box_height + 3.0 * LINE_HEIGHT];
        for (label, sample) in std::mem::take(&mut self.legend) {
            let width = 1.5 * SAMPLE_WIDTH + LETTER_WIDTH * label.chars().count() as f64;
            if x + width > WIDTH {
                [x, y] = [LEFT, y + LINE_HEIGHT];
            }
            self.add(&format!("<g transform=\"translate({} {y})\">{sample}</g>\n", x + 10.0));
            self.add(&text([x + SAMPLE_WIDTH, y + 4.5], &label, ""));
            x += width;
        }
        y
    }
}
