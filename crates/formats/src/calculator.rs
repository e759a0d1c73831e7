//! Sums and products of operations, written in a basis.

use std::collections::HashMap;

use steenrod_algebra::{Element, Milnor, Prime, Words};

use crate::operation::{Products, outside};
use crate::source::{InputError, Problem};
use crate::syntax;

/// The value of an expression such as `Sq2 Sq2 + Sq(1,1)`, in a basis of composites or else in the
/// Milnor basis. The answer can be read back.
pub fn calculate(text: &str, prime: Prime, basis: Option<Words>) -> Result<String, InputError> {
    let run = || {
        let products = Products::new(prime);
        let (algebra, element) = (&products.algebra, element(text, &products)?);
        let Some(basis) = basis.filter(|_| !element.is_zero()) else {
            return Ok(element.to_string());
        };
        let words = algebra
            .to_words(&element, basis)
            .ok_or_else(|| Problem::general("the change of basis is past the limit on work"))?;
        let letter = |letter: &Milnor| match algebra
            .generators()
            .iter()
            .find(|generator| generator.milnor == *letter)
        {
            Some(generator) if basis == Words::OrderedProducts => {
                generator.to_string().replace('^', "")
            }
            _ => letter.name(prime),
        };
        let term = |(c, word): &(u8, Vec<Milnor>)| {
            let scalar = (*c != 1 || word.is_empty()).then(|| c.to_string());
            scalar.into_iter().chain(word.iter().map(letter)).collect::<Vec<_>>().join(" ")
        };
        Ok(words.iter().map(term).collect::<Vec<_>>().join(" + "))
    };
    run().map_err(|problem: Problem| problem.in_file("the expression"))
}

/// The value of such an expression.
pub fn parse_operation(text: &str, prime: Prime) -> Result<Element, InputError> {
    element(text, &Products::new(prime)).map_err(|problem| problem.in_file("the expression"))
}

fn element(text: &str, products: &Products) -> Result<Element, Problem> {
    let mut line = syntax::line(text)?;
    line.operations = true;
    let expression = line.expression()?;
    line.finish()?;
    let (algebra, mut element) = (&products.algebra, Element::zero(products.algebra.prime()));
    for term in products.evaluate(&HashMap::new(), &expression)? {
        if !algebra.contains(&term.operation) {
            return Err(outside(algebra, expression.place));
        }
        element.add_term(term.operation, term.coefficient);
    }
    Ok(element)
}
