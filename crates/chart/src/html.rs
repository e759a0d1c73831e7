//! A chart as one page, with its data, its script and its style inside.

use serde_json::{Value, json};

use crate::chart::{Chart, Dot};
use crate::label::{Label, markup};
use crate::layout::Layout;

/// A label as a list of [base, subscript, superscript, whether the base is in italics].
fn label(dot: &Dot) -> Value {
    match &dot.label {
        _ if !dot.is_named => Value::Null,
        Label::Text(text) => json!([[text, "", "", false]]),
        Label::Math(symbols) => symbols
            .iter()
            .map(|symbol| {
                json!([
                    symbol.base,
                    symbol.below,
                    symbol.above,
                    symbol.base.starts_with(char::is_alphabetic)
                ])
            })
            .collect(),
    }
}

/// `page/chart.js` gives the meaning of the lists.
fn data(chart: &Chart) -> Value {
    let layout = Layout::new(chart);
    let round = |length: f64| (length * 1000.0).round() / 1000.0;
    let dots = chart.dots.iter().map(|dot| {
        let ([x, y], place) = (layout.centre(dot).map(round), dot.bidegree);
        json!([
            place.stem(),
            place.s,
            x,
            y,
            round(layout.radius(dot)),
            dot.name,
            dot.coordinates,
            label(dot),
            dot.factors,
            dot.indecomposable
        ])
    });
    let families = chart.families.iter().enumerate().map(|(index, family)| {
        json!({
            "name": family.name, "stem": family.shift.stem(), "s": family.shift.s, "shown": family.is_drawn,
            "colour": format!("#{}", layout.colour(index)),
            "lines": family.lines, "leaving": family.leaving, "arrows": family.arrows,
        })
    });
    let relations = chart.relations.iter().map(|relation| {
        json!([relation.lead, relation.factors, relation.terms, u8::from(relation.is_minimal)])
    });
    json!({
        "stemWidth": layout.stem, "low": layout.low, "high": layout.high, "reach": chart.reach, "unknown": layout.unknown(),
        "frame": [chart.frame.stems.start(), chart.frame.stems.end(), chart.frame.filtrations.start(), chart.frame.filtrations.end()],
        "dots": dots.collect::<Value>(), "families": families.collect::<Value>(), "relations": relations.collect::<Value>(),
    })
}

pub(crate) fn write(chart: &Chart) -> String {
    // Nothing in the data can then end its element.
    let (data, title) = (data(chart).to_string().replace('<', "\\u003c"), markup(&chart.title()));
    format!(
        include_str!("page/page.html"),
        title = title,
        style = include_str!("page/style.css"),
        data = data,
        script = include_str!("page/chart.js"),
    )
}
