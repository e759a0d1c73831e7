//! Products, maps and Massey products, against theorems.

use steenrod::algebra::{Prime, Span};
use steenrod::engine::{InstructionSet, Range};
use steenrod::ext::{Bidegree, Class, LinearMap, Products, Request};
use steenrod::formats::{ModuleOptions, Morphism, Source, find_module, read_map};
use steenrod::{Coset, Ext, Options, Value};

fn options(p: i64, over: &str) -> ModuleOptions {
    let mut options = ModuleOptions::default();
    (options.prime, options.over) = (Some(Prime::new(p).unwrap()), Some(over.to_owned()));
    options
}

fn ext(module: &str, p: i64, over: &str) -> Ext {
    Ext::new(module, &find_module(module, &options(p, over)).unwrap().module, Options::default())
}

fn classes(ext: &mut Ext, range: Range) -> Vec<Class> {
    let prime = ext.module().algebra().prime();
    ext.dimensions(range)
        .unwrap()
        .basis()
        .map(|(bidegree, index)| Class::basis(prime, bidegree, index))
        .collect()
}

/// x times (−1)^n.
fn signed(p: i64, mut x: Class, n: i32) -> Class {
    x.coordinates.scale(if n % 2 == 0 { 1 } else { p as u8 - 1 });
    x
}

#[test]
fn products_lifted_from_either_side_commute_and_associate() {
    for (p, over, top) in
        [(2, "A", 52), (3, "A", 110), (5, "A", 330), (2, "A(2)", 70), (3, "A(1)", 80)]
    {
        let (mut sphere, range) =
            (ext("S0", p, over), Range::default().max_t(top.into()).max_s(14));
        let (all, dimensions) = (classes(&mut sphere, range), sphere.dimensions(range).unwrap());
        // As a module, so that x · y is always read from the chain map of y.
        let mut products = Products::new(sphere.module().algebra().prime(), false);
        let resolution = sphere.resolution(range).unwrap();
        let lifted = Request::answer(products.all(&dimensions), resolution, resolution).unwrap();
        lifted.into_iter().for_each(|multiples| products.insert(multiples));
        let fits = |bidegree: Bidegree| range.allows(bidegree.s, bidegree.t);
        let (mut odd, mut triples) = (0, 0);
        for (x, y) in all
            .iter()
            .flat_map(|x| all.iter().map(move |y| (x, y)))
            .filter(|(x, y)| fits(x.bidegree + y.bidegree))
        {
            let (xy, sign) =
                (products.multiply(x, y).unwrap(), x.bidegree.stem() * y.bidegree.stem());
            assert_eq!(xy, signed(p, products.multiply(y, x).unwrap(), sign));
            odd += usize::from(sign % 2 == 1 && !xy.is_zero());
            for z in all.iter().filter(|z| fits(xy.bidegree + z.bidegree)) {
                let xyz = products.multiply(&xy, z).unwrap();
                assert_eq!(xyz, products.multiply(x, &products.multiply(y, z).unwrap()).unwrap());
                triples +=
                    usize::from(!xyz.is_zero() && [x, y, z].iter().all(|x| x.bidegree.stem() > 0));
            }
        }
        assert!(odd > 0 && triples > 10, "{p} {over}: {odd} {triples}");
    }
}

#[test]
fn generators_and_relations_give_every_product_that_chain_maps_do() {
    for (module, p, over, top) in [
        ("S0", 2, "A", 64),
        ("S0", 3, "A", 150),
        ("S0", 3, "A(1)", 100),
        ("S0", 2, "A(2)", 70),
        ("C2[-3]", 2, "A", 44),
        ("Cp[1]", 3, "A", 100),
    ] {
        let (mut ext, range) = (ext(module, p, over), Range::default().max_t(top).max_s(14));
        let (structure, own) = (ext.structure(range).unwrap(), classes(&mut ext, range));
        let (mut sphere, wide) = (self::ext("S0", p, over), range.max_t(top + 3));
        let (ring, mut products) =
            (classes(&mut sphere, wide), Products::new(Prime::new(p).unwrap(), false));
        let (all, resolution) =
            (products.all(structure.dimensions()), ext.resolution(range).unwrap());
        let lifted = Request::answer(all, resolution, sphere.resolution(wide).unwrap()).unwrap();
        lifted.into_iter().for_each(|multiples| products.insert(multiples));
        let mut nonzero = 0;
        for (x, y) in ring.iter().flat_map(|x| own.iter().map(move |y| (x, y))) {
            let product = structure.multiply(x, y);
            assert_eq!(product, products.multiply(x, y), "{module} {p} {over}: {x:?} {y:?}");
            nonzero +=
                usize::from(product.is_some_and(|xy| !xy.is_zero()) && x.bidegree.stem() > 0);
        }
        assert!(nonzero > 100, "{module} {p} {over}: {nonzero}");
    }
}

#[test]
fn the_ring_is_the_same_on_every_instruction_set() {
    for (p, top) in [(2, 56), (3, 90)] {
        let relations = InstructionSet::available().zip(0..).map(|(set, seed)| {
            let mut options = Options::default();
            (options.settings.instruction_set, options.settings.seed) = (set, seed);
            let mut sphere = Ext::new("S0", ext("S0", p, "A").module(), options);
            sphere.structure(Range::default().max_t(top)).unwrap().relations().to_vec()
        });
        let relations: Vec<_> = relations.collect();
        assert!(relations[0].len() > 30 && relations.iter().all(|other| *other == relations[0]));
    }
}

