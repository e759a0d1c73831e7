//! Gathering what a chart shows.

use steenrod_chart::{Chart, Contents, Multiplier, Window};
use steenrod_engine::{Range, Resolution};
use steenrod_ext::{Class, Dimensions};
use steenrod_formats::Formula;

use super::{Error, Ext, Value};

/// The lines that are drawn unless others are asked for, at p = 2 and at odd p.
const DRAWN: [&[&str]; 2] = [&["h0", "h1", "h2"], &["a0", "h0"]];

/// The lines that an HTML page also offers.
const OFFERED: [&[&str]; 2] =
    [&["h3", "h4", "c0", "Ph1", "w1", "d0", "e0", "g"], &["h1", "b0", "b1"]];

/// What to put on a chart.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ChartOptions {
    /// Expressions for the classes of the ring whose products are drawn. The default is h0, h1 and
    /// h2, or a0 and h0 at odd p, as far as the algebra and the range have them.
    pub lines: Option<Vec<String>>,
    /// Whether to compute a few more lines, for an HTML page to offer.
    pub offers_more: bool,
    /// Expressions for some dots, and the names to give them.
    pub labels: Vec<(String, String)>,
    /// The part to show.
    pub window: Option<Window>,
}

impl Ext {
    /// The chart of a range.
    pub fn chart(&mut self, range: Range, options: &ChartOptions) -> Result<Chart, Error> {
        let region = self.region(range)?;
        options.window.as_ref().map_or(Ok(()), |window| window.meets(&region))?;
        let parse = |text: &String| Formula::parse_for(text, &self.module).map(|read| read.0);
        let lines = options.lines.iter().flatten().map(|text| Ok((text, parse(text)?)));
        let lines: Vec<_> = lines.collect::<Result<_, Error>>()?;
        let named: Vec<_> =
            options.labels.iter().map(|label| parse(&label.0)).collect::<Result<_, _>>()?;

        let structure = self.structure(range)?;
        let (mut classes, ring) = (Vec::new(), structure.base_ring().unwrap_or(&structure));
        for (text, formula) in lines {
            if formula.in_module {
                return Err(unusable(text, "lines need a class of the ring, not of the module"));
            }
            classes.push((
                text.clone(),
                self.class(text, &formula, range.shifted(0, -region.bottom()))?,
                true,
            ));
        }
        let odd = usize::from(self.module.algebra().prime().get() > 2);
        let drawn = DRAWN[odd].iter().map(|name| (name, options.lines.is_none()));
        for (name, is_drawn) in drawn.chain(OFFERED[odd].iter().map(|name| (name, false))) {
            let x = ring.indecomposables().iter().find(|x| x.name == *name);
            let x = x.filter(|_| {
                (is_drawn || options.offers_more) && classes.iter().all(|class| class.0 != *name)
            });
            classes.extend(x.map(|x| (x.name.clone(), ring.class(x), is_drawn)));
        }
        let multiplier = |(name, class, is_drawn)| {
            Ok(Multiplier { name, map: self.multiplication(&class, range)?, is_drawn })
        };
        let multipliers: Vec<_> =
            classes.into_iter().map(multiplier).collect::<Result<_, Error>>()?;

        let last = structure.dimensions().module(0).degrees().last().copied();
        let mut labels = last.map_or(Ok(Vec::new()), |last| self.cell_classes(last))?;
        for ((text, name), formula) in options.labels.iter().zip(named) {
            let class = self.class(text, &formula, range)?;
            let is_own = formula.in_module || self.is_ring();
            if !(is_own && structure.basis(class.bidegree).iter().any(|(_, dot)| *dot == class)) {
                return Err(unusable(text, "it is not one dot of this chart"));
            }
            labels.push((class, name.clone()));
        }
        let window = options.window.as_ref();
        Ok(Chart::new(&Contents {
            name: &self.name,
            structure: &structure,
            multipliers: &multipliers,
            labels: &labels,
            window,
        })?)
    }

    /// The value of a formula that must be one class in a range. `text` is for the error.
    pub fn class(&mut self, text: &str, formula: &Formula, range: Range) -> Result<Class, Error> {
        match self.evaluate(formula, range)? {
            Value::Coset(coset) if coset.indeterminacy.is_empty() => Ok(coset.representative),
            Value::Coset(_) => Err(unusable(text, "it has indeterminacy")),
            Value::Undefined(reason) => Err(unusable(text, &format!("it is undefined: {reason}"))),
            Value::NotComputed(reason) => {
                Err(unusable(text, &format!("it is not computed: {reason}")))
            }
        }
    }

    /// The classes with s = 0 through a degree, under the names of the module's generators that they are
    /// dual to.
    pub(super) fn cell_classes(&self, through: i32) -> Result<Vec<(Class, String)>, Error> {
        let (presentation, names) =
            self.module.presentation(through).map_err(|error| self.blame(error))?;
        let goal = Range::default().max_s(0).max_t(through.into()).region(&presentation)?;
        let mut resolution = Resolution::new(presentation, self.options.settings())?;
        resolution.extend(&goal)?;
        let name = |generator: usize| match resolution.differential(0, generator)?[..] {
            // The sphere's cell has no name to speak of.
            [term] if !self.is_ring() || names[term.generator] != "x0" => {
                Some(names[term.generator].clone())
            }
            _ => None,
        };
        let prime = self.module.algebra().prime();
        Ok(Dimensions::of(&resolution)
            .basis()
            .enumerate()
            .filter_map(|(generator, (bidegree, index))| {
                Some((Class::basis(prime, bidegree, index), name(generator)?))
            })
            .collect())
    }
}

fn unusable(name: &str, reason: &str) -> Error {
    Error::Unusable { name: name.to_owned(), reason: reason.to_owned() }
}
