use steenrod_groebner::{
    Error, F2, Field, FilteredAlgebra, FreeModule, MonomialOrder, PresentedAlgebra, PrimeField,
    Rationals, Resolution, RulesError,
};

use crate::{algebra, ideal, present, variables, witt};

/// The degrees of the generators, on which both methods must agree.
fn resolve<F: Field>(
    algebra: &PresentedAlgebra<F>,
    relations: &str,
    bound: Option<i64>,
    max_s: usize,
) -> Vec<Vec<i64>> {
    let (module, relations) =
        (FreeModule::new(algebra, vec![0]).with_bound(bound), ideal(algebra, relations));
    let degrees = Resolution::vertical(&module, &relations, max_s).unwrap().degrees;
    assert_eq!(degrees, Resolution::degree_by_degree(&module, &relations, max_s).unwrap().degrees);
    degrees
}

#[test]
fn the_koszul_complex_the_twisted_cubic_and_a_square_zero_ring() {
    let all = usize::MAX;
    assert_eq!(
        resolve(&algebra(Rationals, "x y z", ""), "x,y,z", None, all),
        [vec![0], vec![1; 3], vec![2; 3], vec![3]]
    );
    let ring = algebra(PrimeField::new(32003).unwrap(), "w x y z", "");
    assert_eq!(
        resolve(&ring, "w*y-x^2,w*z-x*y,x*z-y^2", None, all),
        [vec![0], vec![2; 3], vec![3; 2]]
    );
    let powers: Vec<Vec<i64>> = (0..8).map(|s| vec![s; 1 << s]).collect();
    assert_eq!(resolve(&algebra(F2, "x y", "x^2;x*y;y^2"), "x,y", None, 7), powers);
}

#[test]
fn the_twisted_cubic_has_hilbert_function_3d_plus_1() {
    let ring = algebra(Rationals, "w x y z", "");
    let basis = FreeModule::new(&ring, vec![0])
        .groebner_basis(&ideal(&ring, "w*y-x^2,w*z-x*y,x*z-y^2"))
        .unwrap();
    assert!(
        basis
            .hilbert_function(Some(9))
            .unwrap()
            .into_iter()
            .eq((0..10).map(|d| (d, 3 * d as usize + 1)))
    );
    let members = ideal(&ring, "w*z^2-y^3,w*z^2-x^3")
        .iter()
        .map(|x| basis.contains(x).unwrap())
        .collect::<Vec<_>>();
    assert_eq!(members, [true, false]);
}

#[test]
fn goncharovas_theorem() {
    let (names, rules) = witt(16);
    let enveloping = algebra(Rationals, &names, &rules);
    assert_eq!(
        resolve(&enveloping, "e1,e2", Some(16), usize::MAX),
        [vec![0], vec![1, 2], vec![5, 7], vec![12, 15]]
    );
    let unbounded = FreeModule::new(&enveloping, vec![0]).groebner_basis(&ideal(&enveloping, "e1"));
    assert_eq!(unbounded.unwrap_err(), Error::InfiniteFiltration);
}

#[test]
fn an_exterior_algebra_has_polynomial_cohomology() {
    let exterior = algebra(Rationals, "!x !y !z", "");
    assert_eq!(ideal(&exterior, "y*x"), ideal(&exterior, "-x*y"));
    let ranks: Vec<usize> = resolve(&exterior, "x,y,z", None, 5).iter().map(Vec::len).collect();
    assert_eq!(ranks, [1, 3, 6, 10, 15, 21]);
}

#[test]
fn bad_presentations_name_their_generators() {
    let error = |names: &str, rules: &str| {
        present(Rationals, variables(names, MonomialOrder::Lex), rules, None).unwrap_err()
    };
    assert!(
        error("x:1:1 y:1:1 z:2:2", "x,y=z").to_string().starts_with("[x, y] does not raise weight")
    );
    // The Jacobi identity fails on a, b and c.
    let jacobi = error("a:1:1 b:1:1 c:1:1 d:2:3 e:3:5", "a,b=d;c,d=e");
    assert!(matches!(jacobi, RulesError::NotAssociative { word, .. } if word == "c*b*a"));
    // x² = 0 would give 2xz = 0.
    assert!(
        matches!(error("x:1:1 y:1:1 z:2:3", "x,y=z;x^2"), RulesError::NotAssociative { generators, .. } if generators.contains(&1))
    );
    assert!(matches!(
        error("x:1:1 y:1:1 z:2:3", "x,y=z;y,x=z"),
        RulesError::Repeated { commutator: 1, .. }
    ));
    assert_eq!(error("x:1:1", "x^2-x^3"), RulesError::NeedsTruncation);
}

#[test]
fn degenerate_inputs() {
    let (field, ring, zero_ring) =
        (algebra(F2, "", ""), algebra(Rationals, "x y", ""), algebra(F2, "x", "1"));
    assert_eq!(resolve(&field, "", None, 9), [[0]]);
    for relations in ["", "0", "x*y-y*x"] {
        assert_eq!(resolve(&ring, relations, None, 9), [[0]]);
        assert!(
            FreeModule::new(&ring, vec![0])
                .groebner_basis(&ideal(&ring, relations))
                .unwrap()
                .elements()
                .is_empty()
        );
    }
    assert_eq!(
        FreeModule::new(&ring, vec![0]).syzygies(&ideal(&ring, "x,0")).unwrap(),
        [ring.one().at(1)]
    );
    assert_eq!(resolve(&ring, "x,2", None, 9), [[0; 0]]);
    assert_eq!(resolve(&zero_ring, "x", None, 9).concat(), [0; 0]);

    let unit = FreeModule::new(&ring, vec![0]).groebner_basis(&ideal(&ring, "x*y-1,x")).unwrap();
    assert_eq!(
        (unit.elements(), unit.quotient_basis(None).unwrap().len()),
        (&ideal(&ring, "1")[..], 0)
    );
    assert_eq!(
        Resolution::degree_by_degree(&FreeModule::new(&ring, vec![]), &[], 9).unwrap().ranks(),
        [0]
    );

    // A relation of the algebra kills y, and one of the module kills its second generator.
    assert_eq!(resolve(&algebra(Rationals, "x y", "x-x;y"), "x,y", None, 9), [[0], [1]]);
    let mut kills = ring.variable(0).at(0);
    kills.add_scaled(&Rationals, &ring.one().at(1), &Rationals.minus_one());
    let resolution = Resolution::vertical(
        &FreeModule::new(&ring, vec![0, 1]),
        &[kills, ring.variable(1).at(1)],
        9,
    )
    .unwrap();
    assert_eq!((resolution.generators, resolution.degrees), (vec![0], vec![vec![0], vec![2]]));
}

#[test]
fn past_the_bound_nothing_is_claimed() {
    let ring = algebra(Rationals, "x y", "");
    let module = FreeModule::new(&ring, vec![0]).with_bound(Some(2));
    let basis = module.groebner_basis(&ideal(&ring, "x^3")).unwrap();
    assert_eq!(
        basis.contains(&ideal(&ring, "x^3")[0]),
        Err(Error::NotComputed { degree: 3, bound: 2 })
    );
    assert_eq!(
        module.syzygies(&ideal(&ring, "x,y-1")).unwrap_err(),
        Error::Inhomogeneous { element: 1 }
    );
}
