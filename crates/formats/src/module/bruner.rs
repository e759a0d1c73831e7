//! Bruner's module definition files: the dimension, the degrees, and records `g r k g_1 … g_k`.

use std::collections::HashSet;
use std::sync::Arc;

use steenrod_algebra::{Cells, Milnor, Module, Presentation, Term};

use super::Reading;
use super::outline::{self, Outline};
use crate::source::{Place, Problem};

/// The words of a text, with their places.
fn words(text: &str) -> impl Iterator<Item = (Place, &str)> {
    text.lines().zip(1..).flat_map(|(text, line)| {
        let mut column = 1;
        text.split(char::is_whitespace).filter_map(move |word| {
            let place = Place { line, column };
            column += word.chars().count() + 1;
            (!word.is_empty()).then_some((place, word))
        })
    })
}

/// The file names no algebra. It is read over the least A(n) that has the one in use, or over A.
pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Module, Problem> {
    let algebra = Arc::new(reading.over.classical_hull(&[]));
    let (mut words, mut last) = (words(text), Place { line: 1, column: 1 });
    let count = text.split_whitespace().count();
    let mut taken = 0;
    let mut next = |what: &str, least: i64, most: i64| {
        let ended =
            || last.problem(format!("the file ends here, before {what} (it was read as Bruner's)"));
        let (place, word) = words.next().ok_or_else(ended)?;
        (last, taken) = (place, taken + 1);
        let number = word.parse().ok().filter(|n| (least..=most).contains(n));
        let wrong =
            || place.problem(format!("expected {what}, from {least} to {most}, found {word:?}"));
        number.map(|n| (place, n, taken < count)).ok_or_else(wrong)
    };

    let (mut outline, limit) = (Outline::default(), i64::from(Presentation::MAX_DEGREE));
    let (_, dimension, mut more) = next("the dimension", 1, Cells::MAX_DIMENSION as i64)?;
    for position in 0..dimension {
        let (place, degree);
        (place, degree, more) = next("a degree", -limit, limit)?;
        outline.declare(place, format!("g{position}"), degree as i32)?;
    }
    let (mut equations, mut listed) = (Vec::new(), HashSet::new());
    let whole = steenrod_algebra::Algebra::new(algebra.prime());
    while more {
        let (place, source, _) = next("the position of a cell", 0, dimension - 1)?;
        let r = next("the r of Sq^r", 1, whole.max_span() as i64)?.1;
        let (terms, mut image);
        ((_, terms, more), image) = (next("the number of terms", 0, dimension)?, Vec::new());
        for _ in 0..terms {
            let target;
            (_, target, more) = next("the position of a cell", 0, dimension - 1)?;
            image.push((target as usize, 1));
        }
        let key = (Milnor::p(&[r as u16]), source as usize);
        let equation = outline::action(&algebra, place, key, image);
        outline.check(&whole, &equation, |_, _| true)?;
        listed.insert((r as usize, outline.names[key.1].clone()));
        equations.extend(algebra.acts(&key.0).then_some(equation));
    }
    let cells = outline.cells(&algebra, equations)?;

    let names = cells.names();
    let all = squares(&cells).map_err(Problem::general)?.into_iter();
    let mut missing = all.filter(|(cell, r, _)| !listed.contains(&(*r, names[*cell].clone())));
    if let Some((cell, r, image)) = missing.next() {
        let image = cells.display(image.into_iter().map(|target| (target, 1)));
        reading.warnings.push(Problem::general(format!(
            "{} nonzero composites are not listed, and were derived; the first is Sq{r} {} = {image}",
            1 + missing.count(),
            names[cell]
        )));
    }
    Module::from_cells(cells).map_err(Problem::general)
}

/// Every nonzero Sq^r of the algebra on every cell, as (cell, r, image).
pub(super) fn squares(
    cells: &Cells,
) -> Result<Vec<(usize, usize, Vec<usize>)>, steenrod_algebra::ModuleError> {
    let (mut action, mut records) = (cells.action(), Vec::new());
    let mut degrees = cells.degrees().to_vec();
    degrees.dedup();
    for (generator, &degree) in cells.degrees().iter().enumerate() {
        for &higher in &degrees[degrees.partition_point(|&d| d <= degree)..] {
            let r = u16::try_from(higher - degree).ok();
            let square = r.map(|r| Milnor::p(&[r])).filter(|square| cells.algebra().acts(square));
            let Some(operation) = square else { break };
            let image = action.evaluate(&[Term { generator, operation, coefficient: 1 }])?;
            if !image.is_empty() {
                let image = image.into_iter().map(|(target, _)| target).collect();
                records.push((generator, (higher - degree) as usize, image));
            }
        }
    }
    Ok(records)
}
