//! Adams differentials, later pages and homotopy groups, against the published tables and against theorems.

use std::collections::BTreeMap;
use std::path::Path;

use steenrod::algebra::{Prime, Subspace};
use steenrod::ext::adams::{HomotopyGroup, SecondDifferential, Status};
use steenrod::formats::{Facts, ModuleOptions, Source, find_module, read_map, read_module};
use steenrod::{Assumptions, Bidegree, Class, Error, Ext, Options, Range, induced_map};

fn text(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)).unwrap()
}

/// Three columns of a file of numbers: the stem, s and a value.
fn columns(path: &str, [stem, s, value]: [usize; 3]) -> BTreeMap<(i32, usize), usize> {
    let row = |line: &str| {
        let numbers: Vec<usize> = line.split(',').map(|n| n.parse().unwrap()).collect();
        ((numbers[stem] as i32, numbers[s]), numbers[value])
    };
    text(path).lines().skip(1).map(row).collect()
}

/// A table by stem and s.
fn table(name: &str) -> BTreeMap<(i32, usize), usize> {
    columns(&format!("reference/differentials/{name}.csv"), [0, 1, 2])
}

/// The exponents of the cyclic summands of each stable stem, falling.
fn stable_stems() -> BTreeMap<i32, Vec<usize>> {
    let row = |line: &str| {
        let fields: Vec<_> = line.split(',').collect();
        let orders =
            fields[2].split_whitespace().rev().map(|n| n.parse::<u32>().unwrap().ilog2() as usize);
        (fields[0].parse().unwrap(), orders.collect())
    };
    text("reference/differentials/stable-stems.stem61.csv").lines().skip(1).map(row).collect()
}

fn facts(text: &str) -> Assumptions {
    let mut assumptions = Assumptions::default();
    assumptions.facts = Facts::new(&Source::new("facts", text));
    assumptions
}

fn at_prime(module: &str, prime: i64) -> Ext {
    let mut over = ModuleOptions::default();
    over.prime = Some(Prime::new(prime).unwrap());
    Ext::of(&find_module(module, &over).unwrap(), Options::default())
}

fn groups(ext: &mut Ext, last: i64, known: &Assumptions) -> Vec<HomotopyGroup> {
    ext.homotopy_groups(Range::default().max_stem(last), known).unwrap().value
}

/// The groups as text, which must be proved.
fn proved(ext: &mut Ext, last: i64, known: &Assumptions) -> Vec<String> {
    let groups = groups(ext, last, known);
    assert!(groups.iter().all(|group| group.status == Status::Proved), "{groups:?}");
    groups.iter().map(HomotopyGroup::to_string).collect()
}

fn value(d2: &SecondDifferential, x: &Class) -> Option<Class> {
    d2.apply(x).map(|value| value.0)
}

#[test]
fn d2_and_e3_are_those_of_isaksen_wang_and_xu() {
    let (mut sphere, range) = (Ext::find("S0").unwrap(), Range::default().max_stem(66).max_s(36));
    let page = sphere
        .spectral_sequence(range, Some(3), &Assumptions::default())
        .unwrap()
        .value
        .page(Some(3));
    let found: BTreeMap<_, _> = page
        .groups
        .iter()
        .map(|group| ((group.bidegree.stem(), group.bidegree.s), group.dimension))
        .collect();
    let mut expected = table("S0.e3.stem90-s40");
    expected.retain(|&(stem, s), _| stem <= 66 && s <= 36);
    assert!(
        found == expected
            && page.groups.iter().all(|group| group.is_proved)
            && page.open.is_empty()
    );

    let all = sphere.differentials(range, &Assumptions::default()).unwrap().value.all;
    let found: BTreeMap<_, _> =
        all.iter().map(|d| ((d.source.stem(), d.source.s), d.rank().unwrap())).collect();
    let mut expected = table("S0.d2-ranks.stem90");
    expected.retain(|&(stem, s), _| stem <= 67 && s <= 34);
    assert_eq!(found, expected);
}

