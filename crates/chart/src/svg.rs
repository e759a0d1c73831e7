//! A chart as a picture.

use crate::chart::Chart;
use crate::label::{Label, SCRIPT, markup, text_width};
use crate::layout::{FONT, Layout, Point};
use crate::placement::place;

/// The pixels for one filtration.
const UNIT: f64 = 32.0;

/// The margins in pixels, and the size of the writing in them.
const LEFT: f64 = 52.0;
const RIGHT: f64 = 14.0;
const TOP: f64 = 36.0;
const BOTTOM: f64 = 64.0;
const WRITING: f64 = 14.0;

const UNKNOWN: &str = r##"fill="#e9e9e9" stroke="#999" stroke-width="0.8""##;

/// A line that cannot avoid a label passes behind it.
const HALO: &str =
    r#"stroke="white" stroke-width="2" stroke-linejoin="round" paint-order="stroke""#;

struct Picture<'a>(Layout<'a>);

pub(crate) fn write(chart: &Chart) -> String {
    let picture = Picture(Layout::new(chart));
    let [right, bottom] = picture.pixel([picture.0.high[0], picture.0.low[1]]);
    let (title, (legend, legend_end)) = (chart.title(), picture.legend(bottom + 52.0));
    let width =
        (right.max(legend_end).max(LEFT + 1.15 * WRITING * text_width(&title)) + RIGHT).ceil();
    let (height, title) = ((bottom + BOTTOM).ceil(), markup(&title));
    [
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="'Times New Roman', 'Liberation Serif', Times, serif" font-size="{WRITING}">"#),
        format!("<title>{title}</title>"),
        format!(r#"<rect width="{width}" height="{height}" fill="white"/>"#),
        format!(r#"<text x="{LEFT}" y="23" font-size="{:.0}">{title}</text>"#, 1.15 * WRITING),
        picture.axes(),
        picture.lines(),
        picture.labels(),
        picture.dots(),
        legend,
        "</svg>\n".to_owned(),
    ]
    .join("\n")
}

fn spans(label: &Label) -> String {
    let symbols = match label {
        Label::Text(text) => return markup(text),
        Label::Math(symbols) => symbols,
    };
    let (mut spans, mut level) = (String::new(), 0.0);
    for symbol in symbols {
        for (text, wanted) in [(&symbol.base, 0.0), (&symbol.below, 0.22), (&symbol.above, -0.36)]
            .into_iter()
            .filter(|part| !part.0.is_empty())
        {
            let style = match wanted {
                0.0 if text.starts_with(char::is_alphabetic) => {
                    r#" font-style="italic""#.to_owned()
                }
                0.0 => String::new(),
                _ => format!(r#" font-size="{:.1}""#, SCRIPT * FONT * UNIT),
            };
            let shift = (wanted - std::mem::replace(&mut level, wanted)) * FONT * UNIT;
            spans += &format!(r#"<tspan dy="{shift:.1}"{style}>{}</tspan>"#, markup(text));
        }
    }
    spans
}

impl Picture<'_> {
    fn pixel(&self, [x, y]: Point) -> Point {
        [LEFT + (x - self.0.low[0]) * UNIT, TOP + (self.0.high[1] - y) * UNIT]
    }

    fn path(&self, points: &[Point]) -> String {
        let points = points.iter().map(|&point| self.pixel(point)).enumerate();
        points
            .map(|(i, [x, y])| format!("{}{x:.1} {y:.1}", if i == 0 { 'M' } else { 'L' }))
            .collect()
    }

    fn axes(&self) -> String {
        let Layout { low, high, stem, .. } = self.0;
        let ([left, bottom], [right, top]) = (self.pixel(low), self.pixel(high));
        let (mut grid, mut numbers) = (String::new(), Vec::new());
        for tick in self.0.stem_ticks() {
            let x = f64::from(tick) * stem;
            grid += &self.path(&[[x, low[1]], [x, high[1]]]);
            let number = tick.to_string().replace('-', "−");
            numbers.push(format!(
                r#"<text x="{:.1}" y="{:.1}">{number}</text>"#,
                self.pixel([x, 0.0])[0],
                bottom + 16.0
            ));
        }
        for tick in self.0.filtration_ticks() {
            grid += &self.path(&[[low[0], tick as f64], [high[0], tick as f64]]);
            numbers.push(format!(
                r#"<text x="{:.1}" y="{:.1}" text-anchor="end">{tick}</text>"#,
                left - 5.0,
                self.pixel([0.0, tick as f64])[1] + 4.5
            ));
        }
        let (middle, unknown) = ([(left + right) / 2.0, (top + bottom) / 2.0], self.0.unknown());
        let mut parts = vec![format!(r##"<path d="{grid}" stroke="#ddd" stroke-width="0.6"/>"##)];
        parts.extend(
            (!unknown.is_empty()).then(|| {
                format!(r#"<path class="unknown" d="{}Z" {UNKNOWN}/>"#, self.path(&unknown))
            }),
        );
        parts.extend([
            format!(r#"<rect x="{left:.1}" y="{top:.1}" width="{:.1}" height="{:.1}" fill="none" stroke="black" stroke-width="0.8"/>"#, right - left, bottom - top),
            format!("<g text-anchor=\"middle\">\n{}", numbers.join("\n")),
            format!(r#"<text x="{:.1}" y="{:.1}" font-style="italic">t − s</text>"#, middle[0], bottom + 34.0),
            format!(r#"<text x="10" y="{:.1}" font-style="italic">s</text></g>"#, middle[1]),
        ]);
        parts.join("\n")
    }

    fn lines(&self) -> String {
        let families = self.0.chart.drawn().map(|(index, family)| {
            let mut path: String = self.0.segments(index).chain(self.0.arrows(index)).map(|line| self.path(&line)).collect();
            for [_, [x, y]] in self.0.arrows(index) {
                path += &self.path(&[[x - 0.07, y - 0.15], [x, y], [x + 0.07, y - 0.15]]);
            }
            let (name, colour) = (markup(&family.name), self.0.colour(index));
            format!(r##"<path data-by="{name}" d="{path}" fill="none" stroke="#{colour}" stroke-width="0.8"/>"##)
        });
        families.collect::<Vec<_>>().join("\n")
    }

    fn dots(&self) -> String {
        let dots = self.0.chart.dots.iter().map(|dot| {
            let ([x, y], radius) = (self.pixel(self.0.centre(dot)), self.0.radius(dot) * UNIT);
            format!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"><title>{}</title></circle>"#,
                markup(&dot.name)
            )
        });
        dots.collect::<Vec<_>>().join("\n")
    }

    fn labels(&self) -> String {
        let (placed, size) = (place(&self.0), FONT * UNIT);
        let leaders: String =
            placed.iter().flat_map(|label| label.leader).map(|line| self.path(&line)).collect();
        let labels = placed.iter().map(|label| {
            let [x, y] = self.pixel(label.centre);
            format!(
                "<text x=\"{x:.1}\" y=\"{:.1}\">{}</text>\n",
                y + 0.25 * size,
                spans(label.label)
            )
        });
        let leaders = format!(
            r##"<path d="{leaders}" stroke="#888" stroke-width="0.5" stroke-dasharray="1 1"/>"##
        );
        format!(
            "{leaders}\n<g class=\"labels\" font-size=\"{size:.1}\" text-anchor=\"middle\" {HALO}>\n{}</g>",
            labels.collect::<String>()
        )
    }

    /// A key to the colours and the shading, and where it ends.
    fn legend(&self, y: f64) -> (String, f64) {
        let coloured = self.0.chart.drawn().filter(|&(index, _)| self.0.colour(index) != "000000");
        let keys = coloured.map(|(index, family)| {
            (format!(r##"fill="#{}""##, self.0.colour(index)), 1.5, family.name.as_str())
        });
        let unknown =
            (!self.0.unknown().is_empty()).then(|| (UNKNOWN.to_owned(), 11.0, "not computed"));
        let (mut legend, mut x) = (String::new(), LEFT);
        for (paint, height, name) in keys.chain(unknown) {
            legend += &format!(
                r#"<rect x="{x:.1}" y="{:.1}" width="18" height="{height}" {paint}/>"#,
                y - 4.0 - height / 2.0
            );
            legend += &format!(r#"<text x="{:.1}" y="{y:.1}">{}</text>"#, x + 23.0, markup(name));
            x += 36.0 + WRITING * text_width(name);
        }
        (legend, x)
    }
}
