//! Variables, monomials and their orders (§3).

use std::sync::Arc;

/// A variable x of gr A.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// What it is called.
    pub name: String,
    /// Its degree in the grading of A, if there is one.
    pub degree: u32,
    /// Its filtration, written |x| in the paper. It may be 0.
    pub weight: u32,
    /// Two odd variables anticommute in gr A. All others commute.
    pub odd: bool,
}

impl Variable {
    /// An even variable of degree 1 and weight 0.
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), degree: 1, weight: 0, odd: false }
    }
}

/// A degree-reversed admissible order (Definition 3.1). The monomial of lesser weight is always the
/// greater. These are the ways to compare two of equal weight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MonomialOrder {
    /// More factors is greater, and then a lower power of the last variable where they differ.
    #[default]
    DegRevLex,
    /// A higher power of the first variable where they differ is greater.
    Lex,
    /// More factors of weight 0 is greater, and then a lower power of the first variable where they
    /// differ. The paper uses it for the Steenrod algebra.
    Avoiding,
}

/// A monomial in some [`Variables`]. Monomials in the same variables compare by their order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial {
    /// A linear function of the exponents, which is compared lexicographically.
    key: Arc<[i64]>,
    exponents: Arc<[u32]>,
}

impl Monomial {
    /// The exponent of each variable.
    pub fn exponents(&self) -> &[u32] {
        &self.exponents
    }

    /// Whether it is 1.
    pub fn is_one(&self) -> bool {
        self.exponents.iter().all(|&exponent| exponent == 0)
    }

    /// Whether it divides `other`.
    pub fn divides(&self, other: &Self) -> bool {
        self.exponents.iter().zip(other.exponents()).all(|(a, b)| a <= b)
    }

    /// The weight.
    pub fn weight(&self) -> i64 {
        -self.key[0]
    }

    /// Whether no variable but this one occurs.
    pub(crate) fn is_power_of(&self, variable: usize) -> bool {
        self.exponents.iter().enumerate().all(|(i, &exponent)| i == variable || exponent == 0)
    }

    /// Its variables in order, with repeats.
    pub(crate) fn word(&self) -> Vec<usize> {
        self.exponents
            .iter()
            .enumerate()
            .flat_map(|(i, &exponent)| std::iter::repeat_n(i, exponent as usize))
            .collect()
    }
}

/// The polynomial ring k[x_1, …, x_n], with an order on its monomials.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variables {
    list: Vec<Variable>,
    order: MonomialOrder,
}

impl Variables {
    /// These variables, with this order.
    pub fn new(list: Vec<Variable>, order: MonomialOrder) -> Self {
        Self { list, order }
    }

    /// The variables.
    pub fn list(&self) -> &[Variable] {
        &self.list
    }

    /// The monomial with these exponents.
    ///
    /// # Panics
    /// Unless there is one for each variable.
    pub fn monomial(&self, exponents: Vec<u32>) -> Monomial {
        assert_eq!(exponents.len(), self.list.len());
        let signed = || exponents.iter().map(|&exponent| i64::from(exponent));
        let dot = |row: fn(&Variable) -> i64| {
            signed().zip(&self.list).map(|(e, x)| e * row(x)).sum::<i64>()
        };
        let mut key = vec![-dot(|x| x.weight.into())];
        match self.order {
            MonomialOrder::Lex => key.extend(signed()),
            MonomialOrder::DegRevLex => {
                key.extend([dot(|_| 1)].into_iter().chain(signed().rev().map(|e| -e)))
            }
            MonomialOrder::Avoiding => key
                .extend([dot(|x| (x.weight == 0).into())].into_iter().chain(signed().map(|e| -e))),
        }
        Monomial { key: key.into(), exponents: exponents.into() }
    }

    /// The product of these variables.
    pub fn product(&self, word: &[usize]) -> Monomial {
        let mut exponents = vec![0; self.list.len()];
        word.iter().for_each(|&variable| exponents[variable] += 1);
        self.monomial(exponents)
    }

    /// lcm(a, b) / b. It is a / b if b divides a.
    pub fn cofactor(&self, a: &Monomial, b: &Monomial) -> Monomial {
        self.monomial(
            a.exponents.iter().zip(b.exponents()).map(|(a, b)| a.saturating_sub(*b)).collect(),
        )
    }

    /// The degree of a monomial.
    pub fn degree(&self, monomial: &Monomial) -> i64 {
        monomial
            .exponents
            .iter()
            .zip(&self.list)
            .map(|(&e, x)| i64::from(e) * i64::from(x.degree))
            .sum()
    }

    /// Writes a monomial as `x^2*y`.
    pub fn display(&self, monomial: &Monomial) -> String {
        let factors =
            monomial.exponents.iter().zip(&self.list).filter(|&(&exponent, _)| exponent > 0);
        let factors: Vec<String> = factors
            .map(|(e, x)| if *e == 1 { x.name.clone() } else { format!("{}^{e}", x.name) })
            .collect();
        if factors.is_empty() { "1".to_owned() } else { factors.join("*") }
    }

    /// The monomials that pass `keep`, or `None` if there are more than `limit`. Every divisor of
    /// one that passes must pass.
    pub(crate) fn order_ideal(
        &self,
        limit: usize,
        keep: impl Fn(&Monomial) -> bool,
    ) -> Option<Vec<Monomial>> {
        let (mut found, mut pending) = (Vec::new(), vec![(self.product(&[]), 0)]);
        while let Some((monomial, first)) = pending.pop() {
            if !keep(&monomial) {
                continue;
            }
            for variable in first..self.list.len() {
                let mut exponents = monomial.exponents.to_vec();
                exponents[variable] += 1;
                pending.push((self.monomial(exponents), variable));
            }
            found.push(monomial);
            if found.len() > limit {
                return None;
            }
        }
        Some(found)
    }
}
