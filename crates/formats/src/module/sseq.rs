//! The module files of SpectralSequences/sseq.

use std::collections::BTreeMap;
use std::sync::Arc;

use steenrod_algebra::{Algebra, Element, Milnor, Module, Prime, Profile, Projective, Term};

use super::Reading;
use super::outline::{Equation, Outline};
use crate::json::{Document, Json, Object};
use crate::operation::Products;
use crate::source::Problem;

/// The keys that any type of module may have. The last two are hints for sseq's viewer.
const COMMON: [&str; 9] =
    ["p", "type", "algebra", "profile", "shift", "name", "cofiber", "products", "self_maps"];

pub(super) fn prime(root: &Object<'_>) -> Result<Prime, Problem> {
    let p = root.get("p").ok_or_else(|| {
        root.place.problem("this has neither sseq's key \"p\" nor Lin's key \"CW_complexes\"")
    })?;
    Prime::new(p.integer(2, 251)?).map_err(|error| p.place().problem(error))
}

pub(super) fn read(document: &Document, reading: &mut Reading<'_>) -> Result<Module, Problem> {
    let root = document.root()?;
    if let Some(cofiber) = root.get("cofiber") {
        return Err(cofiber.place().problem(
            "\"cofiber\" asks for the cone of an Ext class. That is a chain complex, and only modules are resolved",
        ));
    }
    reading.name = root.get("name").map(Json::string).transpose()?.filter(|name| !name.is_empty());
    let (algebra, kind) = (Arc::new(algebra(&root, reading)?), root.require("type")?);
    let (module, keys): (_, &[&str]) = match kind.string()?.as_str() {
        "finite dimensional module" => (finite(&root, &algebra)?, &["gens", "actions"]),
        "finitely presented module" => {
            (presented(&root, &algebra)?, &["gens", "milnor_relations", "adem_relations"])
        }
        "real projective space" => (projective(&root, &algebra)?, &["min", "max", "clear_bottom"]),
        other => {
            return Err(kind.place().problem(format!(
                "the type {other:?} is not a finite dimensional module, a finitely presented module or a real projective space"
            )));
        }
    };
    reading.warnings.extend(root.unknown(&[&COMMON, keys].concat()));
    let Some(shift) = root.get("shift") else { return Ok(module) };
    module.shift(shift.degree()?).map_err(|error| shift.place().problem(error))
}

fn algebra(root: &Object<'_>, reading: &mut Reading<'_>) -> Result<Algebra, Problem> {
    let prime = prime(root)?;
    let Some(profile) = root.get("profile") else { return Ok(Algebra::new(prime)) };
    let profile = profile.object()?;
    let bases = root.get("algebra").map(Json::list).transpose()?.unwrap_or_default();
    if !bases.is_empty()
        && bases.iter().all(|basis| basis.string().is_ok_and(|basis| basis == "adem"))
    {
        return Err(profile.place.problem(
            "sseq drops a profile in the Adem basis: remove it, or add \"milnor\" to \"algebra\"",
        ));
    }
    reading.warnings.extend(profile.unknown(&["truncated", "p_part", "q_part"]));
    let number = |json: Json<'_>| json.integer(0, u32::MAX.into()).map(|n| n as u32);
    let exponents = profile.get("p_part").map(Json::list).transpose()?.unwrap_or_default();
    let exponents =
        exponents.into_iter().map(|e| number(e).map(Some)).collect::<Result<Vec<_>, _>>()?;
    let rest = profile.require("truncated")?.boolean()?.then_some(0);
    let bocksteins = profile.get("q_part").map_or(Ok(u32::MAX), number)?;
    let checked = Profile::new(prime, &exponents, rest, bocksteins);
    Ok(Algebra::with_profile(prime, checked.map_err(|error| profile.place.problem(error))?))
}

fn outline(root: &Object<'_>) -> Result<Outline, Problem> {
    let mut outline = Outline::default();
    for (name, degree) in root.require("gens")?.object()?.members {
        outline.declare(degree.place(), name.trim().to_owned(), degree.degree()?)?;
    }
    Ok(outline)
}

fn finite(root: &Object<'_>, algebra: &Arc<Algebra>) -> Result<Module, Problem> {
    let (outline, prime) = (outline(root)?, algebra.prime());
    let (products, mut equations) = (Products::new(prime), Vec::<Equation>::new());
    // Lines with one left side add up.
    let mut sides = BTreeMap::new();
    for action in root.require("actions")?.list()? {
        let (text, place) = (action.string()?, action.place());
        let (left, right) = (text.split_once(" = ").or_else(|| text.split_once('=')))
            .ok_or_else(|| place.problem("expected an action such as \"Sq2 x0 = x2\""))?;
        let read = |side| sum(side, &outline, &products).map_err(|cause| place.problem(cause));
        let (left, right) = (read(left)?, read(right)?);
        let index = *sides.entry(left.clone()).or_insert(equations.len());
        if index == equations.len() {
            equations.push(Equation { place, terms: left });
        }
        let negated =
            right.into_iter().map(|term| Term { coefficient: prime.neg(term.coefficient), ..term });
        equations[index].terms.extend(negated);
    }
    Module::from_cells(outline.cells(algebra, equations)?).map_err(Problem::general)
}

