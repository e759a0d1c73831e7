//! A chart as a document for the LaTeX package spectralsequences.

use crate::chart::{Chart, Dot};
use crate::label::latex_text;
use crate::layout::{ARROW, FONT, Layout, Point};
use crate::placement::place;

/// The centimetres for one filtration, unless the page would then pass TeX's limit on lengths.
const UNIT: f64 = 0.8;
const MAX_LENGTH: f64 = 480.0;

const POINTS_PER_CENTIMETRE: f64 = 28.45;

/// The package counts the classes of a bidegree from 1.
fn class(dot: &Dot) -> String {
    format!("({},{},{})", dot.bidegree.stem(), dot.bidegree.s, dot.position + 1)
}

pub(crate) fn write(chart: &Chart) -> String {
    let layout = Layout::new(chart);
    let size = [0, 1].map(|axis| layout.high[axis] - layout.low[axis]);
    let unit = UNIT.min(MAX_LENGTH / size[0].max(size[1]));
    let (stems, filtrations) = (&chart.frame.stems, &chart.frame.filtrations);
    let step = |ticks: Vec<i64>| ticks.windows(2).next().map_or(1, |pair| pair[1] - pair[0]);
    let steps = [
        step(layout.stem_ticks().into_iter().map(i64::from).collect()),
        step(layout.filtration_ticks().into_iter().map(|s| s as i64).collect()),
    ];
    let point = |[x, y]: Point| format!("({:.3},{y:.3})", x / layout.stem);
    let font = FONT * unit * POINTS_PER_CENTIMETRE;
    let title = format!("Ext of ${}$ {}", latex_text(&chart.name), chart.algebra);
    let width = (size[0] * unit).max(0.2 * chart.title().chars().count() as f64).min(MAX_LENGTH);
    let mut lines = vec![
        "% The sseqpage environment can be pasted into any document that has the package and the colours.".to_owned(),
        "\\documentclass{article}".to_owned(),
        format!("\\usepackage[paperwidth={:.1}cm, paperheight={:.1}cm, margin=1cm]{{geometry}}", width + 5.0, size[1] * unit + 6.0),
        include_str!("preamble.tex").trim_end().to_owned(),
    ];
    lines.extend(chart.drawn().map(|(index, _)| {
        format!("\\definecolor{{product{index}}}{{HTML}}{{{}}}", layout.colour(index))
    }));
    lines.extend([
        format!("\\pagestyle{{empty}}\n\\begin{{document}}\n\\noindent {title}\n\n\\medskip\\noindent"),
        format!("\\begin{{sseqpage}}[Adams grading, xscale = {:.4}, yscale = {unit:.4},", unit * layout.stem),
        format!("  x range = {{{}}}{{{}}}, y range = {{{}}}{{{}}},", stems.start(), stems.end(), filtrations.start(), filtrations.end()),
        format!("  x tick step = {}, y tick step = {}, clip = false,", steps[0], steps[1]),
        format!("  classes = {{fill, inner sep = 0pt, minimum size = {:.2}pt}}, struct lines = {{line width = 0.3pt}}]", 0.15 * unit * POINTS_PER_CENTIMETRE),
    ]);
    let unknown: Vec<String> = layout.unknown().into_iter().map(point).collect();
    lines.extend((!unknown.is_empty()).then(|| {
        format!(
            "% Not computed:\n\\fill[background, opacity = 0.1] {} -- cycle;",
            unknown.join(" -- ")
        )
    }));
    for dot in &chart.dots {
        let [x, y] = layout.offset(dot).map(|length| length * unit);
        lines.push(format!(
            "\\class[offset = {{({x:.3}cm,{y:.3}cm)}}]({},{})",
            dot.bidegree.stem(),
            dot.bidegree.s
        ));
    }
    for (index, family) in chart.drawn() {
        let line = |&(from, to, _): &(usize, usize, u8)| {
            format!(
                "\\structline[product{index}]{}{}",
                class(&chart.dots[from]),
                class(&chart.dots[to])
            )
        };
        lines.extend(family.lines.iter().map(line));
        lines.extend(layout.arrows(index).map(|[[x, y], _]| {
            format!(
                "\\draw[->, product{index}, line width = 0.3pt] {} -- {};",
                point([x, y]),
                point([x, y + ARROW])
            )
        }));
    }
    for placed in place(&layout) {
        lines.extend(placed.leader.map(|[from, to]| {
            format!("\\draw[gray, densely dotted] {} -- {};", point(from), point(to))
        }));
        let scale = font / 10.0;
        lines.push(format!(
            "\\node[inner sep = 0pt] at {} {{\\scalebox{{{scale:.3}}}{{${}$}}}};",
            point(placed.centre),
            placed.label.latex()
        ));
    }
    lines.push("\\end{sseqpage}\n\\end{document}\n".to_owned());
    lines.join("\n")
}
