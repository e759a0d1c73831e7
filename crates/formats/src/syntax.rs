//! Tokens and expressions of our line-based text formats.

use steenrod_groebner::BigInt;

use crate::source::{Place, Problem};

/// The limit on the depth of parentheses.
pub(crate) const MAX_NESTING: usize = 100;

/// The limit on an exponent, and on the product of nested ones.
const MAX_POWER: u32 = 1000;

/// The limit on the digits of a number.
const MAX_DIGITS: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Token {
    Name(String),
    Number(BigInt),
    Symbol(char),
    /// What stood between quotes.
    Text(String),
}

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
    Milnor(Vec<u16>),
    Group(Expression),
    /// `x(8,3,0)` or `m(8,3,0)`.
    Class {
        in_module: bool,
        stem: i32,
        s: usize,
        index: usize,
    },
    /// `<a, b, c>`.
    Bracket(Vec<Expression>),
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
            Base::Group(group) => group.power(),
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

/// The tokens of one statement that are still to be read.
pub(crate) struct Line {
    /// The last comes first.
    tokens: Vec<(Place, Token)>,
    end: Place,
    /// Whether `Sq` and `P` take arguments.
    pub operations: bool,
    /// Whether there are classes of Ext and Massey products.
    pub classes: bool,
}

/// The statements of a text. `#` starts a comment, and a line that ends in an operator or a comma
/// goes on in the next.
pub(crate) fn lines(text: &str) -> Result<Vec<Line>, Problem> {
    let (mut lines, mut tokens) = (Vec::new(), Vec::new());
    let mut texts = text.lines().zip(1..).peekable();
    while let Some((text, line)) = texts.next() {
        let end = tokenize(text, line, &mut tokens)?;
        let open = matches!(tokens.last(), Some((_, Token::Symbol(',' | '+' | '-' | '*' | '='))));
        if !tokens.is_empty() && (!open || texts.peek().is_none()) {
            lines.push(Line {
                tokens: tokens.drain(..).rev().collect(),
                end,
                operations: false,
                classes: false,
            });
        }
    }
    Ok(lines)
}

/// The one statement of a text that is not from a file.
pub(crate) fn line(text: &str) -> Result<Line, Problem> {
    let mut tokens = Vec::new();
    let end = tokenize(text, 1, &mut tokens)?;
    tokens.reverse();
    Ok(Line { tokens, end, operations: false, classes: false })
}

/// Appends the tokens of one line, and returns the place after them.
fn tokenize(text: &str, line: usize, tokens: &mut Vec<(Place, Token)>) -> Result<Place, Problem> {
    let (mut characters, mut end) = (text.chars().chain([' ']).zip(1..).peekable(), 1);
    while let Some((first, column)) = characters.next() {
        let place = Place { line, column };
        let mut run = |more: fn(char) -> bool| {
            let rest = std::iter::from_fn(|| characters.next_if(|&(c, _)| more(c)).map(|(c, _)| c));
            [first].into_iter().chain(rest).collect::<String>()
        };
        let token = match first {
            _ if first.is_whitespace() => continue,
            '#' => break,
            '"' => Token::Text(
                quoted(&mut characters.by_ref().map(|(c, _)| c))
                    .ok_or_else(|| place.problem("the quotes are not closed"))?,
            ),
            '.' if run(|c| c == '.') == "..." => Token::Symbol('…'),
            '0'..='9' => {
                let digits =
                    Some(run(|c| c.is_ascii_digit())).filter(|digits| digits.len() <= MAX_DIGITS);
                let number = digits.and_then(|digits| digits.parse().ok());
                Token::Number(number.ok_or_else(|| {
                    place.problem(format!("a number may have at most {MAX_DIGITS} digits"))
                })?)
            }
            _ if first.is_alphabetic() => {
                Token::Name(run(|c| c.is_alphanumeric() || c == '_' || c == '\''))
            }
            '-' if characters.next_if(|&(c, _)| c == '>').is_some() => Token::Symbol('→'),
            '↦' | '→' => Token::Symbol('→'),
            '<' | '⟨' => Token::Symbol('<'),
            '>' | '⟩' => Token::Symbol('>'),
            '−' => Token::Symbol('-'),
            '·' => Token::Symbol('*'),
            '+' | '-' | '*' | '/' | '^' | '(' | ')' | '[' | ']' | ',' | '=' | '…' => {
                Token::Symbol(first)
            }
            _ => return Err(place.problem(format!("unexpected character {first:?}"))),
        };
        tokens.push((place, token));
        end = characters.peek().map_or(column, |&(_, next)| next);
    }
    Ok(Place { line, column: end })
}

/// The text up to a closing quote. `\"` is a quote and `\\` a backslash; other backslashes stay.
pub(crate) fn quoted(characters: &mut impl Iterator<Item = char>) -> Option<String> {
    let mut text = String::new();
    loop {
        match characters.next()? {
            '"' => return Some(text),
            '\\' => match characters.next()? {
                c @ ('"' | '\\') => text.push(c),
                c => text.extend(['\\', c]),
            },
            c => text.push(c),
        }
    }
}

impl Line {
    /// Where the next token is.
    pub(crate) fn place(&self) -> Place {
        self.tokens.last().map_or(self.end, |token| token.0)
    }

