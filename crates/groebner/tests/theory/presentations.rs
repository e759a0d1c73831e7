//! Which rules are taken, and the products that they give.

use fastrand::Rng;
use steenrod_groebner::{
    Combination, Error, F2, Field, FilteredAlgebra, FreeModule, MonomialOrder, PresentedAlgebra,
    PrimeField, Rationals, Rule, RulesError,
};

use crate::{algebra, present, variables, witt, words};

#[test]
fn rules_for_generators_that_do_not_commute_are_refused() {
    let outcome = |names: &str, rules: &str| {
        present(Rationals, variables(names, MonomialOrder::Lex), rules, None)
    };
    for (names, rules, rule) in [
        ("x y", "y*x-2*x*y", Rule::Relation(0)),
        ("x y", "x^2;x*y+y*x", Rule::Relation(1)),
        ("x y", "x*y*x-y*x*y", Rule::Relation(0)),
        ("x y z", "x*y-z;y*x+z", Rule::Relation(1)),
        ("!x !y", "x*y-y*x", Rule::Relation(0)),
        ("x:1:1 y:1:1 u:1:2 v:1:2", "x,y=u*v-v*u", Rule::Commutator(0)),
    ] {
        let error = outcome(names, rules).unwrap_err();
        assert!(
            matches!(error, RulesError::Commuting { rule: found, .. } if found == rule),
            "{rules}: {error}"
        );
    }
    assert!(matches!(outcome("!x", "x^2-1"), Err(RulesError::OddSquare { relation: 0, .. })));
    for (names, rules, leads) in [
        ("x y", "x*y-y*x", 0),
        ("x y", "y*x-1", 1),
        ("x y", "x,y=0;x*y*x", 1),
        ("!x !y", "x*y+y*x", 2),
        ("!x:1:1 y:2:3", "x^2-y", 1),
    ] {
        assert_eq!(outcome(names, rules).unwrap().relations().len(), leads, "{rules}");
    }
    assert!(algebra(F2, "x y", "x*y+y*x").relations().is_empty());

    // A commutative ring is asked for by name, so an expanded square is just that.
    let ring = variables("x y", MonomialOrder::Lex);
    let square = words(&Rationals, &ring, "x^2+x*y+y*x+y^2");
    let ring = PresentedAlgebra::commutative(Rationals, ring, vec![square]).unwrap();
    assert_eq!(ring.relations(), [ring_element("x^2+2*x*y+y^2")]);
}

fn ring_element(text: &str) -> steenrod_groebner::Element<Rationals> {
    let ring = present(Rationals, variables("x y", MonomialOrder::Lex), "", None).unwrap();
    ring.evaluate(&words(&Rationals, ring.variables(), text))
}

fn compare_products<F: Field>(field: F, names: &str, rules: &str, truncation: Option<u32>) {
    let algebra =
        present(field.clone(), variables(names, MonomialOrder::DegRevLex), rules, truncation)
            .unwrap();
    let (mut rng, n) = (Rng::with_seed(2), algebra.variables().list().len());
    let value = |word: &[usize]| algebra.evaluate(&Combination::single(&field, word.to_vec()));
    for _ in 0..300 {
        let [a, b] =
            [(); 2].map(|()| (0..rng.usize(..4)).map(|_| rng.usize(..n)).collect::<Vec<_>>());
        assert_eq!(algebra.multiply(&value(&a), &value(&b)), value(&[a, b].concat()), "{rules}");
    }
}

#[test]
fn products_agree_with_rewriting_words() {
    let (names, rules) = witt(6);
    compare_products(Rationals, &names, &rules, None);
    compare_products(Rationals, "x:1:1 y:1:1", "x,y=y*x^2", Some(7));
    compare_products(Rationals, "x:1:1 y:1:1 z:2:3", "x,y=z", Some(6));
    compare_products(Rationals, "!x:1:1 !y:1:1 !u:1:1 z:2:3", "x,y=z;u^2-z", None);
    compare_products(Rationals, "!x y !z !w", "y^2-x*z", None);
    compare_products(F2, "a:1:1 b:2:1 q:3:3", "a,b=q;a^2;b^2-a*q;q^2", None);
    compare_products(PrimeField::new(3).unwrap(), "!a:1:1 p:4:1 !b:5:3", "p,a=b;p^3", None);
}

#[test]
fn an_exponent_that_overflows_is_an_error() {
    let ring = present(F2, variables("x y", MonomialOrder::Lex), "", None).unwrap();
    let sum = |terms: &[[u32; 2]]| {
        Combination::sum(&F2, terms.iter().map(|e| ((0, ring.variables().monomial(e.to_vec())), 1)))
    };
    let basis = |power: u32| {
        let module = FreeModule::new(&ring, vec![0]);
        module
            .groebner_basis(&[sum(&[[1, 0], [0, power]])])
            .unwrap()
            .normal_forms(&[sum(&[[2, 0]])])
    };
    assert_eq!(basis((1 << 31) - 1), Ok(vec![sum(&[[0, u32::MAX - 1]])]));
    assert_eq!(basis(1 << 31), Err(Error::ExponentOverflow));
}
