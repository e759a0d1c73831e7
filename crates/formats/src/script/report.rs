//! Working out what was asked, and writing it.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use steenrod_engine::Range;
use steenrod_ext::Group;
use steenrod_groebner::{
    Combination, Error, FilteredAlgebra, FreeModule, GroebnerBasis, Monomial, Resolution, Vector,
};

use super::parse::{MAX_DEGREE, Script};
use super::{MAX_WORD, Show, evaluate_all, too_long};
use crate::evaluate::{Atom, Evaluator};
use crate::source::Problem;

/// The limit on the work of putting factors in order. A product of n factors that has k > 1 terms
/// counts as k·n².
const MAX_REORDERING: usize = 1_000_000_000;

pub(super) struct Request {
    show: Show,
    bound: Option<i64>,
    max_stem: Option<i64>,
    max_s: Option<usize>,
    stop: Arc<AtomicBool>,
}

impl Request {
    pub(super) fn new(
        script: &Script,
        show: Show,
        range: Range,
        stop: Arc<AtomicBool>,
    ) -> Result<Self, Problem> {
        let bottom = script.degrees.iter().copied().min().unwrap_or(0);
        let (max_t, resolves) = (
            range.max_t.or(script.bound),
            matches!(show, Show::Resolution | Show::Betti | Show::BettiCsv),
        );
        for (name, bound, least) in
            [("t", max_t, bottom), ("the stem", range.max_stem, bottom), ("s", range.max_s, 0)]
        {
            if bound.is_some_and(|bound| !(least..=MAX_DEGREE).contains(&bound)) {
                return Err(Problem::general(format!(
                    "the bound on {name} must be from {least} to {MAX_DEGREE}"
                )));
            }
        }
        if !resolves && range.max_stem.or(range.max_s).is_some() {
            return Err(Problem::general("bounds on the stem and on s are only for resolutions"));
        }
        let corner = range.max_stem.zip(range.max_s).map(|(stem, s)| stem + s);
        Ok(Self {
            show,
            bound: max_t.into_iter().chain(corner).min(),
            max_stem: range.max_stem,
            max_s: range.max_s.map(|s| s as usize),
            stop,
        })
    }
}

struct Report<'a, A: FilteredAlgebra> {
    script: &'a Script,
    request: &'a Request,
    module: FreeModule<'a, A>,
    submodule: Vec<Vector<A::Field>>,
    queries: Vec<Vector<A::Field>>,
}

pub(super) fn write<A: FilteredAlgebra>(
    algebra: &A,
    atom: Atom<'_, Monomial, A::Field>,
    script: &Script,
    request: &Request,
) -> Result<String, Problem> {
    let reordering = Cell::new(0);
    let multiply = |a: &Monomial, b: &Monomial| {
        let degree = || algebra.variables().degree(a) + algebra.variables().degree(b);
        if let Some(limit) = algebra.known_through().filter(|&limit| degree() > limit) {
            return Err(format!("this product is past the limit of degree {limit}"));
        }
        let factors = a.exponents().iter().chain(b.exponents()).sum::<u32>() as usize;
        if factors > MAX_WORD {
            return Err(too_long());
        }
        let product = Arc::unwrap_or_clone(algebra.multiply_lifts(a, b));
        if product.terms().len() > 1 {
            reordering.set(reordering.get() + product.terms().len() * factors * factors);
        }
        if reordering.get() > MAX_REORDERING {
            return Err("the products take too long to bring to normal form".to_owned());
        }
        Ok(product)
    };
    let evaluator = Evaluator {
        field: algebra.field(),
        one: algebra.one(),
        generators: &script.generators.iter().cloned().zip(0..).collect(),
        atom,
        multiply: &multiply,
    };
    let mut terms = 0;
    let [submodule, queries] = [&script.submodule, &script.queries]
        .map(|list| evaluate_all(list.iter(), &mut terms, |x| evaluator.vector(x)));
    // A bound on a list of monomials need not limit the basis, which may then be inhomogeneous.
    let unlimited = request.show == Show::Quotient
        && algebra.has_finite_filtration()
        && algebra.known_through().is_none();
    let degrees = if script.generators.is_empty() { vec![0] } else { script.degrees.clone() };
    let module = FreeModule::new(algebra, degrees)
        .with_order(script.module_order)
        .with_stop(&request.stop)
        .with_bound(request.bound.filter(|_| !unlimited));
    let report = Report { script, request, module, submodule: submodule?, queries: queries? };
    let lines = match request.show {
        Show::Basis => report.basis(),
        Show::NormalForms => report.normal_forms(&report.groebner_basis()?),
        Show::Syzygies => report.syzygies(),
        Show::Quotient => report.quotient(),
        Show::Resolution | Show::Betti | Show::BettiCsv => report.resolution(),
    }?;
    Ok(lines.into_iter().map(|line| line + "\n").collect())
}

