//! Splitting a module into induced ones, whose Ext is found over smaller algebras.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Kind, Module, ModuleError};
use crate::{Algebra, Presentation, Profile, Term};

/// A smash product of sums is not multiplied out into more summands than this.
const MAX_SUMMANDS: usize = 256;

impl Module {
    /// Modules M_i over subalgebras B_i, such that this is the sum of the A ⊗_(B_i) M_i. So its Ext is
    /// the sum of theirs. The B_i are as small as the construction, or the relations, show them to be.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use steenrod_algebra::{Algebra, Milnor, Module, Presentation, Prime, Term};
    ///
    /// let square = |n| vec![Term { generator: 0, operation: Milnor::p(&[n]), coefficient: 1 }];
    /// let ko = Presentation::new(Arc::new(Algebra::new(Prime::TWO)), &[0], [square(1), square(2)])?;
    /// let summands = Module::from_presentation(ko, None)?.summands()?;
    /// assert_eq!(summands[0].algebra().name(), "A(1)");
    /// # Ok::<(), steenrod_algebra::ModuleError>(())
    /// ```
    pub fn summands(&self) -> Result<Vec<Self>, ModuleError> {
        match &*self.kind {
            Kind::Presented(presentation, _) => split(presentation),
            Kind::Induced(inner) => inner.summands(),
            Kind::Sum(a, b) => Ok([a.summands()?, b.summands()?].concat()),
            Kind::Shift(inner, shift) => {
                inner.summands()?.iter().map(|m| m.shift(*shift)).collect()
            }
            Kind::Smash(a, b) => {
                let (left, right) = (a.summands()?, b.summands()?);
                let is_induced = left.iter().chain(&right).any(|m| m.algebra != self.algebra);
                if !is_induced || left.len() * right.len() > MAX_SUMMANDS {
                    return Ok(vec![self.clone()]);
                }
                let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
                let smash = |(a, b): (&Self, &Self)| {
                    let product = a.induce(&self.algebra)?.smash(&b.induce(&self.algebra)?)?;
                    Ok(product.change_of_rings().clone())
                };
                pairs.map(smash).collect()
            }
            _ => Ok(vec![self.clone()]),
        }
    }
}

/// The generators that relations link make up a summand, which is induced from the least sub-Hopf
/// algebra that has all their coefficients. Summands with the same such algebra stay together.
fn split(presentation: &Presentation) -> Result<Vec<Module>, ModuleError> {
    let (prime, degrees) = (presentation.algebra().prime(), presentation.generators());
    let relations = presentation.relations();
    let roots = linked(degrees.len(), relations.iter().map(|relation| &relation.terms[..]));
    let mut coefficients = vec![Vec::new(); degrees.len()];
    for term in relations.iter().flat_map(|relation| &relation.terms) {
        coefficients[roots[term.generator]].push(term.operation);
    }

    // For each algebra: its generators' degrees, and its relations.
    let mut parts: Vec<(Profile, Vec<i32>, Vec<Vec<Term>>)> = Vec::new();
    let (mut part_of, mut places) = (HashMap::new(), Vec::new());
    for (&root, &degree) in roots.iter().zip(degrees) {
        let part = *part_of.entry(root).or_insert_with(|| {
            let profile = Profile::hull(prime, &coefficients[root]);
            parts.iter().position(|part| part.0 == profile).unwrap_or_else(|| {
                parts.push((profile, Vec::new(), Vec::new()));
                parts.len() - 1
            })
        });
        places.push((part, parts[part].1.len()));
        parts[part].1.push(degree);
    }
    for relation in relations {
        let moved = |term: &Term| Term { generator: places[term.generator].1, ..*term };
        let part = places[relation.terms[0].generator].0;
        parts[part].2.push(relation.terms.iter().map(moved).collect());
    }
    let module = |(profile, degrees, relations): (Profile, Vec<i32>, _)| {
        let algebra = Arc::new(Algebra::with_profile(prime, profile));
        Module::from_presentation(Presentation::new(algebra, &degrees, relations)?, None)
    };
    parts.into_iter().map(module).collect()
}

/// For each generator, the first one that a chain of relations links it to.
fn linked<'a>(generators: usize, relations: impl Iterator<Item = &'a [Term]>) -> Vec<usize> {
    let mut earlier: Vec<usize> = (0..generators).collect();
    let root = |earlier: &mut [usize], mut generator: usize| {
        while earlier[generator] != generator {
            earlier[generator] = earlier[earlier[generator]];
            generator = earlier[generator];
        }
        generator
    };
    for pair in relations.flat_map(|terms| terms.windows(2)) {
        let [a, b] = [pair[0], pair[1]].map(|term| root(&mut earlier, term.generator));
        earlier[a.max(b)] = a.min(b);
    }
    (0..generators).map(|generator| root(&mut earlier, generator)).collect()
}