    fn peek(&self) -> Option<&Token> {
        self.tokens.last().map(|token| &token.1)
    }

    pub(crate) fn expected(&self, what: &str) -> Problem {
        self.place().problem(match self.peek() {
            None => format!("expected {what}, but the line ends"),
            Some(Token::Name(name) | Token::Text(name)) => {
                format!("expected {what}, found {name:?}")
            }
            Some(Token::Number(number)) => format!("expected {what}, found {number}"),
            Some(Token::Symbol(symbol)) => format!("expected {what}, found {symbol:?}"),
        })
    }

    pub(crate) fn is_done(&self) -> bool {
        self.tokens.is_empty()
    }

    pub(crate) fn finish(&self) -> Result<(), Problem> {
        if self.is_done() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    /// Takes this symbol if it comes next.
    pub(crate) fn symbol(&mut self, symbol: char) -> bool {
        self.tokens.pop_if(|token| token.1 == Token::Symbol(symbol)).is_some()
    }

    pub(crate) fn require(&mut self, symbol: char) -> Result<(), Problem> {
        if self.symbol(symbol) { Ok(()) } else { Err(self.expected(&format!("{symbol:?}"))) }
    }

    /// Takes this word, in either case, if it comes next.
    pub(crate) fn keyword(&mut self, word: &str) -> bool {
        self.tokens
            .pop_if(
                |token| matches!(&token.1, Token::Name(name) if name.eq_ignore_ascii_case(word)),
            )
            .is_some()
    }

    pub(crate) fn name(&mut self) -> Option<(Place, String)> {
        let Some((place, Token::Name(name))) = self.tokens.last().cloned() else { return None };
        self.tokens.pop();
        Some((place, name))
    }

    /// A name, or any text in quotes.
    pub(crate) fn text(&mut self) -> Option<String> {
        let Some(Token::Name(text) | Token::Text(text)) = self.peek().cloned() else { return None };
        self.tokens.pop();
        Some(text)
    }

    fn number(&mut self) -> Option<BigInt> {
        let Some(Token::Number(number)) = self.peek().cloned() else { return None };
        self.tokens.pop();
        Some(number)
    }

    /// An integer in this range.
    pub(crate) fn integer(&mut self, what: &str, least: i64, most: i64) -> Result<i64, Problem> {
        let (place, sign) = (self.place(), if self.symbol('-') { -1 } else { 1 });
        let number: BigInt = self.number().ok_or_else(|| self.expected(what))? * sign;
        let small = i64::try_from(&number).ok().filter(|n| (least..=most).contains(n));
        small.ok_or_else(|| place.problem(format!("{what} must be from {least} to {most}")))
    }

    /// Expressions separated by commas, to the end of the line. `a = b` stands for a − b.
    pub(crate) fn equations(&mut self) -> Result<Vec<Expression>, Problem> {
        let mut list = Vec::new();
        while !self.is_done() {
            if !list.is_empty() {
                self.require(',')?;
            }
            let mut left = self.expression()?;
            if self.symbol('=') {
                left.terms.extend(
                    self.expression()?.terms.into_iter().map(|(minus, factors)| (!minus, factors)),
                );
            }
            list.push(left);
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
        } else if let Some((_, name)) = self.name() {
            match name.as_str() {
                "Sq" | "P" if self.operations => self.milnor()?,
                "x" | "m" if self.classes && self.has_triple() => self.class(name == "m")?,
                _ => Base::Name(name),
            }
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

    fn exponent(&mut self) -> Result<u32, Problem> {
        Ok(if self.symbol('^') {
            self.integer("an exponent", 0, MAX_POWER.into())? as u32
        } else {
            1
        })
    }

    /// Whether `(`, an integer and a comma come next.
    fn has_triple(&self) -> bool {
        let mut next = self
            .tokens
            .iter()
            .rev()
            .map(|token| &token.1)
            .filter(|token| **token != Token::Symbol('-'));
        matches!(
            [(); 3].map(|()| next.next()),
            [Some(Token::Symbol('(')), Some(Token::Number(_)), Some(Token::Symbol(','))]
        )
    }

    /// What follows `x` or `m`: `(stem, s, index)`.
    fn class(&mut self, in_module: bool) -> Result<Base, Problem> {
        let mut entry = |before: char, what: &str, least: i64| {
            self.require(before).and_then(|()| self.integer(what, least, 1_000_000))
        };
        let (stem, s, index) =
            (entry('(', "a stem", -1_000_000)?, entry(',', "s", 0)?, entry(',', "an index", 0)?);
        self.require(')')?;
        Ok(Base::Class { in_module, stem: stem as i32, s: s as usize, index: index as usize })
    }

    /// What follows `Sq` or `P`: `^n`, or `(r1, r2, …)`.
    fn milnor(&mut self) -> Result<Base, Problem> {
        let entry = |line: &mut Self| {
            line.integer("a Milnor exponent", 0, u16::MAX.into()).map(|r| r as u16)
        };
        if self.symbol('^') {
            return Ok(Base::Milnor(vec![entry(self)?]));
        }
        self.require('(')?;
        let mut exponents = vec![entry(self)?];
        while self.symbol(',') {
            exponents.push(entry(self)?);
        }
        self.require(')')?;
        Ok(Base::Milnor(exponents))
    }
}
