//! Over a finite-dimensional algebra a submodule is a subspace, and every claim is about ranks.

use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use steenrod_groebner::{
    BigInt, Combination, Element, F2, Field, FilteredAlgebra, FreeModule, ModuleOrder,
    MonomialOrder, PresentedAlgebra, PrimeField, Rationals, Resolution, Vector,
};

use crate::{present, variables};

/// Variables, rules, truncation, and the dimension, which is known beforehand.
type Example = (&'static str, &'static str, Option<u32>, usize);

const A1: Example = ("a:1:1 b:2:1 q:3:3", "a,b=q;a^2;b^2-a*q;q^2", None, 8);
const HEISENBERG_MOD_3: Example = ("x:1:1 y:1:1 z:2:3", "x,y=z;x^3;y^3;z^3", None, 27);
const A1_MOD_3: Example = ("!a:1:1 p:4:1 !b:5:3", "p,a=b;p^3", None, 12);
const ANY_FIELD: [Example; 6] = [
    ("x y", "x^2-y^2;x*y", None, 4),
    ("x y", "x^2-y-1;y^3-x*y", None, 6),
    ("!x !y z", "x^2;y^2;z^2-x*y", None, 8),
    ("x:1:1 y:1:1 z:2:3", "x,y=z", Some(4), 11),
    ("x:1:1 y:1:1", "x,y=x^3", Some(5), 15),
    ("t:1:0 x:1:1 y:2:2", "t,x=y;t^2;t*y", Some(3), 7),
];

fn rank<F: Field>(field: &F, vectors: impl IntoIterator<Item = Vector<F>>) -> usize {
    let mut rows: Vec<Vector<F>> = Vec::new();
    for mut vector in vectors {
        while let Some((key, c)) = vector.last() {
            let Some(row) = rows.iter().find(|row| row.last().unwrap().0 == key) else {
                rows.push(vector);
                break;
            };
            let scalar = field.neg(&field.mul(c, &field.inverse(row.last().unwrap().1)));
            vector.add_scaled(field, row, &scalar);
        }
    }
    rows.len()
}

struct Fixture<F: Field> {
    algebra: PresentedAlgebra<F>,
    basis: Vec<Element<F>>,
}

impl<F: Field> Fixture<F> {
    fn new(field: F, (names, rules, truncation, dimension): Example, rng: &mut Rng) -> Self {
        let order = rng
            .choice([
                MonomialOrder::DegRevLex,
                MonomialOrder::Lex,
                MonomialOrder::DegLex,
                MonomialOrder::Avoiding,
            ])
            .unwrap();
        let algebra = present(field.clone(), variables(names, order), rules, truncation).unwrap();
        let terms = FreeModule::new(&algebra, vec![0])
            .groebner_basis(&[])
            .unwrap()
            .quotient_basis(None)
            .unwrap();
        assert_eq!(terms.len(), dimension, "{rules}");
        Self {
            basis: terms
                .into_iter()
                .map(|(_, monomial)| Combination::single(&field, monomial))
                .collect(),
            algebra,
        }
    }

    /// The dimension of the submodule that these generate.
    fn span(&self, generators: &[Vector<F>]) -> usize {
        let module = FreeModule::new(&self.algebra, Vec::new());
        rank(
            self.algebra.field(),
            generators.iter().flat_map(|x| self.basis.iter().map(|a| module.act(a, x))),
        )
    }

    fn random(
        &self,
        rng: &mut Rng,
        module: &FreeModule<'_, PresentedAlgebra<F>>,
        homogeneous: bool,
    ) -> Vector<F> {
        let all = (0..module.degrees().len()).flat_map(|i| self.basis.iter().map(move |a| a.at(i)));
        let mut all: Vec<Vector<F>> = all.collect();
        let degree = module.degree(&all[rng.usize(..all.len())]);
        all.retain(|x| {
            if homogeneous {
                module.degree(x) == degree
            } else {
                module.degree(x) >= degree && rng.bool()
            }
        });
        let (field, mut sum) = (self.algebra.field(), Combination::default());
        all.iter()
            .for_each(|x| sum.add_scaled(field, x, &field.integer(&BigInt::from(rng.i8(-2..3)))));
        sum
    }

