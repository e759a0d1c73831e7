//! The module files of SpectralSequences/sseq.

use std::collections::BTreeMap;
use std::sync::Arc;

use steenrod_algebra::{Algebra, Element, Milnor, Module, Prime, Profile, Projective, Term};

use super::outline::{Equation, Outline};
use super::{Reading, sseq_early};
use crate::json::{Document, Json, Object};
use crate::operation::Products;
use crate::source::Problem;
use crate::suggest::suggestion;

/// The keys that any type of module may have. The last two are hints for sseq's viewer.
const COMMON: [&str; 9] =
    ["p", "type", "algebra", "profile", "shift", "name", "cofiber", "products", "self_maps"];

const TYPES: [&str; 3] =
    ["finite dimensional module", "finitely presented module", "real projective space"];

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
    let (algebra, is_early) = (Arc::new(algebra(&root, reading)?), sseq_early::has_actions(&root));
    sseq_early::check_generic(&root, algebra.prime())?;
    // The earliest files had only the one type.
    let kind =
        if is_early && root.get("type").is_none() { None } else { Some(root.require("type")?) };
    let name = kind.map_or(Ok(TYPES[0].to_owned()), Json::string)?;
    let (module, keys): (_, &[&str]) = match TYPES.iter().position(|known| *known == name) {
        Some(0) if is_early => {
            (finite(&root, &algebra, reading, sseq_early::actions)?, &sseq_early::KEYS)
        }
        Some(0) => (finite(&root, &algebra, reading, actions)?, &["gens", "actions"]),
        Some(1) => (presented(&root, &algebra)?, &["gens", "milnor_relations", "adem_relations"]),
        Some(_) => (projective(&root, &algebra)?, &["min", "max", "clear_bottom"]),
        None => {
            return Err(kind.map_or(root.place, Json::place).problem(format!(
                "the type {name:?} is not a finite dimensional module, a finitely presented module or a real projective space"
            )));
        }
    };
    reading.warnings.extend(root.unknown(&[&COMMON[..], &sseq_early::COMMON, keys].concat()));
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
    let is_left_out = sseq_early::has_actions(root) && profile.get("truncated").is_none();
    let rest = (!is_left_out && profile.require("truncated")?.boolean()?).then_some(0);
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

type Actions = fn(&Object<'_>, &Outline, &Products) -> Result<Vec<Equation>, Problem>;

fn finite(
    root: &Object<'_>,
    algebra: &Arc<Algebra>,
    reading: &Reading<'_>,
    actions: Actions,
) -> Result<Module, Problem> {
    let outline = outline(root)?;
    let equations = actions(root, &outline, &Products::new(algebra.prime()))?;
    if *algebra.profile() == Profile::full() {
        return reading.diagram(&outline, equations);
    }
    Module::from_cells(outline.cells(algebra, equations)?).map_err(Problem::general)
}

fn actions(
    root: &Object<'_>,
    outline: &Outline,
    products: &Products,
) -> Result<Vec<Equation>, Problem> {
    let (prime, mut equations) = (products.algebra.prime(), Vec::<Equation>::new());
    // Lines with one left side add up.
    let mut sides = BTreeMap::new();
    for action in root.require("actions")?.list()? {
        let (text, place) = (action.string()?, action.place());
        let (left, right) = (text.split_once(" = ").or_else(|| text.split_once('=')))
            .ok_or_else(|| place.problem("expected an action such as \"Sq2 x0 = x2\""))?;
        let read = |side| sum(side, outline, products).map_err(|cause| place.problem(cause));
        let (left, right) = (read(left)?, read(right)?);
        let index = *sides.entry(left.clone()).or_insert(equations.len());
        if index == equations.len() {
            equations.push(Equation { place, terms: left });
        }
        let negated =
            right.into_iter().map(|term| Term { coefficient: prime.neg(term.coefficient), ..term });
        equations[index].terms.extend(negated);
    }
    Ok(equations)
}

fn presented(root: &Object<'_>, algebra: &Arc<Algebra>) -> Result<Module, Problem> {
    let (outline, products) = (outline(root)?, Products::new(algebra.prime()));
    if root.get("adem_relations").is_none() {
        root.require("milnor_relations")?;
    }
    let mut relations = Vec::new();
    for key in ["milnor_relations", "adem_relations"] {
        let list = root.get(key).map(Json::list).transpose()?.unwrap_or_default();
        // The two lists are meant to say the same.
        if !relations.is_empty() {
            break;
        }
        for json in list {
            let terms = if json.is_list() {
                sseq_early::relation(json, key, &outline, &products)?
            } else {
                sum(&json.string()?, &outline, &products)
                    .map_err(|cause| json.place().problem(cause))?
            };
            relations.push(Equation { place: json.place(), terms });
        }
    }
    outline.presented(algebra, relations)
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
        terms.extend(term(&operation.join(" "), name, outline, products)?);
    }
    Ok(terms)
}

/// An [`element`] times the generator with this name.
pub(super) fn term(
    operation: &str,
    name: &str,
    outline: &Outline,
    products: &Products,
) -> Result<Vec<Term>, String> {
    let generator = *outline.positions.get(name).ok_or_else(|| {
        format!("{name:?} is not in \"gens\"{}", suggestion(name, &outline.names))
    })?;
    let element = element(operation, products)?;
    Ok(element
        .terms()
        .map(|(operation, coefficient)| Term { generator, operation, coefficient })
        .collect())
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