#[test]
fn the_table_of_d2_in_the_manual_has_the_published_ranks() {
    let ours = columns("docs/sphere-d2.csv", [1, 2, 4]);
    for (name, stems, top) in [("stem90", 0..=90, usize::MAX), ("stems122-127-s25", 122..=127, 25)]
    {
        let mut part = ours.clone();
        part.retain(|(stem, s), _| stems.contains(stem) && *s <= top);
        assert_eq!(part, table(&format!("S0.d2-ranks.{name}")));
    }
    // Adams: d2(h_i) is not zero from i = 4 on, and the lower h_i survive.
    let first: Vec<_> = ours.keys().filter(|at| at.1 == 1).map(|at| at.0).collect();
    assert_eq!(first, [15, 31, 63, 127, 255]);
}

#[test]
fn d2_is_a_derivation_whose_square_is_zero() {
    for (module, top) in [
        ("S0", 64),
        ("C2", 46),
        ("RP1_8", 40),
        ("Joker", 40),
        ("RP1_inf", 34),
        ("tmf", 60),
        ("tmf ^ C2", 40),
    ] {
        let (mut ext, range) = (Ext::find(module).unwrap(), Range::default().max_t(top));
        let (structure, d2, on_ring) =
            (ext.structure(range).unwrap(), ext.d2(range).unwrap(), ext.ring().d2(range).unwrap());
        let ring = structure.base_ring().unwrap_or(&structure);
        let classes = |of: &steenrod::ext::Structure| {
            Vec::from_iter(of.dimensions().basis().map(|(at, i)| Class::basis(Prime::TWO, at, i)))
        };
        let mut nonzero = 0;
        for x in classes(&structure) {
            let Some(dx) = value(&d2, &x) else { continue };
            assert!(value(&d2, &dx).is_none_or(|ddx| ddx.is_zero()), "{module}: {x:?}");
            for a in classes(ring).iter().filter(|a| i64::from(a.bidegree.t + x.bidegree.t) < top) {
                let Some(found) = value(&d2, &structure.multiply(a, &x).unwrap()) else { continue };
                let mut expected = structure.multiply(a, &dx).unwrap();
                expected.coordinates.add_scaled(
                    &structure.multiply(&value(&on_ring, a).unwrap(), &x).unwrap().coordinates,
                    1,
                );
                assert_eq!(found, expected, "{module}: {a:?} {x:?}");
                nonzero += usize::from(!found.is_zero());
            }
        }
        assert!(nonzero > 10, "{module}");
    }
}

#[test]
fn d2_is_natural() {
    let range = Range::default().max_t(42);
    let of_file = |text: &str| {
        let map = read_map(&Source::new("map", text), None, &ModuleOptions::default()).unwrap();
        induced_map(&map, Options::default(), None, range).unwrap()
    };
    let mut sphere = Ext::find("S0").unwrap();
    let to_tmf =
        sphere.restrict_to(Ext::find("tmf").unwrap().module().algebra(), None, range).unwrap();
    for (mut source, mut to) in [
        of_file("module \"C2\"\nx0 -> x0\nmodule \"S0\""),
        of_file("module \"S4\"\nx4 -> x4\nmodule \"Cnu\""),
        of_file("module \"RP1_8\"\nidentity\nmodule \"RP1_4\""),
        // The connecting map is multiplication by h1, and d2(h1 e0) = h1³ d0.
        of_file("module \"S2\"\nx2 -> x2\nmodule \"Ceta\"\nx0 -> x0\nmodule \"S0\""),
        (sphere, to_tmf),
    ] {
        let (before, after) = (source.d2(range).unwrap(), to.target.d2(range.max_t(44)).unwrap());
        let mut nonzero = 0;
        for (at, i) in source.dimensions(range).unwrap().basis() {
            let x = Class::basis(Prime::TWO, at, i);
            let Some((dx, open)) = before.apply(&x) else { continue };
            let Some((mut found, more)) = after.apply(&to.map.apply(&x).unwrap()) else { continue };
            nonzero += usize::from(!found.is_zero());
            found.coordinates.add_scaled(&to.map.apply(&dx).unwrap().coordinates, 1);
            let open = open.iter().map(|y| to.map.apply(y).unwrap()).chain(more);
            assert!(
                Subspace::of(Prime::TWO, open.map(|y| y.coordinates)).contains(&found.coordinates),
                "{}: {x:?}",
                to.title
            );
        }
        assert!(nonzero > 0, "{}", to.title);
    }
}

