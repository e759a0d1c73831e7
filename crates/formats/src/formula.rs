//! Expressions in classes of Ext, such as `h1^3 + h0^2*h2` and `<h1, h0, h1>`.

use std::collections::HashMap;

use steenrod_algebra::{Algebra, Prime};
use steenrod_ext::{Bidegree, standard_names};
use steenrod_groebner::{Field, PrimeField};

use crate::notation::plain;
use crate::source::{InputError, Place, Problem};
use crate::suggest::suggestion;
use crate::syntax::{self, Base, Expression, Factor};

/// The limit on the s and t of any part.
const MAX_DEGREE: i32 = 2_000_000;

/// A homogeneous expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    /// Where its value lies.
    pub bidegree: Bidegree,
    /// Whether that is in the module's Ext, and not in the ring.
    pub in_module: bool,
    /// What it is.
    pub operation: Operation,
}

/// The outermost operation of a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    /// A multiple of the unit.
    Scalar(u8),
    /// The indecomposable with this standard name, or for `x(stem,s)` the one class of that group.
    Standard(String),
    /// The basis class with this index.
    Basis(usize),
    /// A sum, which is not empty.
    Sum(Vec<Formula>),
    /// A product of powers with positive exponents. Only the last can be in the module.
    Product(Vec<(Formula, u32)>),
    /// A triple Massey product. Only the last can be in the module.
    Massey(Box<[Formula; 3]>),
}

impl Formula {
    /// Reads an expression in the classes over an algebra. `a = b` stands for a − b.
    pub fn parse(text: &str, algebra: &Algebra) -> Result<Self, InputError> {
        let parse = || {
            let mut line = syntax::line(text)?;
            line.classes = true;
            let [expression] = &line.equations()?[..] else {
                return Err(Problem::general("expected one expression"));
            };
            Reader { prime: algebra.prime(), names: standard_names(algebra).into_iter().collect() }
                .sum(expression)
        };
        parse().map_err(|problem| problem.in_file("the expression"))
    }

    /// The standard names in it.
    pub fn names(&self) -> Vec<&str> {
        match &self.operation {
            Operation::Scalar(_) | Operation::Basis(_) => Vec::new(),
            Operation::Standard(name) => vec![name],
            Operation::Sum(terms) => terms.iter().flat_map(Self::names).collect(),
            Operation::Product(powers) => powers.iter().flat_map(|power| power.0.names()).collect(),
            Operation::Massey(entries) => entries.iter().flat_map(Self::names).collect(),
        }
    }

    fn scalar(c: u8) -> Self {
        Self { bidegree: Bidegree::default(), in_module: false, operation: Operation::Scalar(c) }
    }
}

struct Reader {
    prime: Prime,
    names: HashMap<String, Bidegree>,
}

/// The bidegree of a product of powers, and whether it is in the module.
fn total<'a>(
    place: Place,
    factors: impl Iterator<Item = (&'a Formula, u32)>,
) -> Result<(Bidegree, bool), Problem> {
    let (mut s, mut t, mut in_module) = (0, 0, false);
    for (factor, exponent) in factors {
        if in_module || (factor.in_module && exponent > 1) {
            return Err(place
                .problem("a class of the module must be the last factor, and have no exponent"));
        }
        s += factor.bidegree.s as i64 * i64::from(exponent);
        t += i64::from(factor.bidegree.t) * i64::from(exponent);
        in_module = factor.in_module;
        if s.max(t.abs()) > MAX_DEGREE.into() {
            return Err(place.problem(format!("the degree is past the limit of {MAX_DEGREE}")));
        }
    }
    Ok((Bidegree { s: s as usize, t: t as i32 }, in_module))
}

impl Reader {
    fn sum(&self, expression: &Expression) -> Result<Formula, Problem> {
        let mut terms: Vec<Formula> = Vec::new();
        for (minus, factors) in &expression.terms {
            // A plain 0 fits any bidegree.
            if let [Factor { base: Base::Number(n), exponent: 1.., .. }] = &factors[..]
                && *n == 0.into()
            {
                continue;
            }
            let term = self.product(*minus, factors)?;
            if let Some(first) = terms
                .first()
                .filter(|x| (x.bidegree, x.in_module) != (term.bidegree, term.in_module))
            {
                let [a, b] = [&term, first].map(|x| {
                    format!(
                        "stem {}, s = {}{}",
                        x.bidegree.stem(),
                        x.bidegree.s,
                        if x.in_module { " of the module" } else { "" }
                    )
                });
                return Err(factors[0]
                    .place
                    .problem(format!("this term is in {a}, and the first is in {b}")));
            }
            terms.push(term);
        }
        Ok(match &terms[..] {
            [] => Formula::scalar(0),
            [_] => terms.remove(0),
            [Formula { bidegree, in_module, .. }, ..] => Formula {
                bidegree: *bidegree,
                in_module: *in_module,
                operation: Operation::Sum(terms),
            },
        })
    }

