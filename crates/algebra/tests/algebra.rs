//! The algebra against classical identities and the paper's claims about gr A.

use std::sync::Arc;

use fastrand::Rng;
use steenrod_algebra::{
    Algebra, Element, Milnor, Presentation, PresentationError, Prime, Profile, Term,
};

fn prime(p: i64) -> Prime {
    Prime::new(p).unwrap()
}

fn power(p: Prime, n: u16) -> Element {
    Element::milnor(p, Milnor::p(&[n]))
}

fn random_milnor(rng: &mut Rng, algebra: &Algebra, max_degree: usize) -> Milnor {
    loop {
        let degree = rng.usize(..=max_degree);
        if let Some(&milnor) = rng.choice(algebra.basis(degree).milnor()) {
            return milnor;
        }
    }
}

#[test]
fn dimensions_are_the_known_ones() {
    let algebra = Algebra::new(Prime::TWO);
    let low: Vec<usize> = (0..11).map(|n| algebra.dimension(n)).collect();
    assert_eq!(low, [1, 1, 1, 2, 2, 2, 3, 4, 4, 5, 6]);
    assert_eq!([100, 200, 261].map(|n| algebra.dimension(n)), [1189, 15499, 47539]);
    assert_eq!(algebra.max_degree(), 511);

    let a2 = Profile::new(Prime::TWO, &[Some(3), Some(2), Some(1)], Some(0), 0).unwrap();
    let a2 = Algebra::with_profile(Prime::TWO, a2);
    assert_eq!(((0..512).map(|n| a2.dimension(n)).sum::<usize>(), a2.top_degree()), (64, Some(23)));
    let a1 =
        Algebra::with_profile(prime(3), Profile::new(prime(3), &[Some(1)], Some(0), 3).unwrap());
    assert_eq!(((0..99).map(|n| a1.dimension(n)).sum::<usize>(), a1.top_degree()), (12, Some(14)));
}

#[test]
fn positions_invert_the_basis_up_to_the_limit() {
    for p in [2, 3, 7, 251] {
        let algebra = Algebra::new(prime(p));
        for degree in (0..120).chain([algebra.max_degree()]) {
            let basis = algebra.basis(degree).milnor();
            assert_eq!(basis.len(), algebra.dimension(degree));
            for (position, milnor) in basis.iter().enumerate() {
                assert_eq!(
                    (milnor.degree(prime(p)), algebra.position(milnor, degree)),
                    (degree, position)
                );
            }
        }
    }
}

#[test]
fn the_order_is_least_weight_then_avoiding_low_generators() {
    // Sq(7), Sq(4,1) and Sq(1,2) have weights 3, 4 and 4, and Sq(0,0,1) has weight 5.
    let rising = [&[0, 0, 1][..], &[1, 2], &[4, 1], &[7]].map(Milnor::p);
    assert_eq!(Algebra::new(Prime::TWO).basis(7).milnor(), rising);
}

#[test]
fn the_adem_relations_hold() {
    for p in [2, 3, 5].map(prime) {
        let n = u16::from(p.get());
        for (a, b) in (1..14).flat_map(|b| (1..n * b).map(move |a| (a, b))) {
            let mut sum = Element::zero(p);
            for i in 0..=a / n {
                let c = p.binomial(((n - 1) * (b - i) - 1).into(), (a - n * i).into());
                let c = if (a + i) % 2 == 0 { c } else { p.neg(c) };
                sum.add_scaled(&power(p, a + b - i).multiply(&power(p, i)), c);
            }
            assert_eq!(power(p, a).multiply(&power(p, b)), sum, "P{a} P{b} at p = {p}");
        }
    }
}

#[test]
fn the_bocksteins_are_commutators() {
    for p in [3, 5].map(prime) {
        let q = |k: u32| Element::milnor(p, Milnor { q: 1 << k, ..Milnor::ONE });
        for k in 0..3 {
            let operation = power(p, u16::from(p.get()).pow(k));
            let mut commutator = operation.multiply(&q(k));
            commutator.add_scaled(&q(k).multiply(&operation), p.neg(1));
            assert_eq!(commutator, q(k + 1));
        }
    }
}

