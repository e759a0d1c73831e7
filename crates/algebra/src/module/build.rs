//! Carrying out a module's constructions, as far as some degree.

use std::sync::Arc;

use super::cells::standard_names;
use super::{Cells, Kind, Module, ModuleError, quotient};
use crate::{Presentation, Term};

impl Module {
    /// All the cells of a finite module.
    pub fn whole(&self) -> Result<Cells, ModuleError> {
        self.cells(self.top.ok_or(ModuleError::Infinite)?)
    }

    /// The skeleton through one degree. Its cells are the first ones of every higher skeleton.
    pub fn cells(&self, through: i32) -> Result<Cells, ModuleError> {
        let through = through.min(self.top.unwrap_or(Presentation::MAX_DEGREE));
        let through = through.max(self.bottom - 1);
        match &*self.kind {
            Kind::Cells(cells) => cells.in_degrees(|&d| d <= through),
            Kind::Presented(..) | Kind::Induced(_) => {
                Ok(quotient::model(&self.present(through)?.0, through)?.cells)
            }
            Kind::Projective(space) => space.cells(&self.algebra, self.bottom..=through),
            Kind::Shift(inner, shift) => inner.cells(through - shift)?.shifted(*shift),
            Kind::Sum(a, b) => a.cells(through)?.sum(&b.cells(through)?),
            Kind::Smash(a, b) => {
                a.cells(through - b.bottom)?.smash(&b.cells(through - a.bottom)?, through)
            }
            Kind::Between(inner) => inner.cells(through)?.in_degrees(|&d| d >= self.bottom),
            Kind::Without(inner, degrees) => {
                inner.cells(through)?.in_degrees(|d| !degrees.contains(d))
            }
            Kind::Restricted(inner) => inner.cells(through)?.restricted(&self.algebra),
        }
    }

    /// Whether it was given by generators and relations, at least in part, and not by its cells.
    pub fn is_presented(&self) -> bool {
        match &*self.kind {
            Kind::Presented(..) | Kind::Induced(_) => true,
            Kind::Shift(inner, _) => inner.is_presented(),
            Kind::Sum(a, b) => a.is_presented() || b.is_presented(),
            _ => false,
        }
    }

    /// A presentation that is right through this degree at least. Those of one module for different
    /// degrees [agree](Presentation::agrees_with). With it come the names of its generators.
    pub fn presentation(&self, through: i32) -> Result<(Presentation, Vec<String>), ModuleError> {
        let (presentation, names) = self.present(through)?;
        match presentation.known_through() {
            _ if !names.is_empty() => Ok((presentation, names)),
            Some(through) => Err(ModuleError::ZeroThrough(through)),
            None => Err(ModuleError::Zero),
        }
    }

    pub(super) fn present(&self, through: i32) -> Result<(Presentation, Vec<String>), ModuleError> {
        let parts = match &*self.kind {
            Kind::Presented(presentation, names) => {
                return Ok((presentation.clone(), names.clone()));
            }
            Kind::Induced(inner) => {
                let (presentation, names) = inner.present(through)?;
                return Ok((self.join(&[(presentation, 0)])?, names));
            }
            Kind::Shift(inner, shift) if self.is_presented() => {
                vec![(inner.present(through.saturating_sub(*shift))?.0, *shift)]
            }
            Kind::Sum(a, b) if self.is_presented() => {
                vec![(a.present(through)?.0, 0), (b.present(through)?.0, 0)]
            }
            _ => {
                // A module of ordinary size is taken whole, so that a store knows it from others.
                let near = |&top: &i32| top - self.bottom <= self.algebra.max_degree() as i32;
                if let Some(cells) = self.top.filter(near).and_then(|top| self.cells(top).ok()) {
                    return Ok((cells.presentation()?, cells.names()));
                }
                let cells = self.cells(through)?;
                let presentation = cells.presentation()?;
                let whole = self.top.is_some_and(|top| top <= through);
                return Ok((
                    if whole { presentation } else { presentation.through(through) },
                    cells.names(),
                ));
            }
        };
        let presentation = self.join(&parts)?;
        let names = standard_names(presentation.generators());
        Ok((presentation, names))
    }

    /// The sum of some presentations, each with a shift, over this module's algebra.
    fn join(&self, parts: &[(Presentation, i32)]) -> Result<Presentation, ModuleError> {
        let (mut degrees, mut relations) = (Vec::new(), Vec::new());
        for (part, shift) in parts {
            let term = |term: &Term| Term { generator: term.generator + degrees.len(), ..*term };
            relations.extend(part.relations().iter().map(|r| r.terms.iter().map(term).collect()));
            degrees.extend(part.generators().iter().map(|degree| degree + shift));
        }
        if degrees.len() > Cells::MAX_DIMENSION {
            return Err(ModuleError::Dimension);
        }
        let sum = Presentation::new(Arc::clone(&self.algebra), &degrees, relations)?;
        let known = parts.iter().filter_map(|(part, shift)| Some(part.known_through()? + shift));
        Ok(known.fold(sum, Presentation::through))
    }
}
