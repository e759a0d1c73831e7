//! Named classes, Massey products, and the values of formulas.

use steenrod_algebra::{ModuleError, Span};
use steenrod_engine::{Range, RangeError};
use steenrod_ext::{Bidegree, Class, massey_representative};
use steenrod_formats::{Formula, Operation};

use super::{Error, Ext};

/// A class, up to a subspace.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coset {
    /// One member. It is zero if zero is a member.
    pub representative: Class,
    /// A basis of the subspace.
    pub indeterminacy: Vec<Class>,
}

/// What a formula comes to. Zero is a coset like any other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// It is defined.
    Coset(Coset),
    /// It is not, for this reason.
    Undefined(String),
    /// It is outside the range, for this reason.
    NotComputed(String),
}

/// A class, and classes that span its indeterminacy; or why it is undefined.
type Partial = Result<(Class, Vec<Class>), String>;

impl Ext {
    /// The dimension of one group.
    pub fn dimension(&mut self, bidegree: Bidegree) -> Result<usize, Error> {
        // One low group is not worth a store's while.
        let direct = (bidegree.s <= 1).then(|| self.direct_dimensions(bidegree.range()));
        let dimensions = direct.transpose().and_then(|direct| {
            direct.flatten().map_or_else(|| self.dimensions(bidegree.range()), Ok)
        });
        match dimensions {
            Err(error) if error.is_below_the_bottom() => Ok(0),
            dimensions => dimensions?.get(bidegree.s, bidegree.t).ok_or(Error::Incomplete),
        }
    }

    /// The basis of one group.
    pub fn basis(&mut self, bidegree: Bidegree) -> Result<Vec<Class>, Error> {
        let prime = self.module.algebra().prime();
        Ok((0..self.dimension(bidegree)?)
            .map(|index| Class::basis(prime, bidegree, index))
            .collect())
    }

    /// ⟨a, b, c⟩, for a and b in the ring and c in this Ext.
    pub fn massey(&mut self, a: &Class, b: &Class, c: &Class) -> Result<Value, Error> {
        let partial = self.bracket([a, b, c])?;
        Ok(self.value(partial))
    }

    /// The value of a formula, unless its bidegree is outside `range` or past the limits.
    pub fn evaluate(&mut self, formula: &Formula, range: Range) -> Result<Value, Error> {
        let bidegree @ Bidegree { s, t } = formula.bidegree;
        let place = format!("it is in stem {}, s = {s}", bidegree.stem());
        if !range.allows(s, t) {
            return Ok(Value::NotComputed(format!("{place}, outside the range")));
        }
        // One range for all the parts is quicker than one for each.
        let whole = self.side(formula).covering(bidegree.range()).map(|_| ());
        match whole
            .or_else(|error| if error.is_below_the_bottom() { Ok(()) } else { Err(error) })
            .and_then(|()| self.partial(formula))
        {
            Err(Error::Range(
                error @ (RangeError::AlgebraDegree { .. } | RangeError::Limit { .. }),
            )) => Ok(Value::NotComputed(format!("{place}; {error}"))),
            partial => Ok(self.value(partial?)),
        }
    }

    /// The standard names in a formula that was just evaluated which are fixed only modulo
    /// decomposables, with the stable names of the classes that were taken.
    pub fn choices(&mut self, formula: &Formula) -> Vec<(String, String)> {
        let (names, Some(ring)) = (formula.names(), &self.ring().structure) else {
            return Vec::new();
        };
        let chosen = ring
            .indecomposables()
            .iter()
            .filter(|x| x.modulo_decomposables && names.contains(&x.name.as_str()));
        chosen.map(|x| (x.name.clone(), ring.stable_name(x.bidegree, x.index))).collect()
    }

    /// The Ext that a formula's value lies in: this one, or the ring.
    pub fn side(&mut self, formula: &Formula) -> &mut Self {
        if formula.in_module { self } else { self.ring() }
    }

    fn value(&self, partial: Partial) -> Value {
        partial.map_or_else(Value::Undefined, |(class, others)| {
            let span = Span::of(
                self.module.algebra().prime(),
                others.into_iter().map(|other| other.coordinates),
            );
            let there = |coordinates| Class { bidegree: class.bidegree, coordinates };
            let representative = there(span.split(class.coordinates.clone()).0);
            Value::Coset(Coset {
                representative,
                indeterminacy: span.basis().cloned().map(there).collect(),
            })
        })
    }

