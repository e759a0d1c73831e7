//! Expressions, and their grammar.

use steenrod_groebner::BigInt;

use crate::syntax::line::Line;
use crate::syntax::notation::{above, below, plain, spelled};
use crate::syntax::source::{Place, Problem};
use crate::syntax::tokens::Token;

/// The limit on the depth of parentheses.
pub(crate) const MAX_NESTING: usize = 100;

/// The limit on an exponent, and on the product of nested ones.
const MAX_POWER: u32 = 1000;

/// The limit on the stem, s and index of a class.
const MAX_PLACE: i64 = 1_000_000;

/// A sum of products, each with a sign: true for minus.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub place: Place,
    pub terms: Vec<(bool, Vec<Factor>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Factor {
    pub place: Place,
    pub base: Base,
    pub exponent: u32,
}

#[derive(Clone, Debug)]
pub(crate) enum Base {
    Number(BigInt),
    Reciprocal(BigInt),
    Name(String),
    /// `Sq(1,2)` or `P(1,2)`.
    Milnor {
        exponents: Vec<u16>,
        is_square: bool,
    },
    Group(Expression),
    /// `x(8,3,0)` or `m(8,3,0)`. The index may be left out if there is no other.
    Class {
        in_module: bool,
        stem: i32,
        s: usize,
        index: Option<usize>,
    },
    /// `<a, b, c>`.
    Bracket(Vec<Expression>),
    /// `d2(x)`.
    D2(Expression),
    /// `Sq1(x)`, for a class x.
    Square(usize, Expression),
    /// `M(x)`.
    Mahowald(Expression),
}

impl Expression {
    /// Calls `visit` with each factor that is not a group.
    pub(crate) fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Factor)) {
        for factor in self.terms.iter().flat_map(|term| &term.1) {
            match &factor.base {
                Base::Group(group) => group.visit(visit),
                _ => visit(factor),
            }
        }
    }

    /// The greatest product of nested exponents.
    fn power(&self) -> u32 {
        let inner = |factor: &Factor| match &factor.base {
            Base::Group(group)
            | Base::D2(group)
            | Base::Square(_, group)
            | Base::Mahowald(group) => group.power(),
            Base::Bracket(entries) => entries.iter().map(Self::power).max().unwrap_or(1),
            _ => 1,
        };
        self.terms
            .iter()
            .flat_map(|term| &term.1)
            .map(|factor| factor.exponent.max(1).saturating_mul(inner(factor)))
            .max()
            .unwrap_or(1)
    }
}

impl Line {
    /// Expressions separated by commas, to the end of the line. `a = b` stands for a − b, and `a = b = c`
    /// for a − c and b − c.
    pub(crate) fn equations(&mut self) -> Result<Vec<Expression>, Problem> {
        let mut list = Vec::new();
        while !self.is_done() {
            if !list.is_empty() {
                self.require(',')?;
            }
            let mut sides = vec![self.expression()?];
            while self.symbol('=') {
                sides.push(self.expression()?);
            }
            let last = (sides.len() > 1).then(|| sides.pop()).flatten();
            for mut side in sides {
                let terms = last.iter().flat_map(|last| &last.terms);
                side.terms.extend(terms.map(|(minus, factors)| (!minus, factors.clone())));
                list.push(side);
            }
        }
        Ok(list)
    }

    pub(crate) fn expression(&mut self) -> Result<Expression, Problem> {
        let expression = self.sum(0)?;
        if expression.power() > MAX_POWER {
            return Err(expression
                .place
                .problem(format!("nested exponents may multiply to at most {MAX_POWER}")));
        }
        Ok(expression)
    }

    fn sum(&mut self, depth: usize) -> Result<Expression, Problem> {
        let mut sum = Expression { place: self.place(), terms: Vec::new() };
        if depth > MAX_NESTING {
            return Err(sum
                .place
                .problem(format!("parentheses may nest at most {MAX_NESTING} deep")));
        }
        loop {
            let minus = self.symbol('-');
            if !minus && !self.symbol('+') && !sum.terms.is_empty() {
                return Ok(sum);
            }
            let mut factors = vec![self.factor(depth)?];
            loop {
                if self.symbol('/') {
                    let (place, number) =
                        (self.place(), self.number().ok_or_else(|| self.expected("a number"))?);
                    factors.push(Factor {
                        place,
                        base: Base::Reciprocal(number),
                        exponent: self.exponent()?,
                    });
                } else if self.symbol('*')
                    || matches!(self.peek(), Some(Token::Name(_) | Token::Symbol('(' | '<')))
                {
                    factors.push(self.factor(depth)?);
                } else {
                    break;
                }
            }
            sum.terms.push((minus, factors));
        }
    }

