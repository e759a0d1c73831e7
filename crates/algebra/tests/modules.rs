//! Modules, against the definition of an action and against theorems.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;
use steenrod_algebra::{
    Algebra, Arrow, Cells, Element, Milnor, Module, ModuleError, Presentation, Prime, Profile,
    Projective, Term, Words,
};

fn prime(p: i64) -> Prime {
    Prime::new(p).unwrap()
}

fn algebras(p: i64) -> Vec<Arc<Algebra>> {
    let prime = prime(p);
    let infinite = Profile::new(prime, &[Some(0)], None, u32::MAX);
    let profiles = [
        Ok(Profile::full()),
        Profile::a(prime, 1),
        Profile::a(prime, 2),
        Profile::e(prime, 2),
        infinite,
    ];
    profiles.map(|profile| Arc::new(Algebra::with_profile(prime, profile.unwrap()))).into()
}

/// The free module on one generator, through a degree.
fn free(algebra: &Arc<Algebra>, through: i32) -> Module {
    let presentation = Presentation::new(Arc::clone(algebra), &[0], []).unwrap();
    Module::from_presentation(presentation, None).unwrap().between(None, Some(through)).unwrap()
}

/// Whether (ab)x = a(bx) for all Milnor elements and cells.
fn assert_associative(cells: &Cells) {
    let (algebra, mut action) = (cells.algebra(), cells.action());
    let prime = algebra.prime();
    let basis = |top: usize| (1..=top).flat_map(|n| algebra.basis(n).milnor().iter().copied());
    for b in basis(cells.span()) {
        for a in basis(cells.span() - b.degree(prime)) {
            let product = Element::milnor(prime, a).multiply(&Element::milnor(prime, b));
            for generator in 0..cells.degrees().len() {
                let term =
                    |generator, operation, coefficient| Term { generator, operation, coefficient };
                let inner = action.evaluate(&[term(generator, b, 1)]).unwrap();
                let twice: Vec<_> = inner.into_iter().map(|(cell, c)| term(cell, a, c)).collect();
                let once: Vec<_> = product.terms().map(|(m, c)| term(generator, m, c)).collect();
                assert_eq!(
                    action.evaluate(&twice),
                    action.evaluate(&once),
                    "{algebra}: {a:?} {b:?}"
                );
            }
        }
    }
}

#[test]
fn constructions_give_modules() {
    for (p, size) in [(2, 7), (3, 14), (5, 18)] {
        for algebra in algebras(p) {
            let a = free(&algebra, size);
            let b =
                Module::projective(Arc::clone(&algebra), Projective::Complex, -2, Some(size / 2))
                    .unwrap();
            let b = b
                .shift(1)
                .unwrap()
                .sum(&a.between(Some(1), None).unwrap().dual().unwrap_or(a.clone()))
                .unwrap();
            let smash = b.smash(&a).unwrap().between(None, Some(size)).unwrap();
            for module in [smash.dual().unwrap(), smash, free(&algebra, 2 * size).dual().unwrap()] {
                let cells = module.whole().unwrap();
                assert_eq!(cells.check(), Ok(()), "{algebra}");
                assert_associative(&cells);
            }
        }
    }
}

#[test]
fn the_derived_action_on_projective_space_is_multinomial() {
    for (p, space, top) in [(2, Projective::Real, 40), (3, Projective::Complex, 70)] {
        let (prime, algebra) = (prime(p), algebras(p).remove(0));
        let cells =
            Module::projective(Arc::clone(&algebra), space, 0, Some(top)).unwrap().whole().unwrap();
        let mut action = cells.action();
        for degree in 0..=cells.span() {
            for &operation in algebra.basis(degree).milnor() {
                for n in (0..=top as usize).filter(|n| n + degree / space as usize <= top as usize)
                {
                    let (mut c, mut rest) = (u8::from(operation.q == 0), n as u64);
                    for &r in operation.exponents() {
                        c = prime.mul(c, prime.binomial(rest, r.into()));
                        rest = rest.saturating_sub(r.into());
                    }
                    let expected =
                        Vec::from_iter((c != 0).then_some((n + degree / space as usize, c)));
                    assert_eq!(
                        action
                            .evaluate(&[Term { generator: n, operation, coefficient: 1 }])
                            .unwrap(),
                        expected
                    );
                }
            }
        }
    }
}

#[test]
fn duals_of_projective_spaces_are_atiyahs() {
    let algebra = algebras(2).remove(0);
    let rp = |a, b| Module::projective(Arc::clone(&algebra), Projective::Real, a, Some(b)).unwrap();
    for (a, b) in [(1, 8), (-5, 40), (3, 70)] {
        assert_eq!(rp(a, b).dual().unwrap().whole(), rp(-b - 1, -a - 1).shift(1).unwrap().whole());
    }
}