#[test]
fn an_induced_module_has_the_resolution_of_the_one_over_the_subalgebra() {
    for module in ["tmf", "ko ^ RP1_9", "ku ^ C2"] {
        let named = find_module(module, &ModuleOptions::default()).unwrap();
        let (mut small, range) = (Ext::of(&named, Options::default()), Range::default().max_t(45));
        let whole = small.module().induce(named.module.algebra()).unwrap();
        let mut large = Ext::new(module, &whole, Options::default());
        let [small, large] = [&mut small, &mut large].map(|ext| {
            let resolution = ext.resolution(range).unwrap();
            let level = |s| (0..).map_while(move |g| resolution.differential(s, g));
            Vec::from_iter((0..40).flat_map(level))
        });
        assert!(small == large && small.len() > 10, "{module}");
    }
}

#[test]
fn a_module_has_one_d2_or_several_or_none() {
    let range = Range::default().max_t(30);
    for module in ["C2", "Ceta", "Cnu", "Csigma", "C2 ^ Ceta", "Joker", "RP4", "RP1_8", "tmf"] {
        assert_eq!(Ext::find(module).unwrap().d2(range).unwrap().choices(), 0, "{module}");
    }
    // Two cells can be attached by 4, by η² and by 2ν.
    for module in ["S0 + S1", "S0 + S3", "S0 + S4", "CP1_3", "HP1_3"] {
        assert!(Ext::find(module).unwrap().d2(range).unwrap().choices() > 0, "{module}");
    }
    // There is no map of Hopf invariant one in the stems 15 and 31, however short the range.
    for text in ["Sq16 x0 = x16", "Sq32 x0 = x32"] {
        let named =
            read_module(&Source::new("hopf", text), None, &ModuleOptions::default()).unwrap();
        let refusal = Ext::of(&named, Options::default()).d2(Range::default().max_t(8));
        assert!(matches!(refusal, Err(Error::Unrealizable { .. })), "{text}");
    }
}

#[test]
fn a_fact_chooses_the_moore_spectrum_of_order_4() {
    let mut wedge = Ext::find("S0 + S1").unwrap();
    assert_eq!(groups(&mut wedge, 0, &Assumptions::default())[0].status, Status::AtMost);
    assert_eq!(proved(&mut wedge, 1, &facts("d2(m(1,0,0)) = h0^2*m(0,0,0)")), ["Z/4", "Z/2"]);
    assert_eq!(proved(&mut wedge, 1, &facts("d5(m(1,0,0)) = h0^5*m(0,0,0)")), ["Z/32", "Z/2"]);
}

#[test]
fn without_facts_the_first_stems_and_ko_and_ku_are_proved() {
    let none = Assumptions::default();
    let stems = groups(&mut Ext::find("S0").unwrap(), 13, &none);
    for (group, torsion) in stems[1..].iter().zip(stable_stems().values()) {
        assert_eq!((group.free_rank, &group.torsion, group.status), (0, torsion, Status::Proved));
    }
    assert_eq!(
        (stems.len(), stems[0].to_string(), stems[0].status),
        (14, "Z".to_owned(), Status::Proved)
    );
    let bott = ["Z", "Z/2", "Z/2", "0", "Z", "0", "0", "0"];
    assert!(
        proved(&mut Ext::find("ko").unwrap(), 100, &none).iter().eq(bott.iter().cycle().take(101))
    );
    for prime in [2, 3] {
        assert!(
            proved(&mut at_prime("ku", prime), 40, &none)
                .iter()
                .eq(["Z", "0"].iter().cycle().take(41))
        );
    }
}

