//! `steenrod modules`, `steenrod convert` and `steenrod calc`.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use steenrod::algebra::{Prime, Words};
use steenrod::formats::{self, BUILT_IN, ModuleFormat};

use crate::Outcome;
use crate::options::{AlgebraOptions, parse_prime};

const CONSTRUCTIONS: [(&str, &str); 10] = [
    ("S^3, RP^2, Cη, BZ/2", "the spellings of papers, in ASCII, Unicode or TeX"),
    ("FILE", "our format, sseq's JSON or Bruner's definition; use quotes within an expression"),
    ("FILE:NAME", "an entry of Lin's Adams.json"),
    ("M[n], shift(M, n)", "the suspension"),
    ("M + N, sum(M, N)", "the wedge"),
    ("M ^ N, smash(M, N)", "the smash product"),
    ("dual(M)", "the Spanier–Whitehead dual of a finite module"),
    ("skeleton(M, n)", "the cells of degree n and below"),
    ("truncate(M, a, b)", "the cells of degrees a to b; without b there is no top"),
    ("induce(M)", "the module over the Steenrod algebra that a file over a subalgebra induces"),
];

pub fn list(out: &mut impl Write) -> Outcome {
    for (heading, rows) in
        [("Built-in modules", &BUILT_IN[..]), ("\nFiles and expressions", &CONSTRUCTIONS)]
    {
        writeln!(out, "{heading}:")?;
        rows.iter().try_for_each(|(name, meaning)| writeln!(out, "  {name:<20} {meaning}"))?;
    }
    Ok(())
}

#[derive(Args)]
#[command(after_help = "Examples:
  steenrod convert Joker
  steenrod convert 'dual(RP1_8) ^ C2' --to sseq -o module.json")]
pub struct Convert {
    /// A built-in module, a file, or an expression in them
    module: String,
    /// The format to write
    #[arg(long, visible_alias = "format", value_enum, default_value_t = Target::Text)]
    to: Target,
    /// Write to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    algebra: AlgebraOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// Our own
    Text,
    /// sseq's JSON
    Sseq,
    /// Bruner's definition file
    Bruner,
}

impl Convert {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        let named = self.algebra.module(&self.module)?;
        self.output.iter().try_for_each(|path| steenrod::check_output(path, &named.files))?;
        let format = match self.to {
            Target::Text => ModuleFormat::Text,
            Target::Sseq => ModuleFormat::Sseq,
            Target::Bruner => ModuleFormat::Bruner,
        };
        let (text, algebra) =
            (formats::write_module(&named, format)?, named.module.algebra().name());
        if format == ModuleFormat::Bruner && algebra != "A" {
            crate::remark(
                "note",
                &format!("the file does not record its algebra: read it with --over '{algebra}'"),
            );
        }
        if format == ModuleFormat::Sseq && algebra != "A" {
            crate::remark(
                "note",
                &format!("in an expression, the file stands for the module induced from {algebra}"),
            );
        }
        match self.output {
            Some(path) => crate::write_file(&path, text.as_bytes()),
            None => Ok(out.write_all(text.as_bytes())?),
        }
    }
}

#[derive(Args)]
#[command(
    after_help = "Operations are Sq3, P3, b, Q1, the Milnor elements Sq(1,2) and P(1,2), and P1_2 for P^1_2.

Examples:
  steenrod calc Sq2 Sq2
  steenrod calc 'P4 P2' --prime 3
  steenrod calc 'Sq4 Sq2 + Sq(0,2)' --basis milnor"
)]
pub struct Calc {
    /// A sum of products of operations; the rightmost acts first
    #[arg(required = true)]
    expression: Vec<String>,
    /// The prime [default: 2]
    #[arg(long, short, value_name = "P", value_parser = parse_prime)]
    prime: Option<Prime>,
    /// The basis of the answer
    #[arg(long, visible_alias = "to", value_enum, default_value_t = Basis::Adem)]
    basis: Basis,
}

#[derive(Clone, Copy, ValueEnum)]
enum Basis {
    /// Admissible monomials
    Adem,
    /// Milnor elements
    Milnor,
    /// Products of the Q_k and P^i_j, lowest degree leftmost
    Ordered,
}

impl Calc {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        let basis = match self.basis {
            Basis::Adem => Some(Words::Admissible),
            Basis::Milnor => None,
            Basis::Ordered => Some(Words::OrderedProducts),
        };
        let expression = self.expression.join(" ");
        let value = formats::calculate(&expression, self.prime.unwrap_or(Prime::TWO), basis)?;
        crate::warn(&formats::operation_warnings(&expression, self.prime));
        Ok(writeln!(out, "{value}")?)
    }
}