#[test]
fn the_product_is_associative_and_commutative_in_the_associated_graded() {
    let rng = &mut Rng::with_seed(1);
    for (p, max_degree) in [(2, 40), (3, 130), (5, 400)] {
        let (p, algebra) = (prime(p), Algebra::new(prime(p)));
        for _ in 0..400 {
            let [a, b, c] = [(); 3].map(|()| random_milnor(rng, &algebra, max_degree));
            let [x, y, z] = [a, b, c].map(|milnor| Element::milnor(p, milnor));
            assert_eq!(x.multiply(&y).multiply(&z), x.multiply(&y.multiply(&z)));

            let weight = algebra.weight(&a) + algebra.weight(&b);
            let survives = algebra
                .generators()
                .iter()
                .all(|g| g.exponent_in(&a) + g.exponent_in(&b) < g.height);
            let product = x.multiply(&y);
            let lowest: Vec<Milnor> =
                product.terms().map(|(m, _)| m).filter(|m| algebra.weight(m) <= weight).collect();
            assert_eq!(lowest, Vec::from_iter(survives.then(|| a.times(&b))));

            let divides =
                algebra.generators().iter().all(|g| g.exponent_in(&a) <= g.exponent_in(&b));
            assert_eq!(algebra.divides(algebra.monomial(&a), algebra.monomial(&b)), divides);
        }
    }
}

#[test]
fn ordered_products_are_a_basis() {
    let algebra = Algebra::new(Prime::TWO);
    // Sq(4,1) lies over P^0_2 P^2_1, and Sq(0,1) Sq(4) = Sq(4,1).
    assert_eq!(algebra.ordered_product(&Milnor::p(&[4, 1])).to_string(), "Sq(4,1)");
    // Sq2 Sq4 = Sq6 + Sq5 Sq1 = Sq(6) + Sq(3,1).
    assert_eq!(algebra.ordered_product(&Milnor::p(&[6])).to_string(), "Sq(6) + Sq(3,1)");
    let rng = &mut Rng::with_seed(2);
    for p in [2, 3].map(prime) {
        let algebra = Algebra::new(p);
        for _ in 0..60 {
            let element = Element::milnor(p, random_milnor(rng, &algebra, 45));
            let mut sum = Element::zero(p);
            for (milnor, c) in algebra.to_ordered_products(&element) {
                sum.add_scaled(&algebra.ordered_product(&milnor), c);
            }
            assert_eq!(sum, element);
        }
    }
}

#[test]
fn bad_primes_profiles_and_presentations_are_refused() {
    assert!([-3, 0, 1, 9, 257].iter().all(|&p| Prime::new(p).is_err()));
    assert!(Profile::new(Prime::TWO, &[Some(2)], Some(0), 0).is_err());
    assert!(Profile::new(prime(3), &[Some(1)], Some(0), 1).is_err());

    let algebra = Arc::new(Algebra::new(Prime::TWO));
    let term = |generator, n| Term { generator, operation: Milnor::p(&[n]), coefficient: 1 };
    let present = |terms| Presentation::new(algebra.clone(), &[3, -1], [terms]);
    assert!(matches!(present(vec![term(2, 1)]), Err(PresentationError::UnknownGenerator { .. })));
    assert!(matches!(present(vec![term(0, 512)]), Err(PresentationError::UnknownOperation { .. })));
    assert!(matches!(
        present(vec![term(0, 1), term(1, 1)]),
        Err(PresentationError::Inhomogeneous { .. })
    ));
    assert!(present(vec![term(0, 1), term(0, 1)]).unwrap().relations().is_empty());
    let module = present(vec![term(0, 0), term(1, 4)]).unwrap();
    assert_eq!(
        (module.generators(), &module.relations_in(3)[0].terms),
        (&[-1, 3][..], &vec![term(0, 4), term(1, 0)])
    );
}