#[test]
fn the_facts_give_the_stable_stems_and_no_subset_proves_anything_false() {
    let (mut sphere, file) = (Ext::find("S0").unwrap(), text("examples/facts/sphere.txt"));
    let (einfty, stems) = (table("S0.einfty.stem61"), stable_stems());
    let rng = &mut fastrand::Rng::with_seed(19);
    for round in 0..12 {
        let lines: Vec<_> =
            file.lines().filter(|_| round == 0 || rng.usize(..11) < round - 1).collect();
        let known = facts(&lines.join("\n"));
        let sequence = sphere
            .spectral_sequence(Range::default().max_stem(61).max_s(34), None, &known)
            .unwrap()
            .value;
        let mut left = einfty.clone();
        for group in sequence.page(None).groups.iter().filter(|group| group.bidegree.stem() > 0) {
            let truth = left.remove(&(group.bidegree.stem(), group.bidegree.s)).unwrap_or(0);
            assert!(
                if group.is_proved { group.dimension == truth } else { group.dimension >= truth },
                "{lines:?} {group:?}"
            );
            assert!(round > 0 || group.bidegree.stem() > 47 || group.is_proved, "{group:?}");
        }
        assert!(left.is_empty(), "{lines:?} {left:?}");
        for group in &groups(&mut sphere, 59, &known)[1..] {
            let truth = &stems[&group.stem];
            let holds = match group.status {
                Status::Proved => group.torsion == *truth,
                Status::UpToExtension => group.log_order() == truth.iter().sum::<usize>(),
                Status::AtMost => {
                    group.log_order() >= truth.iter().sum() && (round > 0 || group.stem > 47)
                }
            };
            assert!(holds && group.free_rank == 0, "{lines:?} {group:?}");
        }
    }
}

#[test]
fn the_edge_of_a_range_proves_nothing_false() {
    let (mut sphere, einfty) = (Ext::find("S0").unwrap(), table("S0.einfty.stem61"));
    let (some, none) = (facts("d3(h0*h4) = h0*d0"), Assumptions::default());
    for last in 1..44 {
        let range = Range::default().max_stem(last).max_s(2 + last % 13);
        let page = sphere
            .spectral_sequence(range, None, if last % 2 == 0 { &some } else { &none })
            .unwrap()
            .value
            .page(None);
        for (&(stem, s), &truth) in
            einfty.iter().filter(|((stem, s), _)| range.allows(*s, stem + *s as i32))
        {
            assert!(page.groups.iter().any(
                |group| group.bidegree == Bidegree::stem_s(stem, s) && group.dimension >= truth
            ));
        }
        for group in page.groups.iter().filter(|group| group.is_proved && group.bidegree.stem() > 0)
        {
            assert_eq!(
                einfty.get(&(group.bidegree.stem(), group.bidegree.s)),
                Some(&group.dimension),
                "{range:?}"
            );
        }
    }
    // At 3, d2(h1) = a0 b0 is true, and nothing forces it.
    let mut sphere = at_prime("S0", 3);
    for last in 11..40 {
        assert_eq!(groups(&mut sphere, last, &none)[11].status, Status::AtMost);
    }
}

#[test]
fn the_moore_spectrum_has_the_orders_that_its_long_exact_sequence_gives() {
    let (stems, known) = (stable_stems(), facts(&text("examples/facts/sphere.txt")));
    let groups = groups(&mut Ext::find("C2").unwrap(), 40, &known);
    for group in &groups[2..] {
        let truth = stems[&group.stem].len() + stems[&(group.stem - 1)].len();
        assert!(
            if group.status == Status::AtMost {
                group.log_order() >= truth
            } else {
                group.log_order() == truth
            },
            "{group:?}"
        );
    }
    assert!(groups.iter().filter(|group| group.status != Status::AtMost).count() > 20);
}