    fn factor(&mut self, depth: usize) -> Result<Factor, Problem> {
        let place = self.place();
        let base = if let Some(number) = self.number() {
            Base::Number(number)
        } else if let Some(name) = self.first_name()? {
            return self.named(place, name, depth);
        } else if self.classes && self.symbol('<') {
            let mut entries = vec![self.sum(depth + 1)?];
            while self.symbol(',') {
                entries.push(self.sum(depth + 1)?);
            }
            self.require('>')?;
            Base::Bracket(entries)
        } else if self.symbol('(') {
            let group = self.sum(depth + 1)?;
            self.require(')')?;
            Base::Group(group)
        } else {
            return Err(self.expected("a name, a number or '('"));
        };
        Ok(Factor { place, base, exponent: self.exponent()? })
    }

    /// The next name, or the first of several that are run together, as in `Sq²Sq¹` and `h₀²h₂`.
    fn first_name(&mut self) -> Result<Option<String>, Problem> {
        let Some((place, mut name)) = self.name() else { return Ok(None) };
        let is_greek = |c: char| c.is_alphabetic() && spelled(c).is_some();
        let ends_before = |before: char, c: char, rest: &str| {
            let has_ended = below(before).is_some() || is_greek(before);
            let starts_operation = || {
                let index =
                    ["Sq", "P", "Q_", "Q"].iter().find_map(|letters| rest.strip_prefix(letters));
                index.is_some_and(|index| index.starts_with(char::is_numeric))
            };
            above(c).is_some()
                || self.classes && c.is_alphabetic() && (has_ended || is_greek(c))
                || self.operations && c.is_alphabetic() && has_ended
                || self.operations && before.is_ascii_digit() && starts_operation()
        };
        let mut pairs = name.chars().zip(name.char_indices().skip(1));
        let end = pairs.find(|&(before, (end, c))| ends_before(before, c, &name[end..]));
        let end = end.map(|(_, (end, _))| end);
        // Where there are operations, nothing else has powers: `x²` is the name of a cell.
        let is_cut = |&end: &usize| {
            let head = plain(&name[..end]);
            let letters = head.trim_end_matches(|c: char| c.is_ascii_digit());
            !self.operations || ["Sq", "P", "Q", "beta", "tau"].contains(&letters)
        };
        if let Some(end) = end.filter(is_cut).filter(|_| !self.is_declared(&name)) {
            let rest = name.split_off(end);
            self.put_back(&rest, Place { column: place.column + name.chars().count(), ..place })?;
        }
        Ok(Some(name))
    }

    /// The factor that starts with a name.
    fn named(&mut self, place: Place, mut name: String, depth: usize) -> Result<Factor, Problem> {
        let (letters, is_differential) = (plain(&name), self.classes && is_differential(&name));
        let is_lowered = name.chars().nth(1).is_some_and(|c| c == '_' || below(c).is_some());
        let index = letters.strip_prefix('P').filter(|_| is_lowered);
        let index = index.filter(|j| !j.is_empty() && j.bytes().all(|b| b.is_ascii_digit()));
        let base = match (letters.as_str(), index) {
            ("Sq" | "P", _) if self.operations && !name.contains('_') => {
                self.milnor(letters == "Sq")?
            }
            // P_j^i.
            (_, Some(j)) if self.operations && self.peek() == Some(&Token::Symbol('^')) => {
                Base::Name(format!("P{}_{j}", self.exponent()?))
            }
            ("x" | "m", _) if self.classes && self.has_triple() => self.class(name == "m")?,
            ("d2", _) if is_differential && self.symbol('(') => Base::D2(self.argument(depth)?),
            ("M", _) if self.classes && self.symbol('(') => Base::Mahowald(self.argument(depth)?),
            _ if self.classes && is_square(&letters) => self.square(place, &name, depth)?,
            _ if is_differential && self.peek() == Some(&Token::Symbol('(')) => {
                return Err(place.problem(format!(
                    "past d2, Adams differentials are not computed: `steenrod differentials` deduces them from facts; for the product with the class {letters}, write {letters}*(…)"
                )));
            }
            _ => {
                // The subscript of h^2_0 comes last.
                let exponent = self.exponent()?;
                name.extend(self.below().map(|index| format!("_{index}")));
                let base = self.classes.then(|| subscripted_class(&name)).flatten();
                return Ok(Factor { place, base: base.unwrap_or(Base::Name(name)), exponent });
            }
        };
        Ok(Factor { place, base, exponent: self.exponent()? })
    }

    /// What follows the opening parenthesis of an operation on classes.
    fn argument(&mut self, depth: usize) -> Result<Expression, Problem> {
        let class = self.sum(depth + 1)?;
        self.require(')').map(|()| class)
    }