/// Whether two cosets meet.
fn meet(prime: Prime, sides: [(Class, Vec<Class>); 2]) -> bool {
    let [(a, more), (mut b, others)] = sides;
    b.coordinates.add_scaled(&a.coordinates, prime.neg(1));
    !Span::of(prime, more.into_iter().chain(others).map(|x| x.coordinates)).add(b.coordinates)
}

#[test]
fn massey_products_juggle() {
    for (p, module, top, least) in [(2, "S0", 19, 20), (3, "S0", 50, 20), (3, "Cp[1]", 42, 10)] {
        let (mut ext, range) = (ext(module, p, "A"), Range::default().max_t(top).max_s(7));
        let prime = ext.module().algebra().prime();
        ext.structure(range).unwrap();
        let (last, mut ring) = (classes(&mut ext, range), classes(ext.ring(), range));
        ring.retain(|x| (1..=3).contains(&x.bidegree.s));
        let (mut nonzero, triples) =
            (0, ring.iter().flat_map(|a| ring.iter().map(move |b| (a, b))));
        for ((a, b), c) in triples.flat_map(|pair| ring.iter().map(move |c| (pair, c))) {
            let abc = a.bidegree + b.bidegree + c.bidegree;
            for d in
                last.iter().filter(|d| range.allows(abc.s + d.bidegree.s - 1, abc.t + d.bidegree.t))
            {
                let total = Bidegree { s: abc.s + d.bidegree.s - 1, t: abc.t + d.bidegree.t };
                if !last.iter().any(|x| x.bidegree == total) {
                    continue;
                }
                let (Value::Coset(left), Value::Coset(right)) =
                    (ext.massey(b, c, d).unwrap(), ext.ring().massey(a, b, c).unwrap())
                else {
                    continue;
                };
                // a ⟨b, c, d⟩ = ⟨ā, b̄, c̄⟩ d.
                let mut map = |coset: Coset, on_left: bool| {
                    let mut times = |x: &Class| {
                        if on_left { ext.multiply(a, x) } else { ext.multiply(x, d) }.unwrap()
                    };
                    (
                        times(&coset.representative),
                        coset.indeterminacy.iter().map(times).collect::<Vec<_>>(),
                    )
                };
                let (left, (right, others)) = (map(left, true), map(right, false));
                nonzero += usize::from(!left.0.is_zero());
                assert!(
                    meet(prime, [left, (signed(p, right, 1 + abc.stem()), others)]),
                    "{a:?} {b:?} {c:?} {d:?}"
                );
            }
        }
        assert!(nonzero >= least, "{p} {module}: {nonzero}");
    }
}

#[test]
fn long_exact_sequences_are_exact() {
    for (p, over, top, modules, maps) in [
        (2, "A", 50, ["S1", "C2", "S0"], ["x1 -> x1", "x0 -> x0"]),
        (3, "A", 90, ["S1", "Cp", "S0"], ["x1 -> 2 x1", "x0 -> x0"]),
        (2, "A", 36, ["RP3_inf", "RPm2_inf", "RPm2_2"], ["identity", "identity"]),
        (2, "A(1)", 30, ["RP3_inf", "RP1_inf", "RP1_2"], ["identity", "identity"]),
        (3, "A", 60, ["CP3_7", "CP1_7", "CP1_2"], ["identity", "identity"]),
        (2, "A", 30, ["ko[2]", "ku", "ko"], ["x2 -> Sq2 x0", "x0 -> x0"]),
    ] {
        let read = |parts: &[&str]| {
            let lines = parts.iter().enumerate().map(|(i, part)| {
                if i % 2 == 0 { format!("module \"{part}\"\n") } else { format!("{part}\n") }
            });
            read_map(&Source::new("map", &lines.collect::<String>()), None, &options(p, over))
                .unwrap()
                .morphism
        };
        let Morphism::Extension(sequence) =
            read(&[modules[0], maps[0], modules[1], maps[1], modules[2]])
        else {
            panic!()
        };
        let ([mut k, mut m, mut q], range) =
            (modules.map(|module| ext(module, p, over)), Range::default().max_t(top));
        let maps: [LinearMap; 3] = [
            q.induced(sequence.projection(), &mut m, range).unwrap(),
            m.induced(sequence.inclusion(), &mut k, range).unwrap(),
            k.connecting(&sequence, &mut q, range).unwrap(),
        ];
        for (first, second) in (0..3).map(|i| (&maps[i], &maps[(i + 1) % 3])) {
            assert!(first.blocks().any(|block| first.rank(block) > 0));
            for block in second.blocks() {
                let incoming = first.blocks().find(|other| other.target == block.source);
                assert_eq!(
                    incoming.map_or(0, |other| first.rank(other)) + second.rank(block),
                    block.rows.len(),
                    "{modules:?} {block:?}"
                );
                for coordinates in incoming.into_iter().flat_map(|other| other.rows.clone()) {
                    assert!(
                        second
                            .apply(&Class { bidegree: block.source, coordinates })
                            .unwrap()
                            .is_zero()
                    );
                }
            }
        }
    }
}
