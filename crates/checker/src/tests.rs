//! The checker's arithmetic against the plain routines of `steenrod-algebra`. Whole stores, right and wrong, are put
//! before it in the tests of the command.

use fastrand::Rng;
use steenrod_algebra::{self as plain, Prime, Profile};

use crate::algebra::Algebra;
use crate::count::count;
use crate::field::Field;
use crate::lanes::{Bits, Lanes, Residues};
use crate::module::Vector;
use crate::multiply::Multiplier;

/// Both forms of some algebras, and a degree for each.
fn algebras() -> Vec<(plain::Algebra, Algebra, usize)> {
    let prime = |p| Prime::new(p).unwrap();
    let all = [
        (2, Profile::full(), 130),
        (2, Profile::a(prime(2), 3).unwrap(), 90),
        (2, Profile::e(prime(2), 4).unwrap(), 70),
        (3, Profile::full(), 420),
        (3, Profile::a(prime(3), 2).unwrap(), 150),
        (5, Profile::full(), 1300),
        (17, Profile::full(), 10_000),
        (251, Profile::full(), 130_000),
    ];
    let both = |(p, profile, top): (u8, Profile, usize)| {
        let own = Algebra::new(p, profile.exponents(), profile.bocksteins(), top);
        (plain::Algebra::with_profile(prime(p.into()), profile), own, top)
    };
    all.into_iter().map(both).collect()
}

#[test]
fn the_field_is_the_integers_modulo_p() {
    for prime in (2..256).filter_map(|p| Prime::new(p).ok()) {
        let field = Field::new(prime.get());
        assert!((0..=u16::MAX).all(|x| field.reduce(x) == x % field.p));
        assert!((1..prime.get()).all(|a| prime.mul(a, field.inverse(a)) == 1));
        for (a, b) in (0..600).step_by(7).flat_map(|a| (0..600).step_by(11).map(move |b| (a, b))) {
            assert_eq!(field.binomial(a, b), prime.binomial((a + b).into(), b.into()));
        }
    }
    let rows = [[1, 2, 0], [2, 1, 0], [0, 0, 0], [1, 2, 1]].map(Vec::from).to_vec();
    assert_eq!([3, 5].map(|p| Field::new(p).rank(rows.clone())), [2, 3]);
}

#[test]
fn a_vector_has_the_entries_that_it_was_given() {
    let rng = &mut Rng::with_seed(1);
    for p in [2, 3, 251].repeat(200) {
        let (start, len) = (rng.usize(..70), rng.usize(..200));
        let entries: Vec<u8> = (0..300)
            .map(|i| if (start..start + len).contains(&i) { rng.u8(..p) } else { 0 })
            .collect();
        let bits = |chunk: &[u8]| chunk.iter().rfold(0, |byte, bit| byte << 1 | bit);
        let bytes: Vec<u8> = if p == 2 {
            entries[start..].chunks(8).map(bits).collect()
        } else {
            entries[start..].to_vec()
        };
        let (vector, low) = (Vector::new(Field::new(p), start, &bytes), rng.usize(..300));
        let range = low..rng.usize(low..=300);
        assert_eq!(vector.part(range.clone()), entries[range]);
        assert_eq!(vector.lead(), entries.iter().rposition(|&c| c != 0));
    }
}

#[test]
fn the_monomial_order_is_that_of_stores() {
    for (plain, own, top) in algebras() {
        for degree in (0..=top.min(own.top))
            .filter(|&degree| own.dimension(degree) + plain.dimension(degree) > 0)
        {
            let (basis, expected) = (own.basis(degree), plain.basis(degree).milnor());
            let found =
                basis.order.iter().map(|&position| own.milnor(basis.monomials[position as usize]));
            let found = found.map(|x| plain::Milnor {
                q: x.q as u16,
                r: std::array::from_fn(|j| x.r[j + 1] as u16),
            });
            assert!(found.eq(expected.iter().copied()), "degree {degree} of {plain}");
        }
    }
}

