//! The stored form of what was resolved.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use steenrod_algebra::{Algebra, Milnor, Presentation, Prime, Profile, Term};

use crate::Cause;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Module {
    pub name: String,
    prime: u8,
    /// The last exponent repeats, and `null` is infinity.
    exponents: Vec<Option<u32>>,
    bocksteins: u32,
    generators: Vec<i32>,
    relations: Vec<Vec<StoredTerm>>,
    /// The degree at which an infinite presentation was cut off.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    through: Option<i32>,
}

/// Coefficient, mask of Q's, exponents, generator.
type StoredTerm = (u8, u16, Vec<u16>, usize);

impl Module {
    pub(crate) fn new(name: &str, presentation: &Presentation) -> Self {
        let (algebra, relations) = (presentation.algebra(), presentation.relations().iter());
        let term = |term: &Term| {
            (
                term.coefficient,
                term.operation.q,
                term.operation.exponents().to_vec(),
                term.generator,
            )
        };
        Self {
            name: name.to_owned(),
            prime: algebra.prime().get(),
            exponents: algebra.profile().exponents().to_vec(),
            bocksteins: algebra.profile().bocksteins(),
            generators: presentation.generators().to_vec(),
            relations: relations
                .map(|relation| relation.terms.iter().map(term).collect())
                .collect(),
            through: presentation.known_through(),
        }
    }

    pub(crate) fn presentation(&self) -> Result<Presentation, Cause> {
        let prime = Prime::new(self.prime.into()).map_err(Cause::damaged)?;
        let (&rest, exponents) =
            self.exponents.split_last().ok_or_else(|| Cause::damaged("the profile is empty"))?;
        let profile =
            Profile::new(prime, exponents, rest, self.bocksteins).map_err(Cause::damaged)?;
        if self.relations.iter().flatten().any(|term| term.2.len() > Milnor::SLOTS) {
            return Err(Cause::damaged("an operation has too many exponents"));
        }
        let term = |(coefficient, q, exponents, generator): &StoredTerm| Term {
            generator: *generator,
            operation: Milnor { q: *q, ..Milnor::p(exponents) },
            coefficient: *coefficient,
        };
        let relations = self.relations.iter().map(|terms| terms.iter().map(term).collect());
        Presentation::new(
            Arc::new(Algebra::with_profile(prime, profile)),
            &self.generators,
            relations,
        )
        .map(|whole| self.through.into_iter().fold(whole, Presentation::through))
        .map_err(Cause::damaged)
    }
}