    fn product(&self, minus: bool, factors: &[Factor]) -> Result<Formula, Problem> {
        let mut powers = Vec::from_iter(minus.then(|| (Formula::scalar(self.prime.neg(1)), 1)));
        let mut prefix = String::new();
        for (i, Factor { place, base, exponent }) in factors.iter().enumerate() {
            let last = match base {
                // `P^2 h1` is `P2h1`.
                Base::Name(name)
                    if name == "P"
                        && matches!(
                            factors.get(i + 1),
                            Some(Factor { base: Base::Name(_), .. })
                        ) =>
                {
                    prefix = if *exponent == 1 { "P".to_owned() } else { format!("P{exponent}") };
                    continue;
                }
                Base::Name(name) => {
                    let mut all = self.names(*place, &(std::mem::take(&mut prefix) + name))?;
                    let last = all.pop().expect("a name is not empty");
                    powers.extend(all.into_iter().map(|formula| (formula, 1)));
                    last
                }
                _ => self.base(*place, base)?,
            };
            powers.extend((*exponent > 0).then_some((last, *exponent)));
        }
        let (bidegree, in_module) = total(factors[0].place, powers.iter().map(|(x, n)| (x, *n)))?;
        Ok(match &powers[..] {
            [] => Formula::scalar(1),
            [(_, 1)] => powers.remove(0).0,
            _ => Formula { bidegree, in_module, operation: Operation::Product(powers) },
        })
    }

    /// A standard name, or several that are run together, as in `h0h2`. They are read in
    /// [plain] spelling.
    fn names(&self, place: Place, text: &str) -> Result<Vec<Formula>, Problem> {
        let (plain, mut all) = (plain(text), Vec::new());
        let mut rest = plain.as_str();
        while !rest.is_empty() {
            let ends = (1..=rest.len().min(8)).rev().filter(|&end| rest.is_char_boundary(end));
            let mut splits = ends
                .map(|end| rest.split_at(end))
                .filter(|(_, after)| !after.starts_with(|c: char| c.is_ascii_digit()));
            // Only g and the names that end in a digit can be followed, so that a word is not read as letters.
            let known = |(name, after): &(&str, &str)| {
                self.names.contains_key(*name)
                    && (after.is_empty()
                        || *name == "g"
                        || name.ends_with(|c: char| c.is_ascii_digit()))
            };
            let (name, after) = splits.find(known).ok_or_else(|| {
                place.problem(format!(
                    "unknown class {text:?}: use a standard name such as h0, or x(stem,s,index){}",
                    suggestion(&plain, self.names.keys())
                ))
            })?;
            all.push(Formula {
                bidegree: self.names[name],
                in_module: false,
                operation: Operation::Standard(name.to_owned()),
            });
            rest = after;
        }
        Ok(all)
    }

    fn base(&self, place: Place, base: &Base) -> Result<Formula, Problem> {
        let field = PrimeField::new(self.prime.get().into()).expect("it is a prime");
        match base {
            Base::Number(n) => Ok(Formula::scalar(field.integer(n) as u8)),
            Base::Reciprocal(n) if field.integer(n) != 0 => {
                Ok(Formula::scalar(self.prime.inverse(field.integer(n) as u8)))
            }
            Base::Group(group) => self.sum(group),
            &Base::Class { in_module, stem, s, index } => Ok(Formula {
                bidegree: Bidegree::at(stem, s),
                in_module,
                operation: index.map_or_else(
                    || {
                        Operation::Standard(format!(
                            "{}({stem},{s})",
                            if in_module { 'm' } else { 'x' }
                        ))
                    },
                    Operation::Basis,
                ),
            }),
            Base::Bracket(entries) => {
                let entries =
                    entries.iter().map(|entry| self.sum(entry)).collect::<Result<Vec<_>, _>>()?;
                let entries: [Formula; 3] = entries
                    .try_into()
                    .map_err(|_| place.problem("only triple Massey products are computed"))?;
                let (bidegree, in_module) = total(place, entries.iter().map(|entry| (entry, 1)))?;
                let bidegree = bidegree
                    .minus(Bidegree { s: 1, t: 0 })
                    .ok_or_else(|| place.problem("this would have s = −1"))?;
                Ok(Formula { bidegree, in_module, operation: Operation::Massey(Box::new(entries)) })
            }
            _ => Err(place.problem("division by zero")),
        }
    }
}
