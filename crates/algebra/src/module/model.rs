//! A module's presentation and its cells side by side, through some degree.

use steenrod_kernels::Vector;

use super::{Action, Cells, Module, ModuleError, quotient};
use crate::{Milnor, Span, Term};

pub(super) struct Model {
    pub cells: Cells,
    /// For each generator of the presentation, its value in the cells.
    pub generators: Vec<Vector>,
    /// For each cell, the term that it is.
    pub terms: Vec<Term>,
}

impl Model {
    pub(super) fn new(module: &Module, through: i32) -> Result<Self, ModuleError> {
        let through = through.min(module.top.unwrap_or(through)).max(module.bottom - 1);
        if module.is_presented() {
            return quotient::model(&module.present(through)?.0, through);
        }
        let (cells, p) = (module.cells(through)?, module.algebra.prime().get());
        let all = 0..cells.degrees.len();
        Ok(Self {
            generators: all.clone().map(|cell| Vector::from_entries(p, [(cell, 1)])).collect(),
            terms: all
                .map(|generator| Term { generator, operation: Milnor::ONE, coefficient: 1 })
                .collect(),
            cells,
        })
    }

    /// An element in terms of the presentation.
    pub(super) fn terms(&self, element: &Vector) -> Vec<Term> {
        element
            .entries_from(0)
            .map(|(cell, coefficient)| Term { coefficient, ..self.terms[cell] })
            .collect()
    }
}

impl Module {
    /// Some elements of this module's restriction to a subalgebra, of degree at most `through`, in terms
    /// of its own presentation. The restriction is presented by its cells.
    pub fn restriction(
        &self,
        elements: &[Vec<Term>],
        through: i32,
    ) -> Result<Vec<Vec<Term>>, ModuleError> {
        let model = Model::new(self, through)?;
        let mut action = model.cells.action();
        let p = self.algebra.prime().get();
        elements
            .iter()
            .map(|terms| Ok(model.terms(&Vector::from_entries(p, action.evaluate(terms)?))))
            .collect()
    }
}

impl Action<'_> {
    /// The sum of some terms whose generators have these values. Any further generators are zero.
    pub(super) fn substitute(
        &mut self,
        terms: &[Term],
        values: &[Vector],
    ) -> Result<Vector, ModuleError> {
        let prime = self.cells.algebra.prime();
        let terms = terms.iter().flat_map(|&term| {
            let value =
                values.get(term.generator).into_iter().flat_map(|value| value.entries_from(0));
            value.map(move |(generator, c)| Term {
                generator,
                coefficient: prime.mul(c, term.coefficient),
                ..term
            })
        });
        Ok(Vector::from_entries(prime.get(), self.evaluate(&terms.collect::<Vec<_>>())?))
    }
}

impl Cells {
    /// Cells that generate the module minimally: those that are the last term of no decomposable.
    pub fn generators(&self) -> Vec<usize> {
        let (prime, all) = (self.algebra.prime(), 0..self.degrees.len());
        let images = self.actions.values().flat_map(|matrix| {
            all.clone().map(move |cell| Vector::from_entries(prime.get(), matrix.image(cell)))
        });
        let decomposables = Span::of(prime, images);
        all.clone().filter(|&cell| !decomposables.has_pivot(cell)).collect()
    }
}
