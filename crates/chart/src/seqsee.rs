//! A chart as the input of SeqSee.

use serde_json::{Map, Value, json};

use crate::chart::{Chart, Dot};
use crate::label::{latex_text, markup};
use crate::layout::{ARROW, Layout};

fn id(dot: &Dot) -> String {
    format!("{},{},{}", dot.bidegree.stem(), dot.bidegree.s, dot.position)
}

/// SeqSee puts titles and labels into its page as they are, so they are escaped here.
pub(crate) fn write(chart: &Chart) -> String {
    let (layout, frame) = (Layout::new(chart), &chart.frame);
    let node = |dot: &Dot| {
        let label = format!("${}$", dot.label.latex());
        (
            id(dot),
            json!({"x": dot.bidegree.stem(), "y": dot.bidegree.s, "position": dot.position, "label": label}),
        )
    };
    let (mut edges, mut aliases, mut products) = (Vec::new(), Map::new(), Map::new());
    for (index, family) in chart.drawn() {
        let alias = format!("product{index}");
        let line = |&(from, to, _): &(usize, usize, u8)| json!({"source": id(&chart.dots[from]), "target": id(&chart.dots[to]), "attributes": [alias]});
        let arrow = |&dot: &usize| json!({"source": id(&chart.dots[dot]), "offset": {"x": 0, "y": ARROW}, "attributes": [alias, {"arrowTip": "simple"}]});
        edges.extend(family.lines.iter().map(line).chain(family.arrows.iter().map(arrow)));
        aliases.insert(alias.clone(), json!([{"color": format!("#{}", layout.colour(index))}]));
        products.insert(alias, family.name.clone().into());
    }
    let title = format!("Ext of ${}$ {}", latex_text(&chart.name), chart.algebra);
    let object = json!({
        "header": {
            "metadata": {
                "title": title, "displaytitle": title, "htmltitle": markup(&chart.title()),
                "module": chart.name, "products": products, "max_stem_by_s": chart.reach,
            },
            "chart": {
                "width": {"min": frame.stems.start(), "max": frame.stems.end() + 1},
                "height": {"min": frame.filtrations.start(), "max": frame.filtrations.end() + 1},
            },
            "aliases": {"attributes": aliases},
        },
        "nodes": chart.dots.iter().map(node).collect::<Map<String, Value>>(),
        "edges": edges,
    });
    format!("{object}\n")
}
