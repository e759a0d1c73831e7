//! The Steenrod algebra as an instance of the general theory (§8 of the paper).

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use steenrod_groebner::{
    self as general, Combination, FilteredAlgebra, MonomialOrder, PrimeField, Variable, Variables,
};

use crate::{Algebra, Element, Milnor, Term};

/// Which element of A stands for each monomial of gr A. Normal forms depend on the choice, and Ext
/// does not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lifts {
    /// The Milnor element, as in the fast engine.
    #[default]
    Milnor,
    /// The product of the generators, lowest degree leftmost, as in the paper.
    OrderedProducts,
}

/// An [`Algebra`] with its filtration by weight. The variables are called `Qk` and `Pi_j`.
#[derive(Debug)]
pub struct Filtered {
    algebra: Arc<Algebra>,
    lifts: Lifts,
    field: PrimeField,
    variables: Variables,
    relations: Vec<general::Element<PrimeField>>,
    products: Mutex<HashMap<[Milnor; 2], Arc<general::Element<PrimeField>>>>,
    /// The monomial of each Milnor element that has occurred, so that products share their exponents.
    monomials: Mutex<HashMap<Milnor, general::Monomial>>,
}

impl Filtered {
    /// The algebra with these lifts.
    pub fn new(algebra: Arc<Algebra>, lifts: Lifts) -> Self {
        let field = PrimeField::new(algebra.prime().get().into()).expect("it is a prime");
        let list = algebra.generators().iter().map(|generator| Variable {
            name: generator.to_string().replace('^', ""),
            degree: generator.degree as u32,
            weight: generator.weight as u32,
            odd: generator.milnor.q != 0,
        });
        let variables = Variables::new(list.collect(), MonomialOrder::Avoiding);
        let powers = algebra
            .generators()
            .iter()
            .enumerate()
            .map(|(i, generator)| variables.product(&vec![i; generator.height.into()]));
        let relations = powers.map(|power| Combination::single(&field, power)).collect();
        Self {
            algebra,
            lifts,
            field,
            variables,
            relations,
            products: Mutex::default(),
            monomials: Mutex::default(),
        }
    }

    /// The algebra.
    pub fn algebra(&self) -> &Algebra {
        &self.algebra
    }

    /// An element of the algebra, in the basis of the lifts.
    pub fn import(&self, element: &Element) -> general::Element<PrimeField> {
        let terms = match self.lifts {
            Lifts::Milnor => element.terms().collect(),
            Lifts::OrderedProducts => self.algebra.to_ordered_products(element),
        };
        let mut monomials = self.monomials.lock().unwrap_or_else(PoisonError::into_inner);
        let mut monomial = |milnor: Milnor| {
            let exponents = self.algebra.generators().iter().map(|g| g.exponent_in(&milnor).into());
            monomials
                .entry(milnor)
                .or_insert_with(|| self.variables.monomial(exponents.collect()))
                .clone()
        };
        Combination::sum(
            &self.field,
            terms.into_iter().map(|(milnor, c)| (monomial(milnor), c.into())),
        )
    }

    /// An element of a free module over the algebra, in the basis of the lifts.
    pub fn import_terms(&self, terms: &[Term]) -> general::Vector<PrimeField> {
        let mut sum = Combination::default();
        for term in terms {
            let operation = self.import(&Element::milnor(self.algebra.prime(), term.operation));
            sum.add_scaled(&self.field, &operation.at(term.generator), &term.coefficient.into());
        }
        sum
    }

    /// Forgets the products that it has remembered, if they are more than this many.
    pub(crate) fn trim(&self, most: usize) {
        let mut products = self.products.lock().unwrap_or_else(PoisonError::into_inner);
        if products.len() > most {
            products.clear();
            self.monomials.lock().unwrap_or_else(PoisonError::into_inner).clear();
        }
    }

    pub(crate) fn milnor(&self, monomial: &general::Monomial) -> Milnor {
        let powers = self
            .algebra
            .generators()
            .iter()
            .zip(monomial.exponents())
            .filter(|&(_, &exponent)| exponent > 0);
        powers.fold(Milnor::ONE, |product, (generator, &exponent)| {
            product.times(&generator.power(exponent as u8))
        })
    }

    fn lift(&self, milnor: Milnor) -> Element {
        match self.lifts {
            Lifts::Milnor => Element::milnor(self.algebra.prime(), milnor),
            Lifts::OrderedProducts => self.algebra.ordered_product(&milnor),
        }
    }
}

impl FilteredAlgebra for Filtered {
    type Field = PrimeField;

    fn field(&self) -> &PrimeField {
        &self.field
    }

    fn variables(&self) -> &Variables {
        &self.variables
    }

    fn relations(&self) -> &[general::Element<PrimeField>] {
        &self.relations
    }

    /// Past the algebra's limit on degree, products are truncated to zero.
    fn multiply_lifts(
        &self,
        left: &general::Monomial,
        right: &general::Monomial,
    ) -> Arc<general::Element<PrimeField>> {
        if self.variables.degree(left) + self.variables.degree(right)
            > self.algebra.max_degree() as i64
        {
            return Arc::default();
        }
        let [left, right] = [left, right].map(|monomial| self.milnor(monomial));
        let product = || Arc::new(self.import(&self.lift(left).multiply(&self.lift(right))));
        Arc::clone(
            self.products
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry([left, right])
                .or_insert_with(product),
        )
    }

    fn is_graded(&self) -> bool {
        true
    }

    fn known_through(&self) -> Option<i64> {
        self.algebra.top_degree().is_none().then(|| self.algebra.max_degree() as i64)
    }

    fn display_lift(&self, monomial: &general::Monomial) -> String {
        match self.lifts {
            Lifts::Milnor => self.milnor(monomial).display(self.algebra.prime()).to_string(),
            Lifts::OrderedProducts => self.variables.display(monomial),
        }
    }
}
