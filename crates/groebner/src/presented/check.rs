//! Checking that rules present a filtered-commutative algebra with the expected basis.

use std::collections::{BTreeMap, BTreeSet};

use super::{Commutator, PresentedAlgebra, Rules, RulesError};
use crate::{Combination, Element, Field, Variables, Words};

/// Checks that every generator in the rules exists.
pub(super) fn letters<F: Field>(variables: &Variables, rules: &Rules<F>) -> Result<(), RulesError> {
    let values =
        rules.commutators.iter().map(|commutator| &commutator.value).chain(&rules.relations);
    let letters = values.flat_map(Combination::terms).flat_map(|(word, _)| word.iter().copied());
    if letters
        .chain(rules.commutators.iter().flat_map(|c| [c.left, c.right]))
        .any(|letter| letter >= variables.list().len())
    {
        return Err(RulesError::UnknownGenerator);
    }
    Ok(())
}

/// The table of commutators, if each raises weight.
pub(super) fn commutators<F: Field>(
    field: &F,
    variables: &Variables,
    rules: &Rules<F>,
) -> Result<BTreeMap<(usize, usize), Words<F>>, RulesError> {
    let list = variables.list();
    letters(variables, rules)?;
    let mut table = BTreeMap::new();
    for (commutator, Commutator { left: i, right: j, value }) in
        rules.commutators.iter().enumerate()
    {
        let (left, right, sum) =
            (list[*i].name.clone(), list[*j].name.clone(), variables.product(&[*i, *j]).weight());
        if i == j || table.contains_key(&(*i, *j)) {
            return Err(RulesError::Repeated { commutator, left, right });
        }
        if let Some((word, _)) =
            value.terms().find(|(word, _)| variables.product(word).weight() <= sum)
        {
            let (term, weight) = (display(variables, word), variables.product(word).weight());
            return Err(RulesError::Weight { commutator, left, right, term, weight, sum });
        }
        let sign = if list[*i].odd && list[*j].odd { field.one() } else { field.minus_one() };
        table.extend([((*i, *j), value.clone()), ((*j, *i), value.scaled(field, &sign))]);
    }
    table.retain(|_, value| !value.is_zero());
    Ok(table)
}

pub(super) fn is_graded<F: Field>(variables: &Variables, rules: &Rules<F>) -> bool {
    let degree = |word: &[usize]| variables.degree(&variables.product(word));
    let degrees =
        |words: &Words<F>| words.terms().map(|(word, _)| degree(word)).collect::<BTreeSet<_>>();
    variables.list().iter().all(|x| x.degree > 0)
        && rules.relations.iter().all(|relation| degrees(relation).len() <= 1)
        && rules
            .commutators
            .iter()
            .all(|c| degrees(&c.value).iter().all(|&d| d == degree(&[c.left, c.right])))
}

fn display(variables: &Variables, word: &[usize]) -> String {
    let names: Vec<&str> = word.iter().map(|&i| variables.list()[i].name.as_str()).collect();
    if names.is_empty() { "1".to_owned() } else { names.join("*") }
}

impl<F: Field> PresentedAlgebra<F> {
    /// The diamond lemma: wherever two rules apply to one word, they must lead to the same element.
    /// Then the standard ordered products are a basis.
    pub(super) fn check_overlaps(&self) -> Result<(), RulesError> {
        let n = self.variables.list().len();
        let mut triples = BTreeSet::new();
        for &(a, b) in self.commutators.keys() {
            triples.extend((0..n).filter(|&c| c != a && c != b).map(|c| {
                let mut triple = [a, b, c];
                triple.sort_unstable();
                triple
            }));
        }
        for [i, j, k] in triples {
            self.check_zero(&[], &self.swap_rule(k, j), &[k, j], &[i])?;
            self.check_zero(&[k], &self.swap_rule(j, i), &[j, i], &[])?;
        }
        let leads: Vec<_> = self.rules.iter().filter_map(|rule| Some(rule.last()?.0)).collect();
        for (rule, lead) in self.rules.iter().zip(&leads) {
            let (words, word) = (self.words(rule), lead.word());
            for i in 0..n {
                self.check_zero(&[i], &words, &word, &[])?;
                self.check_zero(&[], &words, &word, &[i])?;
            }
            for other in &leads {
                self.check_zero(&self.variables.cofactor(other, lead).word(), &words, &word, &[])?;
            }
        }
        Ok(())
    }

    /// ab ∓ ba − [a, b].
    fn swap_rule(&self, a: usize, b: usize) -> Words<F> {
        let field = &self.field;
        let sign = if self.anticommute(a, b) { field.one() } else { field.minus_one() };
        let mut rule = Combination::sum(field, [(vec![a, b], field.one()), (vec![b, a], sign)]);
        self.commutators
            .get(&(a, b))
            .into_iter()
            .for_each(|value| rule.add_scaled(field, value, &field.minus_one()));
        rule
    }

    fn words(&self, element: &Element<F>) -> Words<F> {
        Combination::sum(
            &self.field,
            element.terms().map(|(monomial, c)| (monomial.word(), c.clone())),
        )
    }

    /// Checks that `left` · `rule` · `right` is rewritten to zero. The rule rewrites the word `lead`.
    fn check_zero(
        &self,
        left: &[usize],
        rule: &Words<F>,
        lead: &[usize],
        right: &[usize],
    ) -> Result<(), RulesError> {
        let product = Combination::sum(
            &self.field,
            rule.terms().map(|(word, c)| ([left, &word[..], right].concat(), c.clone())),
        );
        let difference = self.evaluate(&product);
        let Some((monomial, c)) = difference.last() else { return Ok(()) };
        let (generators, more) =
            ([left, lead, right].concat(), if difference.terms().len() > 1 { " + …" } else { "" });
        let scalar = if *c == self.field.one() { String::new() } else { format!("{c}*") };
        let difference = format!("{scalar}{}{more}", self.variables.display(monomial));
        Err(RulesError::NotAssociative {
            word: display(&self.variables, &generators),
            difference,
            generators,
        })
    }
}
