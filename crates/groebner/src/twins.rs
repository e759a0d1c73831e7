//! Every way to a reduced Gröbner basis against the paper's algorithm, one pair at a time.

use fastrand::Rng;

use crate::buchberger::Buchberger;
use crate::route::by_degrevlex;
use crate::*;

/// F_7 as a field of a user's own, which has no arithmetic for matrices.
#[derive(Clone, Debug)]
struct Seven;

impl Field for Seven {
    type Element = u8;

    fn integer(&self, n: &BigInt) -> u8 {
        PrimeField::new(7).unwrap().integer(n) as u8
    }

    fn is_zero(&self, a: &u8) -> bool {
        *a == 0
    }

    fn add(&self, a: &u8, b: &u8) -> u8 {
        (a + b) % 7
    }

    fn neg(&self, a: &u8) -> u8 {
        (7 - a) % 7
    }

    fn mul(&self, a: &u8, b: &u8) -> u8 {
        a * b % 7
    }

    fn inverse(&self, a: &u8) -> u8 {
        (1..7).find(|b| a * b % 7 == 1).unwrap()
    }

    fn one(&self) -> u8 {
        1
    }
}

fn plain_basis<A: FilteredAlgebra>(
    module: &FreeModule<'_, A>,
    generators: &[Vector<A::Field>],
) -> Vec<Vector<A::Field>> {
    let (field, mut buchberger) = (module.algebra.field(), Buchberger::new(module.clone()));
    generators
        .iter()
        .filter(|x| !x.is_zero())
        .for_each(|x| buchberger.append(x.clone(), Combination::default()));
    buchberger.complete().unwrap();
    let all = buchberger.elements;
    let mut leads: Vec<_> = all.iter().filter_map(|h| module.lead(h)).collect();
    leads.sort();
    leads.dedup();
    let minimal =
        leads.iter().filter(|a| !leads.iter().any(|b| b != *a && b.0 == a.0 && b.1.divides(&a.1)));
    // An element of the reduced basis is a minimal lead less its normal form.
    let elements = minimal.map(|&lead| {
        let mut h = Combination::single(field, lead.clone());
        h.add_scaled(field, &module.reduce(h.clone(), &all).remainder, &field.minus_one());
        h
    });
    GroebnerBasis::new(module.clone(), elements.collect()).elements().to_vec()
}

fn random_words<F: Field>(field: &F, n: usize, rng: &mut Rng) -> Words<F> {
    let term = |_| {
        let word = (0..rng.usize(..3)).map(|_| rng.usize(..n)).collect();
        (
            word,
            field.integer(&if rng.u8(..8) == 0 {
                rng.i128(..).into()
            } else {
                rng.i8(-3..4).into()
            }),
        )
    };
    Combination::sum(field, (0..3).map(term))
}

/// Returns how many quotients were of finite dimension and not zero, and how many were infinite.
fn compare<F: Field>(field: &F, seed: u64) -> [usize; 2] {
    let (rng, mut counts, watch) = (&mut Rng::with_seed(seed), [0, 0], |_| Ok(()));
    for _ in 0..150 {
        let (n, rank) = rng.choice([(2, 1), (3, 1), (3, 1), (2, 2), (1, 3)]).unwrap();
        let orders = [
            MonomialOrder::DegRevLex,
            MonomialOrder::Lex,
            MonomialOrder::DegLex,
            MonomialOrder::Avoiding,
        ];
        let variables = Variables::new(vec![Variable::new("x"); n], rng.choice(orders).unwrap());
        let relations = (0..rng.usize(..4) / 3).map(|_| random_words(field, n, rng)).collect();
        let ring = PresentedAlgebra::commutative(field.clone(), variables, relations).unwrap();
        let order =
            rng.choice([ModuleOrder::PositionOverTerm, ModuleOrder::TermOverPosition]).unwrap();
        let module =
            FreeModule::new(&ring, (0..rank).map(|_| rng.i64(-1..2)).collect()).with_order(order);
        let (count, mut generators) = (rng.usize(1..4), Vec::new());
        for _ in 0..count {
            let mut x = Vector::<F>::default();
            for i in 0..rank {
                x.add_scaled(
                    field,
                    &ring.evaluate(&random_words(field, n, rng)).at(i),
                    &field.one(),
                );
            }
            generators.push(x);
        }

        let (expected, basis) =
            (plain_basis(&module, &generators), module.groebner_basis(&generators).unwrap());
        assert_eq!(basis.elements(), expected, "{generators:?}");
        let mut ways = vec![f4::groebner_basis(&module, &generators, &watch)];
        if ring.relations().is_empty() {
            ways.push(by_degrevlex(&module, &generators, &watch));
            match basis.quotient_basis(None) {
                Ok(terms) => counts[0] += usize::from(!terms.is_empty()),
                Err(_) => counts[1] += 1,
            }
        }
        for elements in ways {
            assert_eq!(
                GroebnerBasis::new(module.clone(), elements.unwrap()).elements(),
                expected,
                "{generators:?}"
            );
        }
    }
    counts
}

#[test]
fn every_way_gives_the_basis_of_the_plain_algorithm() {
    let prime = |p| PrimeField::new(p).unwrap();
    for counts in [
        compare(&F2, 1),
        compare(&prime(32003), 2),
        compare(&prime(4_294_967_291), 3),
        compare(&Seven, 4),
        compare(&Rationals, 5),
    ] {
        assert!(counts.iter().all(|&count| count >= 10), "the ideals are too dull: {counts:?}");
    }
}

#[test]
fn rational_arithmetic_agrees_with_the_library() {
    let mut rng = Rng::with_seed(6);
    let mut integer = || BigInt::from(rng.i128(..) >> rng.u8(..128)).pow(rng.u32(..3));
    let mut fraction = || num_rational::BigRational::new(integer(), integer() * 2 + 1);
    for _ in 0..2000 {
        let (a, b) = (fraction(), fraction());
        // The digits are compared, since equal fractions need not be in lowest terms.
        assert_eq!(Rationals.add(&a, &b).to_string(), (&a + &b).to_string());
        assert_eq!(Rationals.mul(&a, &b).to_string(), (&a * &b).to_string());
    }
}
