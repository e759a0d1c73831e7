//! The general theory against theorems, plain linear algebra and Singular.

mod classical;
mod linear_algebra;
mod presentations;
mod singular;

use steenrod_groebner::{
    BigInt, Combination, Commutator, Field, MonomialOrder, PresentedAlgebra, Rules, RulesError,
    Variable, Variables, Vector, Words,
};

/// Variables from words such as `x` or `e2:2:3` (degree and weight), with `!` in front if odd.
fn variables(text: &str, order: MonomialOrder) -> Variables {
    let variable = |word: &str| {
        let parts: Vec<&str> = word.trim_start_matches('!').split(':').collect();
        let number = |i: usize, default: u32| parts.get(i).map_or(default, |n| n.parse().unwrap());
        Variable {
            name: parts[0].to_owned(),
            degree: number(1, 1),
            weight: number(2, 0),
            odd: word.starts_with('!'),
        }
    };
    Variables::new(text.split_whitespace().map(variable).collect(), order)
}

/// Reads a sum such as `x*y^2-3*z`.
fn words<F: Field>(field: &F, variables: &Variables, text: &str) -> Words<F> {
    let text = text.replace(' ', "").replace('-', "+-1*");
    let terms = text.split('+').filter(|term| !term.is_empty()).map(|term| {
        let (mut word, mut coefficient) = (Vec::new(), BigInt::from(1));
        for factor in term.split('*') {
            let (base, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
            match variables.list().iter().position(|x| x.name == base) {
                Some(i) => word.extend(vec![i; exponent.parse().unwrap()]),
                None => coefficient *= base.parse::<BigInt>().unwrap(),
            }
        }
        (word, field.integer(&coefficient))
    });
    Combination::sum(field, terms)
}

/// Rules are separated by semicolons. A commutator is `x,y=z`, and anything else is a relation.
fn present<F: Field>(
    field: F,
    variables: Variables,
    text: &str,
    truncation: Option<u32>,
) -> Result<PresentedAlgebra<F>, RulesError> {
    let mut rules = Rules { commutators: Vec::new(), relations: Vec::new(), truncation };
    for rule in text.split(';').map(str::trim).filter(|rule| !rule.is_empty()) {
        if let Some((pair, value)) = rule.split_once('=') {
            let index = |name: &str| variables.list().iter().position(|x| x.name == name).unwrap();
            let (left, right) = pair.split_once(',').unwrap();
            rules.commutators.push(Commutator {
                left: index(left),
                right: index(right),
                value: words(&field, &variables, value),
            });
        } else {
            rules.relations.push(words(&field, &variables, rule));
        }
    }
    PresentedAlgebra::new(field, variables, rules)
}

fn algebra<F: Field>(field: F, names: &str, rules: &str) -> PresentedAlgebra<F> {
    present(field, variables(names, MonomialOrder::DegRevLex), rules, None).unwrap()
}

/// Elements of the free module of rank 1, separated by commas.
fn ideal<F: Field>(algebra: &PresentedAlgebra<F>, text: &str) -> Vec<Vector<F>> {
    use steenrod_groebner::FilteredAlgebra;
    text.split(',')
        .filter(|x| !x.is_empty())
        .map(|x| algebra.evaluate(&words(algebra.field(), algebra.variables(), x)).at(0))
        .collect()
}

/// The Lie algebra with [e_i, e_j] = (j − i) e_(i+j), modulo the e_i above n: variables and rules.
fn witt(n: u32) -> (String, String) {
    let pairs = (1..=n).flat_map(|j| (1..j).map(move |i| (i, j))).filter(|(i, j)| i + j <= n);
    let names: Vec<String> = (1..=n).map(|i| format!("e{i}:{i}:{}", 2 * i - 1)).collect();
    (
        names.join(" "),
        pairs.map(|(i, j)| format!("e{i},e{j}={}*e{}", j - i, i + j)).collect::<Vec<_>>().join(";"),
    )
}
