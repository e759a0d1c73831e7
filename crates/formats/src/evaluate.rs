//! The values of expressions, in an algebra or in a free module over it.

use std::collections::{BTreeMap, HashMap};

use steenrod_groebner::{Combination, Field};

use crate::source::Problem;
use crate::syntax::{Base, Expression, Factor};

/// The limit on the pairs of terms in one product.
const MAX_PAIRS: usize = 250_000;

type Sum<K, F> = Combination<K, <F as Field>::Element>;

/// The element of the algebra that a factor names, if it names one.
pub(crate) type Atom<'a, K, F> = &'a dyn Fn(&Factor) -> Result<Option<Sum<K, F>>, Problem>;

/// The product of two basis elements.
type Multiply<'a, K, F> = &'a dyn Fn(&K, &K) -> Result<Sum<K, F>, String>;

/// The coefficient of each generator of the module, and under `None` the part without any.
type Value<K, F> = BTreeMap<Option<usize>, Sum<K, F>>;

/// An algebra with basis `K`, and the positions of a free module's generators by name.
pub(crate) struct Evaluator<'a, K, F: Field> {
    pub field: &'a F,
    pub one: Sum<K, F>,
    pub generators: &'a HashMap<String, usize>,
    pub atom: Atom<'a, K, F>,
    pub multiply: Multiply<'a, K, F>,
}

impl<K: Ord + Clone, F: Field> Evaluator<'_, K, F> {
    /// The value of an expression, when there are no generators of a module.
    pub(crate) fn element(&self, expression: &Expression) -> Result<Sum<K, F>, Problem> {
        Ok(self.sum(expression)?.remove(&None).unwrap_or_default())
    }

    /// The value in the free module. If that has no named generators, it is the algebra.
    pub(crate) fn vector(&self, expression: &Expression) -> Result<Sum<(usize, K), F>, Problem> {
        let mut vector = Combination::default();
        for (generator, coefficient) in
            self.sum(expression)?.into_iter().filter(|(_, coefficient)| !coefficient.is_zero())
        {
            let position = generator.or(self.generators.is_empty().then_some(0));
            let position = position.ok_or_else(|| {
                expression.place.problem("every term must end in a generator of the module")
            })?;
            coefficient.terms().for_each(|(key, c)| {
                vector.add_term(self.field, (position, key.clone()), c.clone())
            });
        }
        Ok(vector)
    }

    fn sum(&self, expression: &Expression) -> Result<Value<K, F>, Problem> {
        let mut sum = Value::<K, F>::new();
        for (minus, factors) in &expression.terms {
            let mut product = BTreeMap::from([(None, self.one.clone())]);
            for factor in factors {
                let base = self.base(factor)?;
                for _ in 0..factor.exponent {
                    product = self
                        .product(&product, &base)
                        .map_err(|cause| factor.place.problem(cause))?;
                }
            }
            let sign = if *minus { self.field.minus_one() } else { self.field.one() };
            product.iter().for_each(|(generator, part)| {
                sum.entry(*generator).or_default().add_scaled(self.field, part, &sign)
            });
        }
        Ok(sum)
    }

    fn base(&self, factor: &Factor) -> Result<Value<K, F>, Problem> {
        let (field, place) = (self.field, factor.place);
        let name = if let Base::Name(name) = &factor.base { name.as_str() } else { "" };
        if let Some(&generator) = self.generators.get(name) {
            return Ok(BTreeMap::from([(Some(generator), self.one.clone())]));
        }
        let element = match &factor.base {
            Base::Group(group) => return self.sum(group),
            Base::Number(n) => self.one.scaled(field, &field.integer(n)),
            Base::Reciprocal(n) if field.is_zero(&field.integer(n)) => {
                return Err(place.problem("division by zero in this field"));
            }
            Base::Reciprocal(n) => self.one.scaled(field, &field.inverse(&field.integer(n))),
            _ => (self.atom)(factor)?.ok_or_else(|| {
                place
                    .problem(format!("unknown name {name:?}: separate factors with a space or '*'"))
            })?,
        };
        Ok(BTreeMap::from([(None, element)]))
    }

    fn product(&self, left: &Value<K, F>, right: &Value<K, F>) -> Result<Value<K, F>, String> {
        let mut product = Value::<K, F>::new();
        for ((first, a), (second, b)) in
            left.iter().flat_map(|left| right.iter().map(move |right| (left, right)))
        {
            let scalar = b.terms().all(|(key, _)| self.one.coefficient(key).is_some());
            if first.is_some() && (second.is_some() || !scalar) {
                return Err(
                    "modules are left modules, so a generator of the module must come last"
                        .to_owned(),
                );
            }
            if a.terms().len().saturating_mul(b.terms().len()) > MAX_PAIRS {
                return Err(format!("a product may expand to at most {MAX_PAIRS} terms"));
            }
            let part = product.entry(first.or(*second)).or_default();
            for ((x, c), (y, d)) in a.terms().flat_map(|a| b.terms().map(move |b| (a, b))) {
                part.add_scaled(self.field, &(self.multiply)(x, y)?, &self.field.mul(c, d));
            }
        }
        Ok(product)
    }
}