fn presented(root: &Object<'_>, algebra: &Arc<Algebra>) -> Result<Module, Problem> {
    let (outline, products) = (outline(root)?, Products::new(algebra.prime()));
    let lists = match root.get("adem_relations") {
        Some(adem) => [root.get("milnor_relations"), Some(adem)],
        None => [Some(root.require("milnor_relations")?), None],
    };
    let lists = lists.into_iter().flatten().map(Json::list).collect::<Result<Vec<_>, _>>()?;
    let relation = |json: Json<'_>| {
        let terms = sum(&json.string()?, &outline, &products)
            .map_err(|cause| json.place().problem(cause))?;
        Ok(Equation { place: json.place(), terms })
    };
    let list = lists.into_iter().find(|list| !list.is_empty()).unwrap_or_default();
    outline.presented(algebra, list.into_iter().map(relation).collect::<Result<_, Problem>>()?)
}

fn projective(root: &Object<'_>, algebra: &Arc<Algebra>) -> Result<Module, Problem> {
    let (min, max) =
        (root.require("min")?.degree()?, root.get("max").map(Json::degree).transpose()?);
    let space = |min| Module::projective(Arc::clone(algebra), Projective::Real, min, max);
    let module = if root.get("clear_bottom").map_or(Ok(false), Json::boolean)? {
        let min = min | 7;
        space(min).and_then(|module| module.without(&[1, 2, 3, 5, 9].map(|i| min + i)))
    } else {
        space(min)
    };
    module.map_err(|error| root.place.problem(error))
}

/// `0`, or terms joined by ` + `. Each is a coefficient, an operation and a name.
fn sum(text: &str, outline: &Outline, products: &Products) -> Result<Vec<Term>, String> {
    let (words, mut terms): (Vec<&str>, _) = (text.split_whitespace().collect(), Vec::new());
    if words == ["0"] {
        return Ok(terms);
    }
    for words in words.split(|&word| word == "+") {
        let (name, operation) = words.split_last().ok_or("a term is missing")?;
        let generator =
            *outline.positions.get(*name).ok_or_else(|| format!("{name:?} is not in \"gens\""))?;
        let element = element(&operation.join(" "), products)?;
        terms.extend(element.terms().map(|(operation, coefficient)| Term {
            generator,
            operation,
            coefficient,
        }));
    }
    Ok(terms)
}

/// A coefficient, and a composite of `b`, `Sq3`, `P3`, `Q_1` and `P(1, 2)`. Either may be absent.
fn element(text: &str, products: &Products) -> Result<Element, String> {
    let prime = products.algebra.prime();
    let mut rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = &text.as_bytes()[..text.len() - rest.len()];
    let scalar =
        digits.iter().fold(0, |n, digit| prime.reduce(10 * i64::from(n) + i64::from(digit - b'0')));
    let mut element = Element::zero(prime);
    element.add_term(Milnor::ONE, if digits.is_empty() { 1 } else { scalar });
    let mut last_q = 0;
    while let Some(start) = Some(rest.trim_start()).filter(|rest| !rest.is_empty()) {
        let end =
            if start.starts_with("P(") { start.find(')').map(|i| i + 1) } else { start.find(' ') };
        let word;
        (word, rest) = start.split_at(end.unwrap_or(start.len()));
        let factor = factor(word, prime).filter(|factor| products.algebra.acts(factor)).ok_or_else(|| {
            let hint = if word.starts_with("P^") { ": write P(0, ..., 0, n)" } else { "" };
            format!("{word:?} is not an operation at p = {prime}, or is past the limit on degree{hint}")
        })?;
        if word.starts_with('Q') && std::mem::replace(&mut last_q, factor.q) >= factor.q {
            return Err("the indices of the Q's must rise: sseq would ignore the sign".to_owned());
        }
        let mut product = Element::zero(prime);
        for (left, c) in element.terms() {
            product.add_scaled(&products.multiply(&left, &factor)?, c);
        }
        element = product;
    }
    Ok(element)
}

fn factor(word: &str, prime: Prime) -> Option<Milnor> {
    if let Some(list) = word.strip_prefix("P(") {
        let list = list.strip_suffix(')')?.split(',').map(|r| r.trim().parse().ok());
        let exponents =
            list.collect::<Option<Vec<u16>>>().filter(|list| list.len() <= Milnor::SLOTS)?;
        return Some(Milnor::p(&exponents));
    }
    if let Some(k) = word.strip_prefix("Q_") {
        return Some(Milnor { q: 1_u16.checked_shl(k.parse().ok()?)?, ..Milnor::ONE });
    }
    match word {
        "1" => Some(Milnor::ONE),
        "b" if prime == Prime::TWO => Some(Milnor::p(&[1])),
        "b" => Some(Milnor::BOCKSTEIN),
        _ => {
            Some(Milnor::p(&[word.strip_prefix("Sq").or(word.strip_prefix('P'))?.parse().ok()?]))
        }
    }
}