    fn check(&self, rng: &mut Rng) {
        let (field, dimension) = (self.algebra.field(), self.basis.len());
        let order =
            rng.choice([ModuleOrder::PositionOverTerm, ModuleOrder::TermOverPosition]).unwrap();
        let module =
            FreeModule::new(&self.algebra, (0..rng.usize(1..4)).map(|_| rng.i64(-1..2)).collect())
                .with_order(order);
        let graded = self.algebra.is_graded() && rng.bool();
        let tuple: Vec<Vector<F>> =
            (0..rng.usize(..5)).map(|_| self.random(rng, &module, graded)).collect();
        let span = self.span(&tuple);

        let [a, b, c] = [(); 3].map(|()| self.random(rng, &module, false).component(0));
        assert_eq!(
            self.algebra.multiply(&self.algebra.multiply(&a, &b), &c),
            self.algebra.multiply(&a, &self.algebra.multiply(&b, &c))
        );

        let basis = module.groebner_basis(&tuple).unwrap();
        assert_eq!(
            basis.quotient_basis(None).unwrap().len(),
            module.degrees().len() * dimension - span
        );
        assert_eq!(self.span(&[&tuple[..], basis.elements()].concat()), span);
        let others: Vec<Vector<F>> =
            tuple.iter().rev().cloned().chain(tuple.first().map(|x| module.act(&a, x))).collect();
        assert_eq!(module.groebner_basis(&others).unwrap().elements(), basis.elements());

        let x = self.random(rng, &module, false);
        assert_eq!(
            basis.contains(&x).unwrap(),
            self.span(&[&tuple[..], std::slice::from_ref(&x)].concat()) == span
        );
        assert_eq!(
            basis.normal_forms(std::slice::from_ref(&x)).unwrap(),
            [basis.normal_form(&x).unwrap()]
        );
        let division = module.divide(&x, &tuple).unwrap();
        let mut sum = module.combine(&division.quotients, |i| &tuple[i]);
        sum.add_scaled(field, &division.remainder, &field.one());
        assert_eq!(sum, x);

        for tuple in [&tuple[..], basis.elements()] {
            let syzygies = module.syzygies(tuple).unwrap();
            assert!(syzygies.iter().all(|syzygy| module.combine(syzygy, |i| &tuple[i]).is_zero()));
            assert_eq!(self.span(&syzygies), tuple.len() * dimension - span);
        }

        let methods = [Resolution::vertical, Resolution::degree_by_degree];
        for resolution in
            methods.iter().filter(|_| graded).map(|method| method(&module, &tuple, 3).unwrap())
        {
            let (ranks, differentials) = (resolution.ranks(), &resolution.differentials);
            let mut image = module.degrees().len() * dimension - span;
            for s in 0..ranks.len().min(3) {
                let next = differentials.get(s).map_or(&[][..], Vec::as_slice);
                assert!(
                    next.iter().all(|x| x.terms().all(|(key, _)| !key.1.is_one())),
                    "not minimal"
                );
                if s > 0 {
                    assert!(
                        next.iter()
                            .all(|x| module.combine(x, |i| &differentials[s - 1][i]).is_zero())
                    );
                } else {
                    let units: Vec<Vector<F>> =
                        resolution.generators.iter().map(|&i| self.algebra.one().at(i)).collect();
                    let images: Vec<Vector<F>> =
                        next.iter().map(|x| module.combine(x, |i| &units[i])).collect();
                    assert_eq!(self.span(&[&tuple[..], &images[..]].concat()), span);
                    assert_eq!(
                        self.span(&[&tuple[..], &units[..]].concat()),
                        module.degrees().len() * dimension
                    );
                }
                assert_eq!(self.span(next), ranks[s] * dimension - image, "not exact at {s}");
                image = self.span(next);
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn over_finite_fields(seed: u64) {
        let (rng, f3) = (&mut Rng::with_seed(seed), PrimeField::new(3).unwrap());
        let others = ANY_FIELD.iter().flat_map(|&example| [F2, PrimeField::new(7).unwrap()].map(|field| (field, example)));
        for (field, example) in [(F2, A1), (f3, HEISENBERG_MOD_3), (f3, A1_MOD_3)].into_iter().chain(others) {
            Fixture::new(field, example, rng).check(rng);
        }
    }

    #[test]
    fn over_the_rationals(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let example = rng.choice(ANY_FIELD).unwrap();
        Fixture::new(Rationals, example, rng).check(rng);
    }
}
