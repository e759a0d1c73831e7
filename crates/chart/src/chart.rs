//! What is on a chart, apart from where it is drawn.

use std::collections::HashMap;

use steenrod_ext::{Bidegree, Class, LinearMap, Monomial, Structure};
use steenrod_formats::printable;

use crate::label::Label;
use crate::window::{Frame, Window, WindowError};

/// A chain of this many dots that reaches the edge of the range is taken for a tower.
const TOWER: usize = 3;

/// A class of the ring whose products are drawn as lines.
#[derive(Clone, Debug)]
pub struct Multiplier {
    /// What it is called.
    pub name: String,
    /// Multiplication by it.
    pub map: LinearMap,
    /// Whether it is drawn. If not, it is only offered on the HTML page.
    pub is_drawn: bool,
}

/// What a chart is made from.
#[derive(Clone, Debug)]
pub struct Contents<'a> {
    /// The module's name.
    pub name: &'a str,
    /// The generators, the relations and the monomial basis.
    pub structure: &'a Structure,
    /// The lines.
    pub multipliers: &'a [Multiplier],
    /// Users' names for some of the dots. A later one replaces an earlier.
    pub labels: &'a [(Class, String)],
    /// The part to show. The default is all of it, up to where there are only towers.
    pub window: Option<&'a Window>,
}

/// A chart of Ext in the monomial basis.
#[derive(Clone, Debug)]
pub struct Chart {
    pub(crate) name: String,
    /// Such as `over A at p = 2`.
    pub(crate) algebra: String,
    pub(crate) prime: u8,
    pub(crate) frame: Frame,
    /// For s = 0, 1, …, the highest stem that is computed.
    pub(crate) reach: Vec<i32>,
    /// By stem, then s, then monomial.
    pub(crate) dots: Vec<Dot>,
    pub(crate) families: Vec<Family>,
    pub(crate) relations: Vec<Equation>,
}

#[derive(Clone, Debug)]
pub(crate) struct Dot {
    pub bidegree: Bidegree,
    /// Its place in its group, and the dimension of that.
    pub position: usize,
    pub count: usize,
    /// Its name as text, the same in the canonical basis, and typeset.
    pub name: String,
    pub coordinates: String,
    pub label: Label,
    /// Whether the label is drawn.
    pub is_named: bool,
    /// The indecomposables that divide it, and the one that it is.
    pub factors: Vec<usize>,
    pub indecomposable: Option<usize>,
}

/// The products with one class.
#[derive(Clone, Debug)]
pub(crate) struct Family {
    pub name: String,
    pub shift: Bidegree,
    pub is_drawn: bool,
    /// (from, to, coefficient).
    pub lines: Vec<(usize, usize, u8)>,
    /// The dots whose product is not zero, but is outside the frame.
    pub leaving: Vec<usize>,
    /// The tops of the towers that leave the frame or the range.
    pub arrows: Vec<usize>,
}

/// An element of the Gröbner basis, as lead = Σ coefficient · dot.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub lead: String,
    pub factors: Vec<usize>,
    pub terms: Vec<(u8, usize)>,
    pub is_minimal: bool,
}

/// The names of the indecomposables, as text and typeset.
struct Names {
    ring: Vec<(String, Label)>,
    module: Vec<(String, Label)>,
}

impl Names {
    fn new(structure: &Structure, labels: &[(Class, String)]) -> Self {
        let of = |structure: &Structure, labels: &[(Class, String)]| {
            let names = structure.indecomposables().iter().map(|x| {
                match users_name(labels, &structure.class(x)) {
                    Some(name) => (printable(name), Label::of_user(name)),
                    None => (
                        x.name.clone(),
                        Label::of_name(&x.name, structure.basis(x.bidegree).len() == 1),
                    ),
                }
            });
            names.collect()
        };
        match structure.base_ring() {
            Some(ring) => Self { ring: of(ring, &[]), module: of(structure, labels) },
            None => Self { ring: of(structure, labels), module: Vec::new() },
        }
    }