    fn partial(&mut self, formula: &Formula) -> Result<Partial, Error> {
        let (prime, bidegree) = (self.module.algebra().prime(), formula.bidegree);
        let parts: Vec<(&Formula, u32)> = match &formula.operation {
            Operation::Scalar(c) => {
                let mut class = Class::basis(prime, bidegree, 0);
                class.coordinates.scale(*c);
                return Ok(Ok((class, Vec::new())));
            }
            Operation::Standard(name) if name.ends_with(')') => {
                return match &self.side(formula).basis(bidegree)?[..] {
                    [only] => Ok(Ok((only.clone(), Vec::new()))),
                    basis => Err(Error::NoSuchClass {
                        name: name.clone(),
                        reason: format!("that group has dimension {}, and not 1", basis.len()),
                    }),
                };
            }
            Operation::Standard(name) if formula.in_module => {
                let mut cells = self.cell_classes(bidegree.t)?.into_iter();
                let (class, _) =
                    cells.find(|cell| cell.1 == *name).ok_or_else(|| Error::NoSuchClass {
                        name: name.clone(),
                        reason: "that cell is not one of the module's minimal generators"
                            .to_owned(),
                    })?;
                return Ok(Ok((class, Vec::new())));
            }
            Operation::Standard(name) => {
                return Ok(Ok((self.ring().standard(name, bidegree)?, Vec::new())));
            }
            Operation::Basis(index) => {
                let basis = self.side(formula).basis(bidegree)?;
                let class = basis.get(*index).ok_or_else(|| Error::NoSuchClass {
                    name: format!(
                        "{}({},{},{index})",
                        if formula.in_module { 'm' } else { 'x' },
                        bidegree.stem(),
                        bidegree.s
                    ),
                    reason: format!(
                        "that group has dimension {}, and indices start at 0",
                        basis.len()
                    ),
                })?;
                return Ok(Ok((class.clone(), Vec::new())));
            }
            Operation::Sum(terms) => terms.iter().map(|term| (term, 1)).collect(),
            Operation::Product(powers) => {
                powers.iter().map(|(base, exponent)| (base, *exponent)).collect()
            }
            Operation::Massey(entries) => entries.iter().map(|entry| (entry, 1)).collect(),
        };
        let mut values = Vec::new();
        for (part, exponent) in parts {
            match self.partial(part)? {
                Ok(value) => values.extend(std::iter::repeat_n(value, exponent as usize)),
                undefined => return Ok(undefined),
            }
        }
        let vague =
            values.iter().filter(|(_, others)| others.iter().any(|other| !other.is_zero())).count();
        let (mut class, mut others) = values.pop().expect("an operation has arguments");
        match &formula.operation {
            Operation::Massey(_) if vague > 0 => {
                return Ok(Err("an entry of a Massey product has indeterminacy".to_owned()));
            }
            Operation::Massey(_) => {
                return self.side(formula).bracket([&values[0].0, &values[1].0, &class]);
            }
            Operation::Product(_) if vague > 1 => {
                return Ok(Err("two factors of a product have indeterminacy".to_owned()));
            }
            Operation::Product(_) => {
                let ext = self.side(formula);
                for (x, more) in values.into_iter().rev() {
                    let pairs =
                        others.iter().map(|y| (&x, y)).chain(more.iter().map(|x| (x, &class)));
                    others = pairs.map(|(x, y)| ext.multiply(x, y)).collect::<Result<_, _>>()?;
                    class = ext.multiply(&x, &class)?;
                }
            }
            _ => values.into_iter().for_each(|(x, more)| {
                class.coordinates.add_scaled(&x.coordinates, 1);
                others.extend(more);
            }),
        }
        Ok(Ok((class, others)))
    }

    /// The indecomposable of the ring that has a standard name.
    fn standard(&mut self, name: &str, bidegree: Bidegree) -> Result<Class, Error> {
        let ring = self.covering(bidegree.range())?;
        match ring.indecomposables().iter().filter(|x| x.bidegree == bidegree).collect::<Vec<_>>()[..]
        {
            [only] => Ok(ring.class(only)),
            ref all => Err(Error::NoSuchClass {
                name: name.to_owned(),
                reason: format!(
                    "stem {}, s = {} has {} indecomposables",
                    bidegree.stem(),
                    bidegree.s,
                    all.len()
                ),
            }),
        }
    }

    fn bracket(&mut self, [a, b, c]: [&Class; 3]) -> Result<Partial, Error> {
        for (product, which) in
            [(self.ring().multiply(a, b)?, "first"), (self.multiply(b, c)?, "last")]
        {
            if !product.is_zero() {
                return Ok(Err(format!(
                    "the product of the {which} two entries of a Massey product is not zero"
                )));
            }
        }
        let lower = |bidegree: Bidegree| bidegree.minus(Bidegree { s: 1, t: 0 });
        let bidegree = lower(a.bidegree + b.bidegree + c.bidegree)
            .ok_or(Error::Unsupported("this would have s = −1"))?;
        if self.dimension(bidegree)? == 0 {
            return Ok(Ok((Class::zero(self.module.algebra().prime(), bidegree), Vec::new())));
        }
        let mut others = Vec::new();
        for y in lower(b.bidegree + c.bidegree).map_or(Ok(Vec::new()), |there| self.basis(there))? {
            others.push(self.multiply(a, &y)?);
        }
        for x in lower(a.bidegree + b.bidegree)
            .map_or(Ok(Vec::new()), |there| self.ring().basis(there))?
        {
            others.push(self.multiply(&x, c)?);
        }
        let (range, pair) = (bidegree.range(), a.bidegree + b.bidegree);
        self.resolution(range)?;
        self.ring().resolution(Bidegree::at(pair.stem() + 1, pair.s).range())?;
        let sphere = self.sphere.as_ref().map_or(&self.backing, |sphere| &sphere.backing);
        let (module, sphere) =
            self.backing.resolution().zip(sphere.resolution()).ok_or(Error::Incomplete)?;
        Ok(Ok((massey_representative(module, sphere, [a, b, c])?, others)))
    }
}

impl Error {
    /// Whether a range was refused only because the module is zero there.
    pub(super) fn is_below_the_bottom(&self) -> bool {
        match self {
            Self::Module { error, .. } => matches!(**error, ModuleError::ZeroThrough(_)),
            _ => matches!(self, Self::Range(RangeError::Empty { .. })),
        }
    }
}
