//! The statements of our line-based text formats, and a cursor on their tokens.

use std::collections::HashSet;
use std::rc::Rc;

use steenrod_groebner::BigInt;

use crate::syntax::source::{Place, Problem};
use crate::syntax::tokens::{Token, tokenize};

/// The words that start a line of declarations.
const DECLARATIONS: [&str; 5] = ["cell", "cells", "generator", "generators", "module"];

/// The tokens of one statement that are still to be read.
pub(crate) struct Line {
    /// The last comes first.
    tokens: Vec<(Place, Token)>,
    end: Place,
    /// The names that the file declares. Any other may be several factors run together.
    declared: Rc<HashSet<String>>,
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
        let end = tokenize(text, Place { line, column: 1 }, &mut tokens)?;
        let open = matches!(tokens.last(), Some((_, Token::Symbol(',' | '+' | '-' | '*' | '='))));
        if !tokens.is_empty() && (!open || texts.peek().is_none()) {
            lines.push(Line::new(std::mem::take(&mut tokens), end));
        }
    }
    let is_declaration = |line: &&Line| matches!(line.peek(), Some(Token::Name(word)) if DECLARATIONS.contains(&&*word.to_lowercase()));
    let names = lines.iter().filter(is_declaration).flat_map(|line| &line.tokens);
    let names = names.filter_map(|(_, token)| match token {
        Token::Name(name) => Some(name.clone()),
        _ => None,
    });
    let declared = Rc::new(names.collect());
    lines.iter_mut().for_each(|line| line.declared = Rc::clone(&declared));
    Ok(lines)
}

/// The one statement of a text that is not from a file.
pub(crate) fn line(text: &str) -> Result<Line, Problem> {
    let mut tokens = Vec::new();
    let end = tokenize(text, Place { line: 1, column: 1 }, &mut tokens)?;
    Ok(Line::new(tokens, end))
}

impl Line {
    fn new(mut tokens: Vec<(Place, Token)>, end: Place) -> Self {
        tokens.reverse();
        Self { tokens, end, declared: Rc::default(), operations: false, classes: false }
    }

    /// Gives it the names that a file has declared. Those are read whole, however they are spelled.
    pub(crate) fn declare(&mut self, names: impl Iterator<Item = String>) {
        self.declared = Rc::new(names.collect());
    }

    /// Where the next token is.
    pub(crate) fn place(&self) -> Place {
        self.tokens.last().map_or(self.end, |token| token.0)
    }

    pub(super) fn peek(&self) -> Option<&Token> {
        self.tokens.last().map(|token| &token.1)
    }

    pub(crate) fn expected(&self, what: &str) -> Problem {
        self.place().problem(match self.peek() {
            None => format!("expected {what}, but the line ends"),
            Some(Token::Name(name) | Token::Text(name)) => {
                format!("expected {what}, found {name:?}")
            }
            Some(Token::Below(_)) => format!("expected {what}, found a subscript"),
            Some(Token::Number(number)) => format!("expected {what}, found {number}"),
            Some(Token::Symbol(symbol)) => format!("expected {what}, found {symbol:?}"),
        })
    }

    pub(crate) fn is_done(&self) -> bool {
        self.tokens.is_empty()
    }

    /// The number that is left, if nothing else is.
    pub(crate) fn lone_number(&self) -> Option<&BigInt> {
        if let [(_, Token::Number(number))] = &self.tokens[..] { Some(number) } else { None }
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

    /// Whether this word, in either case, comes next.
    pub(crate) fn is_at(&self, word: &str) -> bool {
        matches!(self.peek(), Some(Token::Name(name)) if name.eq_ignore_ascii_case(word))
    }

    /// Takes it if it does.
    pub(crate) fn keyword(&mut self, word: &str) -> bool {
        self.is_at(word) && self.tokens.pop().is_some()
    }

    /// Takes this word if it comes next and a value follows it. Elsewhere it may be a name.
    pub(crate) fn setting(&mut self, word: &str) -> bool {
        let after = self.tokens.iter().rev().nth(1).map(|token| &token.1);
        matches!(after, Some(Token::Number(_) | Token::Symbol('-' | '='))) && self.keyword(word)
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

    pub(super) fn number(&mut self) -> Option<BigInt> {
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

    pub(super) fn below(&mut self) -> Option<String> {
        let Some(Token::Below(index)) = self.peek().cloned() else { return None };
        self.tokens.pop();
        Some(index)
    }

    /// Whether `(`, an integer and a comma come next.
    pub(super) fn has_triple(&self) -> bool {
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

    pub(super) fn is_declared(&self, name: &str) -> bool {
        self.declared.contains(name)
    }

    /// Puts back the end of a name that was taken, as tokens of its own.
    pub(super) fn put_back(&mut self, rest: &str, place: Place) -> Result<(), Problem> {
        let mut tokens = Vec::new();
        tokenize(rest, place, &mut tokens)?;
        self.tokens.extend(tokens.into_iter().rev());
        Ok(())
    }
}