    fn powers<'a>(
        &'a self,
        monomial: &'a Monomial,
    ) -> impl Iterator<Item = (&'a (String, Label), u32)> {
        let factors =
            monomial.factors.iter().map(|&(index, exponent)| (&self.ring[index], exponent));
        factors.chain(monomial.generator.map(|index| (&self.module[index], 1)))
    }

    fn text(&self, monomial: &Monomial) -> String {
        let power = |((name, _), exponent): (&(String, Label), u32)| {
            if exponent == 1 { name.clone() } else { format!("{name}^{exponent}") }
        };
        let factors: Vec<String> = self.powers(monomial).map(power).collect();
        if factors.is_empty() { "1".to_owned() } else { factors.join(" ") }
    }

    fn label(&self, monomial: &Monomial) -> Label {
        match self.powers(monomial).collect::<Vec<_>>()[..] {
            [((_, label), 1)] => label.clone(),
            ref powers => {
                Label::product(powers.iter().map(|(name, exponent)| (&name.1, *exponent)))
            }
        }
    }
}

fn users_name<'a>(labels: &'a [(Class, String)], class: &Class) -> Option<&'a str> {
    labels.iter().rfind(|label| label.0 == *class).map(|label| label.1.as_str())
}

/// The indecomposables of the chart's own Ext that divide a monomial.
fn factors(monomial: &Monomial) -> Vec<usize> {
    monomial.generator.map_or_else(
        || monomial.factors.iter().map(|factor| factor.0).collect(),
        |generator| vec![generator],
    )
}

impl Chart {
    /// Gathers the dots, the lines and the relations in the window.
    pub fn new(contents: &Contents<'_>) -> Result<Self, WindowError> {
        let Contents { name, structure, multipliers, labels, window } = *contents;
        let (algebra, names) = (structure.algebra(), Names::new(structure, labels));
        let tops = structure.dimensions().region().tops().iter().zip(0..);
        let mut chart = Self {
            name: printable(name),
            algebra: format!("over {} at p = {}", algebra.name(), algebra.prime()),
            prime: algebra.prime().get(),
            frame: frame(structure, multipliers, window)?,
            reach: tops.map(|(top, s)| top - s).collect(),
            dots: Vec::new(),
            families: Vec::new(),
            relations: Vec::new(),
        };
        let mut first = HashMap::new();
        let groups = structure
            .dimensions()
            .groups()
            .into_iter()
            .map(|group| Bidegree::at(group.stem, group.s));
        for bidegree in groups.filter(|&bidegree| chart.frame.contains(bidegree)) {
            first.insert(bidegree, chart.dots.len());
            chart.dots.extend(
                (0..structure.basis(bidegree).len())
                    .map(|position| Dot::new(structure, &names, labels, bidegree, position)),
            );
        }
        chart.families = multipliers
            .iter()
            .map(|multiplier| chart.family(structure, &first, multiplier))
            .collect();
        let relations =
            structure.relations().iter().filter(|relation| chart.frame.contains(relation.bidegree));
        let equations = relations.map(|relation| {
            let basis = structure.basis(relation.bidegree);
            let dot = |monomial| {
                first[&relation.bidegree] + basis.partition_point(|(other, _)| other < monomial)
            };
            let terms = relation.terms[1..]
                .iter()
                .map(|(c, monomial)| (algebra.prime().neg(*c), dot(monomial)));
            let lead = &relation.terms[0].1;
            Equation {
                lead: names.text(lead),
                factors: factors(lead),
                terms: terms.collect(),
                is_minimal: relation.minimal,
            }
        });
        chart.relations = equations.collect();
        Ok(chart)
    }

