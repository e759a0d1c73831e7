//! Reduced left Gröbner bases from Singular's `std`, with the options `redSB` and `redTail`.
//!
//! Its order was `(a(degrees), a(-weights), lp)`, which is our `Lex` on homogeneous elements.

use steenrod_groebner::{Field, FreeModule, MonomialOrder, PrimeField, Rationals};

use crate::{ideal, present, variables, witt};

fn compare<F: Field>(field: F, (names, rules): (&str, &str), generators: &str, singular: &str) {
    let algebra =
        present(field.clone(), variables(names, MonomialOrder::Lex), rules, None).unwrap();
    let basis = FreeModule::new(&algebra, vec![0])
        .with_bound(Some(40))
        .groebner_basis(&ideal(&algebra, generators))
        .unwrap();
    let expected = ideal(&algebra, singular);
    assert_eq!(basis.elements().len(), expected.len());
    for h in expected {
        assert!(
            basis.elements().contains(&h.scaled(&field, &field.inverse(h.last().unwrap().1))),
            "{h:?}"
        );
    }
}

#[test]
fn left_ideals_of_enveloping_algebras() {
    let (heisenberg, witt) = (("x:1:1 y:1:1 z:2:3", "x,y=z"), witt(5));
    compare(
        Rationals,
        heisenberg,
        "x^2*y+y^3+x*z,x^3-2*y*z",
        "x^2*y+y^3+x*z,x^3-2*y*z,x*y^3+4*x^2*z+2*y^2*z,y^5-5*x*y^2*z-8*y*z^2,\
         9*y^4*z-x*y*z^2-17*z^3,7*y^3*z^2+23*x*z^3,11*x*y^2*z^2+14*y*z^3,y^2*z^3,\
         107*x*y*z^3-44*z^4,x^2*z^3,y*z^4,x*z^4,z^5",
    );
    compare(
        Rationals,
        heisenberg,
        "x^2,y^3",
        "x^2,y^3,x*y^2*z-y*z^2,y^2*z^2,3*x*y*z^2-2*z^3,y*z^3,x*z^3,z^4",
    );
    compare(
        Rationals,
        (&witt.0, &witt.1),
        "e1^2+e2,e1*e3-e2^2",
        "e1^2+e2,e1*e3-e2^2,e1*e2^2-4*e1*e4+e2*e3+5*e5,4*e2^3-21*e1*e5+3*e3^2,\
         16*e1*e2*e4+3*e2^2*e3-13*e2*e5-10*e3*e4,816*e2^2*e4-280*e2*e3^2+1665*e3*e5-1192*e4^2,\
         34*e1*e2*e5+2*e2*e3^2-21*e3*e5-8*e4^2,1055*e2^2*e5-40*e2*e3*e4+7*e3^3-3998*e4*e5,\
         8440*e1*e4^2-5240*e2*e3*e4-349*e3^3-8054*e4*e5,\
         277472*e2*e4^2+71496*e3^2*e4+5153947*e5^2,34684*e2*e3*e5-328*e3^2*e4+139683*e5^2,\
         34684*e1*e4*e5-176*e3^2*e4+81085*e5^2,1508*e2^2*e3^2+1440*e3^2*e4+40025*e5^2,\
         24047323*e3^2*e5-60663728*e3*e4^2,24047323*e2*e4*e5+12983459*e3*e4^2,\
         24047323*e1*e5^2+1442260*e3*e4^2,24047323*e2*e3^3-198766999*e3*e4^2,e4^3,e3*e4*e5,\
         e2*e5^2,e3^4,e2*e3^2*e4,e4^2*e5,e3*e5^2,e3^3*e4,e4*e5^2,e3^2*e4^2,e5^3",
    );
    compare(
        PrimeField::new(5).unwrap(),
        heisenberg,
        "x^5,x*y^2+2*y*z",
        "x*y^2+2*y*z,x^5,x^4*y*z,x^3*y*z^2",
    );
}