type Lines = Result<Vec<String>, Problem>;

impl<'a, A: FilteredAlgebra> Report<'a, A> {
    fn problem(&self, error: Error) -> Problem {
        match error {
            Error::Inhomogeneous { element } => self.script.submodule[element].place.problem(error),
            _ => Problem::general(error),
        }
    }

    /// Writes an element of a free module, greatest term first. The algebra's generator has no name.
    fn display(&self, x: &Vector<A::Field>, name: impl Fn(usize) -> String) -> String {
        let mut terms: Vec<_> = x.terms().collect();
        terms.sort_by(|a, b| self.module.compare(b.0, a.0));
        let mut text = String::new();
        for ((position, monomial), coefficient) in terms {
            let coefficient = coefficient.to_string();
            let (minus, size) = coefficient
                .strip_prefix('-')
                .map_or((false, coefficient.as_str()), |size| (true, size));
            let mut factors = vec![size.to_owned(), self.module.algebra().display_lift(monomial)];
            factors.retain(|factor| factor != "1");
            factors.extend(Some(name(*position)).filter(|name| !name.is_empty()));
            text += [[" + ", " - "], ["", "-"]][usize::from(text.is_empty())][usize::from(minus)];
            text += &if factors.is_empty() { "1".to_owned() } else { factors.join("*") };
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }

    fn element(&self, x: &Vector<A::Field>) -> String {
        self.display(x, |position| {
            self.script.generators.get(position).cloned().unwrap_or_default()
        })
    }

    fn heading(&self, title: &str, count: usize) -> String {
        let through =
            self.request.bound.map(|bound| format!(" through degree {bound}")).unwrap_or_default();
        format!("{title}{through} ({count}):")
    }

    fn groebner_basis(&self) -> Result<GroebnerBasis<'a, A>, Problem> {
        self.module.groebner_basis(&self.submodule).map_err(|error| self.problem(error))
    }

    fn basis(&self) -> Lines {
        let basis = self.groebner_basis()?;
        let mut lines = vec![self.heading("Reduced Gröbner basis", basis.elements().len())];
        lines.extend(basis.elements().iter().map(|h| format!("  {}", self.element(h))));
        if !self.queries.is_empty() {
            lines.extend(self.normal_forms(&basis)?);
        }
        Ok(lines)
    }

    fn normal_forms(&self, basis: &GroebnerBasis<'a, A>) -> Lines {
        let is_computed = |x: &&Vector<A::Field>| {
            self.module
                .degree(x)
                .zip(self.request.bound)
                .is_none_or(|(degree, bound)| degree <= bound)
        };
        let computed: Vec<_> = self.queries.iter().filter(is_computed).cloned().collect();
        let mut forms = basis.normal_forms(&computed).map_err(Problem::general)?.into_iter();
        let line = |x: &Vector<A::Field>| {
            let form = is_computed(&x).then(|| forms.next()).flatten();
            match form.map_or_else(|| basis.normal_form(x), Ok) {
                Ok(form) => format!("  {} -> {}", self.element(x), self.element(&form)),
                Err(error) => format!("  {} -> {error}", self.element(x)),
            }
        };
        Ok([format!("Normal forms ({}):", self.queries.len())]
            .into_iter()
            .chain(self.queries.iter().map(line))
            .collect())
    }

    fn syzygies(&self) -> Lines {
        let syzygies =
            self.module.syzygies(&self.submodule).map_err(|error| self.problem(error))?;
        let name = |i: usize| format!("[{}]", i + 1);
        let mut lines = vec![format!("Generators ({}):", self.submodule.len())];
        lines.extend(
            self.submodule
                .iter()
                .enumerate()
                .map(|(i, x)| format!("  {} = {}", name(i), self.element(x))),
        );
        lines.push(self.heading("Syzygies", syzygies.len()));
        lines.extend(syzygies.iter().map(|syzygy| format!("  {}", self.display(syzygy, name))));
        Ok(lines)
    }