/// The theorem behind the count, for a letter P: the lead of x · P is over the monomial xP, if that is not zero.
#[test]
fn a_product_leads_with_the_product_of_the_monomials() {
    for (_, algebra, top) in algebras() {
        for (k, letter) in algebra.letters.iter().enumerate() {
            for degree in (letter.degree..=top.min(algebra.top))
                .step_by(3)
                .filter(|&n| algebra.dimension(n) > 0)
            {
                let (basis, lower) = (algebra.basis(degree), degree - letter.degree);
                let mut places = vec![0; basis.order.len()];
                basis
                    .order
                    .iter()
                    .enumerate()
                    .for_each(|(place, &position)| places[position as usize] = place);
                for (position, &x) in algebra.basis(lower).monomials.iter().enumerate() {
                    let lead =
                        algebra.table(lower, k).row(position).max_by_key(|term| places[term.0]);
                    let is_zero = algebra.exponent(x, k) + 1 == letter.height;
                    assert!(
                        is_zero
                            || lead.map(|term| basis.monomials[term.0])
                                == Some(x + algebra.letter(k))
                    );
                }
            }
        }
    }
}

fn sums_are_milnors<L: Lanes>(
    plain: &plain::Algebra,
    multiplier: &Multiplier,
    n: usize,
    rng: &mut Rng,
) {
    let (prime, field) = (plain.prime(), multiplier.algebra.field);
    let mut expected = vec![vec![0; L::COUNT]; plain.dimension(n)];
    let sum = multiplier.sum::<L>(n, |m| {
        let bases = [m, n - m].map(|degree| plain.basis(degree).milnor());
        // Now and then there are more terms than one pass of the matrix product takes.
        let count = if bases[1].is_empty() { 0 } else { rng.choice([0, 1, 1, 2, 3, 12]).unwrap() };
        let term = |_| {
            let mut cells = bases.map(|basis| vec![L::ZERO; basis.len()]);
            for lane in [0, rng.usize(1..L::COUNT - 1), L::COUNT - 1] {
                let mut one = L::ZERO;
                one.mark(lane);
                let [a, b] = bases.map(|basis| {
                    [0, 1].map(|_| (rng.usize(..basis.len()), rng.u8(1..prime.get())))
                });
                for (cells, terms) in cells.iter_mut().zip([a, b]) {
                    terms.into_iter().for_each(|(i, c)| cells[i] = cells[i].add(field, c, one));
                }
                for ((i, c), (j, d)) in a.into_iter().flat_map(|x| b.map(|y| (x, y))) {
                    bases[0][i].multiply(&bases[1][j], prime, &mut |product, e| {
                        let entry = &mut expected[plain.position(&product, n)][lane];
                        *entry = prime.add(*entry, prime.mul(prime.mul(c, d), e));
                    });
                }
            }
            cells
        };
        (0..count).map(term).collect()
    });
    let lanes = |cell: &L| (0..L::COUNT).map(|lane| cell.get(lane)).collect::<Vec<_>>();
    assert!(sum.iter().map(lanes).eq(expected), "degree {n} of {plain}");
}

#[test]
fn sums_of_products_are_as_by_milnors_formula() {
    let rng = &mut Rng::with_seed(2);
    for (plain, own, top) in algebras() {
        let degrees: Vec<usize> = (0..=top).filter(|&n| plain.dimension(n) > 0).collect();
        let multiplier = Multiplier::new(own);
        let some = (0..12).map(|_| degrees[rng.usize(..degrees.len())]).collect::<Vec<_>>();
        for n in degrees.iter().take(12).chain(degrees.last()).copied().chain(some) {
            match plain.prime().get() {
                2 => sums_are_milnors::<Bits>(&plain, &multiplier, n, rng),
                _ => sums_are_milnors::<Residues>(&plain, &multiplier, n, rng),
            }
        }
    }
}

#[test]
fn the_count_is_that_of_the_list() {
    let rng = &mut Rng::with_seed(3);
    for (plain, own, top) in algebras() {
        let top = top.min(own.top);
        let degrees: Vec<usize> = (1..=top / 2).filter(|&n| plain.dimension(n) > 0).collect();
        for size in [0, 1, 2, 5, 20] {
            let mut lead = |_| {
                let degree = degrees[rng.usize(..degrees.len()) >> rng.u32(..4)];
                let (basis, index) = (own.basis(degree), rng.usize(..plain.dimension(degree)));
                (
                    (basis.monomials[basis.order[index] as usize], degree),
                    plain.basis(degree).monomials()[index],
                )
            };
            let ((leads, divisors), mut counts): ((Vec<_>, Vec<_>), _) =
                ((0..size).map(&mut lead).unzip(), vec![0; top + 1]);
            count(&own, 0, &leads, &mut counts);
            let is_multiple =
                |&&x: &&plain::Monomial| divisors.iter().any(|&divisor| plain.divides(divisor, x));
            let listed =
                (0..=top).map(|n| plain.basis(n).monomials().iter().filter(is_multiple).count());
            assert!(listed.eq(counts), "{plain}");
        }
    }
}