    /// `Sq1(x)` or `Sq^1(x)`, after its name.
    fn square(&mut self, place: Place, name: &str, depth: usize) -> Result<Base, Problem> {
        if name != plain(name) || matches!(self.peek(), Some(Token::Below(_))) {
            return Err(place.problem(
                "a lower index means another operation, Sq_i = Sq^(s−i): write the upper one, as in Sq1(c0)",
            ));
        }
        let index = match name.strip_prefix("Sq").unwrap_or_default() {
            "" if self.peek() == Some(&Token::Symbol('^')) => Some(self.exponent()?),
            digits => digits.parse().ok().filter(|&i| i <= MAX_POWER),
        };
        match index {
            Some(i) if self.symbol('(') => Ok(Base::Square(i as usize, self.argument(depth)?)),
            _ => Err(place.problem(format!(
                "a Steenrod square needs an index up to {MAX_POWER}, and its class in parentheses, as in Sq1(c0)"
            ))),
        }
    }

    fn exponent(&mut self) -> Result<u32, Problem> {
        if !self.symbol('^') {
            return Ok(1);
        }
        let is_enclosed = self.symbol('(');
        let exponent = self.integer("an exponent", 0, MAX_POWER.into())? as u32;
        if is_enclosed { self.require(')').map(|()| exponent) } else { Ok(exponent) }
    }

    /// What follows `x` or `m`: `(stem, s, index)` or `(stem, s)`.
    fn class(&mut self, in_module: bool) -> Result<Base, Problem> {
        self.require('(')?;
        let stem = self.integer("a stem", -MAX_PLACE, MAX_PLACE)? as i32;
        self.require(',')?;
        let s = self.integer("s", 0, MAX_PLACE)? as usize;
        let index = self.symbol(',').then(|| self.integer("an index", 0, MAX_PLACE)).transpose()?;
        self.require(')')?;
        Ok(Base::Class { in_module, stem, s, index: index.map(|index| index as usize) })
    }

    /// What follows `Sq` or `P`: `^n`, `^{n}`, `(r1, r2, …)`, or the `^i_j` of P^i_j.
    fn milnor(&mut self, is_square: bool) -> Result<Base, Problem> {
        let (place, is_raised) = (self.place(), self.symbol('^'));
        let is_enclosed = self.symbol('(');
        if !is_raised && !is_enclosed {
            return Err(self.expected("'(' and the exponents of a Milnor element, or '^'"));
        }
        let mut exponents = Vec::new();
        while exponents.is_empty() || is_enclosed && self.symbol(',') {
            exponents.push(self.integer("a Milnor exponent", 0, u16::MAX.into())? as u16);
        }
        if is_enclosed {
            self.require(')')?;
        }
        match exponents[..] {
            [a, b, ..] if is_raised => Err(place.problem(format!(
                "authors differ on this: write Sq{a} Sq{b} for a composite, or Sq({a},{b}) for a Milnor element"
            ))),
            [i] if is_raised && !is_square && matches!(self.peek(), Some(Token::Below(_))) => {
                Ok(Base::Name(format!("P{i}_{}", plain(&self.below().unwrap_or_default()))))
            }
            _ => Ok(Base::Milnor { exponents, is_square }),
        }
    }
}

/// Whether a name is one of d2, d3, …, which are also the names of the Adams differentials.
pub(crate) fn is_differential(name: &str) -> bool {
    plain(name).strip_prefix('d').and_then(|r| r.parse().ok()).is_some_and(|r: u32| r >= 2)
}

/// Whether a plain name is `Sq`, or that and a number.
fn is_square(name: &str) -> bool {
    name.strip_prefix("Sq").is_some_and(|index| index.bytes().all(|b| b.is_ascii_digit()))
}

/// A class as the charts write it: `x₁₇,₄,₁` or `x_{17,4}`.
fn subscripted_class(name: &str) -> Option<Base> {
    let (in_module, rest) = (name.starts_with('m'), name.strip_prefix(['x', 'm'])?);
    let rest = Some(rest).filter(|rest| !rest.starts_with(|c: char| c.is_ascii_alphanumeric()))?;
    let entry = |entry: &str| {
        let number: i64 = plain(entry).replace(['m', '₋'], "-").parse().ok()?;
        (number.abs() <= MAX_PLACE).then_some(number)
    };
    let entries = rest.trim_start_matches('_').split(['_', ',']).map(entry);
    let (stem, s, index) = match entries.collect::<Option<Vec<_>>>()?[..] {
        [stem, s] => (stem, s, None),
        [stem, s, index] => (stem, s, Some(index.try_into().ok()?)),
        _ => return None,
    };
    Some(Base::Class { in_module, stem: stem as i32, s: s.try_into().ok()?, index })
}