/// The dimension of the quotient of the free module on the cells by "operation · cell = image". It
/// is the number of cells exactly when the arrows are an action.
fn quotient_dimension(algebra: &Arc<Algebra>, degrees: &[i32], arrows: &[Arrow]) -> usize {
    let (prime, top) = (algebra.prime(), degrees[degrees.len() - 1]);
    let mut relations = BTreeMap::new();
    for operation in algebra.indecomposables().into_iter().filter(|g| algebra.contains(g)) {
        for generator in 0..degrees.len() {
            relations.insert(
                (generator, operation),
                vec![Term { generator, operation, coefficient: 1 }],
            );
        }
    }
    for arrow in arrows {
        let term = Term {
            generator: arrow.target,
            operation: Milnor::ONE,
            coefficient: prime.neg(arrow.coefficient),
        };
        relations.get_mut(&(arrow.source, arrow.operation)).unwrap().push(term);
    }
    let presentation =
        Presentation::new(Arc::clone(algebra), degrees, relations.into_values()).unwrap();
    Module::from_presentation(presentation, None).unwrap().cells(top).unwrap().degrees().len()
}

#[test]
fn the_check_agrees_with_buchbergers_algorithm() {
    let rng = &mut Rng::with_seed(1);
    let mut outcomes = [0, 0];
    for (p, size) in [(2, 13), (3, 30)] {
        for algebra in algebras(p) {
            let cells = free(&algebra, size).whole().unwrap();
            for _ in 0..25 {
                // A window of a module, with one arrow changed.
                let bottom = rng.i32(0..size / 2);
                let window = Module::from_cells(cells.clone())
                    .unwrap()
                    .between(Some(bottom), Some(rng.i32(bottom..=size)));
                let Ok(window) = window.and_then(|window| window.whole()) else { continue };
                let (degrees, mut arrows) = (window.degrees(), window.arrows());
                if arrows.is_empty() {
                    continue;
                }
                let mut extra = arrows[rng.usize(..arrows.len())];
                let same = (0..degrees.len()).filter(|&i| degrees[i] == degrees[extra.source]);
                extra.source = rng.choice(same.collect::<Vec<_>>()).unwrap();
                arrows.push(extra);
                let is_module = quotient_dimension(&algebra, degrees, &arrows) == degrees.len();
                let result = Cells::new(Arc::clone(&algebra), degrees.to_vec(), None, arrows);
                assert!(matches!(result, Ok(_) | Err(ModuleError::Relation { .. })));
                assert_eq!(result.is_ok(), is_module, "{algebra}: {degrees:?} {extra:?}");
                outcomes[usize::from(is_module)] += 1;
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 30), "{outcomes:?}");
}

#[test]
fn restriction_keeps_the_action() {
    for (p, size) in [(2, 16), (3, 40)] {
        let all = algebras(p);
        let module = free(&all[0], size);
        let whole = module.whole().unwrap();
        for algebra in &all[1..] {
            let cells = module.restrict(algebra).unwrap().whole().unwrap();
            let (mut small, mut large) = (cells.action(), whole.action());
            for operation in (0..=size as usize).flat_map(|n| algebra.basis(n).milnor().to_vec()) {
                let term = [Term { generator: 0, operation, coefficient: 1 }];
                assert_eq!(small.evaluate(&term), large.evaluate(&term));
                assert!(!small.evaluate(&term).unwrap().is_empty(), "the module is free");
            }
        }
    }
}

#[test]
fn presentations_of_an_infinite_module_agree() {
    let algebra = algebras(2).remove(0);
    let rp = Module::projective(Arc::clone(&algebra), Projective::Real, -2, None).unwrap();
    let module = rp.smash(&rp.sum(&free(&algebra, 5)).unwrap()).unwrap();
    let [short, long] = [6, 15].map(|through| module.presentation(through).unwrap().0);
    assert!(short != long && short.agrees_with(&long) && long.agrees_with(&short));
    assert!(!short.agrees_with(&rp.smash(&rp).unwrap().presentation(15).unwrap().0));
}

#[test]
fn words_multiply_out_to_the_element() {
    let rng = &mut Rng::with_seed(2);
    for (p, top) in [(2, 40), (3, 110), (7, 900)] {
        let (prime, algebra) = (prime(p), algebras(p).remove(0));
        for degree in (0..top).filter(|&n| algebra.dimension(n) > 0) {
            let mut element = Element::zero(prime);
            algebra
                .basis(degree)
                .milnor()
                .iter()
                .for_each(|&m| element.add_term(m, rng.u8(..p as u8)));
            for basis in [Words::Admissible, Words::OrderedProducts] {
                let mut sum = Element::zero(prime);
                for (c, word) in algebra.to_words(&element, basis).unwrap() {
                    let one = Element::milnor(prime, Milnor::ONE);
                    sum.add_scaled(
                        &word.iter().fold(one, |x, &m| x.multiply(&Element::milnor(prime, m))),
                        c,
                    );
                    let mut least = 0;
                    for letter in word.iter().rev().filter(|_| basis == Words::Admissible) {
                        assert!(letter.q == 1 || letter.r[0] >= least, "{word:?}");
                        least = if letter.q == 1 { least + 1 } else { p as u16 * letter.r[0] };
                    }
                }
                assert_eq!(sum, element);
            }
        }
    }
}