    fn family(
        &self,
        structure: &Structure,
        first: &HashMap<Bidegree, usize>,
        multiplier: &Multiplier,
    ) -> Family {
        let Multiplier { name, map, is_drawn } = multiplier;
        let (shift, name) = (map.shift(), printable(name));
        let mut family = Family {
            name,
            shift,
            is_drawn: *is_drawn,
            lines: Vec::new(),
            leaving: Vec::new(),
            arrows: Vec::new(),
        };
        // The longest chain of lines that ends in each dot. A tower's dots come from the bottom up.
        let mut chain = vec![1; self.dots.len()];
        for (index, dot) in self.dots.iter().enumerate() {
            let product = map.apply(&structure.basis(dot.bidegree)[dot.position].1);
            let is_tower = match (
                product.and_then(|product| structure.coordinates(&product)),
                first.get(&(dot.bidegree + shift)),
            ) {
                (None, _) => chain[index] >= TOWER,
                (Some(product), Some(first)) => {
                    for (position, coefficient) in product.entries_from(0) {
                        family.lines.push((index, first + position, coefficient));
                        chain[first + position] = chain[first + position].max(chain[index] + 1);
                    }
                    false
                }
                (Some(product), None) => {
                    family.leaving.extend((!product.is_zero()).then_some(index));
                    !product.is_zero()
                }
            };
            family.arrows.extend((is_tower && shift.stem() == 0 && shift.s > 0).then_some(index));
        }
        family
    }

    pub(crate) fn is_computed(&self, stem: i32, s: usize) -> bool {
        self.reach.get(s).is_some_and(|&reach| stem <= reach)
    }

    /// The families that are drawn, with their places among all.
    pub(crate) fn drawn(&self) -> impl Iterator<Item = (usize, &Family)> {
        self.families.iter().enumerate().filter(|(_, family)| family.is_drawn)
    }

    pub(crate) fn title(&self) -> String {
        format!("Ext of {} {}", self.name, self.algebra)
    }
}

impl Dot {
    fn new(
        structure: &Structure,
        names: &Names,
        labels: &[(Class, String)],
        bidegree: Bidegree,
        position: usize,
    ) -> Self {
        let (basis, (monomial, value)) =
            (structure.basis(bidegree), &structure.basis(bidegree)[position]);
        let length = names.powers(monomial).map(|power| power.1).sum::<u32>();
        let (users, factors) = (users_name(labels, value), factors(monomial));
        Self {
            bidegree,
            position,
            count: basis.len(),
            name: users.map_or_else(|| names.text(monomial), printable),
            coordinates: structure.display_coordinates(value),
            label: users.map_or_else(|| names.label(monomial), Label::of_user),
            is_named: users.is_some() || length <= 1,
            indecomposable: factors.first().copied().filter(|_| length == 1),
            factors,
        }
    }
}

/// The window, cut to the range. Without a bound on s, it ends a little above the last class that is
/// not a step of a tower that reaches the edge.
fn frame(
    structure: &Structure,
    multipliers: &[Multiplier],
    window: Option<&Window>,
) -> Result<Frame, WindowError> {
    let (dimensions, region) = (structure.dimensions(), structure.dimensions().region());
    let (mut stems, max_s) = (region.bottom()..=region.tops()[0], region.tops().len() - 1);
    if let Some(window) = window {
        window.meets(region)?;
        stems = *window.stems.start().max(stems.start())..=*window.stems.end().min(stems.end());
    }
    let tower = multipliers
        .iter()
        .map(|multiplier| &multiplier.map)
        .find(|map| map.shift() == Bidegree { s: 1, t: 1 });
    let is_step = |bidegree: Bidegree| {
        let (Some(tower), Some(below)) = (tower, bidegree.minus(Bidegree { s: 1, t: 1 })) else {
            return false;
        };
        let mut above = (bidegree.s..).map_while(|s| dimensions.get(s, bidegree.stem() + s as i32));
        let images = structure
            .basis(below)
            .iter()
            .filter(|(_, x)| tower.apply(x).is_some_and(|image| !image.is_zero()));
        let dimension = structure.basis(bidegree).len();
        images.count() >= dimension && above.all(|higher| higher >= dimension)
    };
    let filtrations = match window.and_then(|window| window.filtrations.clone()) {
        Some(wanted) => *wanted.start()..=max_s.min(*wanted.end()),
        None => {
            let groups =
                dimensions.groups().into_iter().rev().filter(|group| stems.contains(&group.stem));
            let top = groups.fold(0, |top, group| {
                if group.s > top && !is_step(Bidegree::at(group.stem, group.s)) {
                    group.s
                } else {
                    top
                }
            });
            0..=max_s.min(top + TOWER)
        }
    };
    Ok(Frame { stems, filtrations })
}