#[test]
fn the_facts_at_3_give_todas_groups_whatever_their_signs() {
    // The image of J, and then β₁, α₁β₁, β₁², α₁β₁², β₂, α₁β₂ and β₁³.
    let mut expected = vec![Vec::new(); 31];
    (1..=7).for_each(|k| expected[4 * k - 1].push(if k % 3 == 0 { "Z/9" } else { "Z/3" }));
    [10, 13, 20, 23, 26, 29, 30].into_iter().for_each(|stem| expected[stem].push("Z/3"));
    expected[0].push("Z");
    let expected: Vec<_> = expected
        .iter()
        .map(|summands| if summands.is_empty() { "0".to_owned() } else { summands.join(" + ") })
        .collect();
    let (mut sphere, file) = (at_prime("S0", 3), text("examples/facts/sphere-3.txt"));
    assert_eq!(proved(&mut sphere, 30, &facts(&file)), expected);
    let lines: Vec<_> = file.lines().filter(|line| line.starts_with('d')).collect();
    for signs in 0..1 << lines.len() {
        let signed = lines.iter().enumerate().map(|(i, line)| {
            line.replacen("= ", if signs >> i & 1 == 1 { "= -" } else { "= " }, 1)
        });
        let others = file.lines().filter(|line| !line.starts_with('d')).map(str::to_owned);
        assert_eq!(
            proved(&mut sphere, 30, &facts(&others.chain(signed).collect::<Vec<_>>().join("\n"))),
            expected
        );
    }
}

#[test]
fn a_contradiction_names_the_lines_that_cause_it() {
    let mut sphere = Ext::find("S0").unwrap();
    for (text, lines) in [
        ("d3(h0*h4) = h0*d0\nd2(h4) = 0", &[2][..]),
        ("permanent h1*h4\nd3(h0*h4) = h0*d0\npermanent c0\npermanent h0^2*h4", &[2, 4]),
        ("d3(h1) = h0^4\npermanent h2", &[1]),
        ("d3(h4) = d0", &[1]),
    ] {
        let found = sphere.spectral_sequence(Range::default().max_t(30), None, &facts(text));
        let Err(Error::Contradiction(contradiction)) = found else { panic!("{text}") };
        let expected: Vec<_> = lines
            .iter()
            .map(|&n| format!("facts:{n}: {}", text.lines().nth(n - 1).unwrap()))
            .collect();
        assert_eq!(contradiction.facts, expected);
    }
}

/// The reasons for the nonzero d₃ from a bidegree.
fn reasons_for_d3(module: &str, known: &Assumptions, source: Bidegree) -> Vec<String> {
    let found =
        Ext::find(module).unwrap().differentials(Range::default().max_t(44), known).unwrap().value;
    let d3 = found.all.iter().filter(|d| (d.r, d.source) == (3, source));
    d3.flat_map(|d| {
        d.rows.iter().filter(|row| !row.value.is_zero()).flat_map(|row| found.reasons(d, row))
    })
    .collect()
}

#[test]
fn differentials_pass_through_products_and_maps() {
    let mut known = facts("d3(h0*h4) = h0*d0");
    assert_eq!(
        reasons_for_d3("S0", &known, Bidegree::stem_s(15, 3)),
        ["facts:1: d3(h0*h4) = h0*d0", "the Leibniz rule for h0 · h0*h4"]
    );
    let reasons = reasons_for_d3("Cnu", &known, Bidegree::stem_s(15, 2));
    assert!(
        reasons[0].contains("facts:1")
            && reasons[1..].iter().all(|reason| reason.contains("Leibniz")),
        "{reasons:?}"
    );

    // The sphere learns it from the cone on ν, through the inclusion of the bottom cell.
    known = facts("module Cnu\nd3(h0*h4*x0) = h0*d0*x0");
    let map = Source::new("bottom", "module \"Cnu\"\nx0 -> x0\nmodule \"S0\"");
    known.maps.push(read_map(&map, None, &ModuleOptions::default()).unwrap());
    assert!(reasons_for_d3("S0", &known, Bidegree::stem_s(15, 2))[0].contains("facts:2"));
}