    fn quotient(&self) -> Lines {
        let terms = self
            .groebner_basis()?
            .quotient_basis(self.request.bound)
            .map_err(|error| self.problem(error))?;
        let mut lines = vec![self.heading("Basis of the quotient", terms.len())];
        for same in terms.chunk_by(|a, b| self.module.term_degree(a) == self.module.term_degree(b))
        {
            let names: Vec<String> = same
                .iter()
                .rev()
                .map(|term| {
                    self.element(&Combination::single(self.module.algebra().field(), term.clone()))
                })
                .collect();
            lines.push(format!(
                "  degree {} ({}): {}",
                self.module.term_degree(&same[0]),
                same.len(),
                names.join(", ")
            ));
        }
        Ok(lines)
    }

    fn resolution(&self) -> Lines {
        let Request { show, bound, max_stem, max_s, .. } = *self.request;
        if bound.is_none() && max_s.is_none() && !self.module.algebra().relations().is_empty() {
            return Err(Problem::general(
                "over this algebra a resolution can be infinite: bound t or s",
            ));
        }
        let resolution = Resolution::degree_by_degree(
            &self.module,
            &self.submodule,
            max_s.unwrap_or(usize::MAX),
        )
        .map_err(|error| self.problem(error))?;
        let wanted = |s: usize, t: i64| max_stem.is_none_or(|stem| t - s as i64 <= stem);
        let mut numbers = resolution.betti_numbers();
        numbers.retain(|&(s, t), _| wanted(s, t));
        if show == Show::BettiCsv {
            return csv(&numbers);
        }
        let mut lines = Vec::new();
        for (s, degrees) in
            resolution.degrees.iter().enumerate().filter(|_| show == Show::Resolution)
        {
            lines.push(format!("F_{s}:"));
            for (i, &t) in degrees.iter().enumerate().filter(|&(_, &t)| wanted(s, t)) {
                let image = match s.checked_sub(1) {
                    Some(lower) => self
                        .display(&resolution.differentials[lower][i], |j| format!("[{lower},{j}]")),
                    None => self.element(&self.module.algebra().one().at(resolution.generators[i])),
                };
                lines.push(format!("  [{s},{i}] in degree {t} -> {image}"));
            }
        }
        lines.extend(self.betti_table(&numbers));
        Ok(lines)
    }

    /// A column for each s, and a row for each stem that has any generator.
    fn betti_table(&self, numbers: &BTreeMap<(usize, i64), usize>) -> Vec<String> {
        let Request { bound, max_stem, max_s, .. } = *self.request;
        let bounds = [("t", bound), ("stem", max_stem), ("s", max_s.map(|s| s as i64))];
        let bounds: String = bounds
            .iter()
            .filter_map(|(name, bound)| Some(format!(", {name} ≤ {}", (*bound)?)))
            .collect();
        let columns = 0..=numbers.keys().last().map_or(0, |key| key.0);
        let row = |label: String, cell: &dyn Fn(usize) -> String| {
            [label].into_iter().chain(columns.clone().map(cell)).collect::<Vec<_>>()
        };
        let total = |s: usize| {
            numbers.range((s, i64::MIN)..=(s, i64::MAX)).map(|(_, n)| n).sum::<usize>().to_string()
        };
        let mut rows =
            vec![row("s".to_owned(), &|s| s.to_string()), row("total".to_owned(), &total)];
        for stem in
            numbers.keys().map(|&(s, t)| t - s as i64).collect::<std::collections::BTreeSet<_>>()
        {
            rows.push(row(format!("stem {stem}"), &|s| match numbers.get(&(s, stem + s as i64)) {
                Some(n) => n.to_string(),
                None if bound.is_some_and(|bound| stem + s as i64 > bound) => "?".to_owned(),
                None => ".".to_owned(),
            }));
        }
        let widths: Vec<usize> = (0..rows[0].len())
            .map(|i| rows.iter().map(|row| row[i].len()).max().unwrap_or(0) + 2)
            .collect();
        let lines = rows.iter().map(|row| {
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}")).collect()
        });
        [format!("Betti table{bounds}:")].into_iter().chain(lines).collect()
    }
}

fn csv(numbers: &BTreeMap<(usize, i64), usize>) -> Lines {
    let group = |(&(s, t), &dimension): (&(usize, i64), &usize)| {
        i32::try_from(t).map(|t| Group { stem: t - s as i32, s, t, dimension })
    };
    let mut groups: Vec<Group> = numbers
        .iter()
        .map(group)
        .collect::<Result<_, _>>()
        .map_err(|_| Problem::general("a degree is too large for a table"))?;
    groups.sort_unstable();
    let mut bytes = Vec::new();
    crate::write_csv(&mut bytes, &groups).map_err(Problem::general)?;
    Ok(String::from_utf8_lossy(&bytes).lines().map(str::to_owned).collect())
}
