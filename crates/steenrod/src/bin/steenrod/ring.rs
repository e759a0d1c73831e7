//! `steenrod ring` and `steenrod eval`.

use std::io::Write;

use clap::Args;
use serde_json::json;
use steenrod::ext::Class;
use steenrod::formats::{self, Formula};
use steenrod::{Coset, Value};

use crate::Outcome;
use crate::cluster::{Job, remark_on_ranks};
use crate::ext::write_estimate;
use crate::options::{Common, Listing};

#[derive(Args)]
#[command(
    after_help = "For the trivial module (S0, ko, tmf) this is a ring. For any other it is a module over that.

Examples:
  steenrod ring S0 --max-t 60
  steenrod ring tmf --max-t 120 --totals
  steenrod ring C2 --max-stem 40 --max-s 20 --format json"
)]
pub struct Ring {
    /// A built-in module, a file, or an expression in them: see `steenrod modules`
    module: String,
    /// How to print it
    #[arg(long, value_enum, default_value_t = Listing::Text)]
    format: Listing,
    /// Print only the totals
    #[arg(long, conflicts_with = "format")]
    totals: bool,
    /// Only say what time, memory and disk the range will need, from a run of a few seconds
    #[arg(long)]
    estimate: bool,
    #[command(flatten)]
    pub common: Common,
}

impl Ring {
    pub fn run(self, out: &mut impl Write, job: Option<Job>) -> Outcome {
        let ext = self.common.start_in(job, &self.module)?;
        if self.estimate {
            return write_estimate(out, &ext.estimate_products(self.common.range())?, self.format);
        }
        let structure = ext.structure(self.common.range())?;
        remark_on_ranks(ext);
        match self.format {
            Listing::Text => {
                formats::write_structure_text(out, ext.name(), &structure, self.totals)?
            }
            Listing::Json => formats::write_structure_json(out, ext.name(), &structure)?,
            Listing::Csv => {
                formats::write_structure_csv(out, &structure)?;
                crate::remark_on(structure.algebra());
            }
        }
        Ok(())
    }
}

#[derive(Args)]
#[command(
    after_help = "It works out the range that it needs. A range that is given is a limit on that.
Classes have standard names, or are x(stem,s,index) in the ring and m(stem,s,index) in a module.

Examples:
  steenrod eval 'h1^3 + h0^2*h2'
  steenrod eval '<h1, h0, h1>'
  steenrod eval '<h0, h0, h0>' --prime 3
  steenrod eval '<h1, h0, m(0,0,0)>' --module C2"
)]
pub struct Eval {
    /// A sum of products of classes and of Massey products <a, b, c>
    #[arg(allow_hyphen_values = true)]
    expression: String,
    /// The module that m(…) refers to, and whose algebra is used
    #[arg(long, default_value = "S0")]
    module: String,
    /// How to print the answer: text or json
    #[arg(long, value_enum, default_value_t = Listing::Text, hide_possible_values = true)]
    format: Listing,
    #[command(flatten)]
    common: Common,
}

impl Eval {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        if self.format == Listing::Csv {
            return Err("eval prints text or json".into());
        }
        let ext = self.common.start(&self.module)?;
        let (formula, warnings) = Formula::parse_for(&self.expression, ext.module())?;
        crate::warn(&warnings);
        let (value, bidegree) = (ext.evaluate(&formula, self.common.range())?, formula.bidegree);
        let mut answer = json!({"stem": bidegree.stem(), "s": bidegree.s, "t": bidegree.t});
        let (status, text) = match value {
            Value::Undefined(reason) => ("undefined", Err(reason)),
            Value::NotComputed(reason) => ("not computed", Err(reason)),
            Value::Coset(Coset { representative, indeterminacy, .. }) => {
                let ext = ext.side(&formula);
                let dimension = ext.dimension(bidegree)?;
                let structure =
                    (dimension > 0).then(|| ext.covering(bidegree.range())).transpose()?;
                let display = |class: &Class| {
                    let text =
                        structure.as_ref().and_then(|s| Some(s.display(&s.polynomial(class)?)));
                    text.unwrap_or_else(|| "0".to_owned())
                };
                let others: Vec<String> = indeterminacy.iter().map(display).collect();
                let mut text = display(&representative);
                answer["value"] = text.clone().into();
                answer["coordinates"] =
                    (0..dimension).map(|i| representative.coordinates.entry(i)).collect();
                answer["indeterminacy"] = others.clone().into();
                if self.expression.contains(['<', '⟨', '〈'])
                    || self.expression.contains("\\langle")
                {
                    text += &format!(
                        "\nindeterminacy: {}",
                        if others.is_empty() { "0".to_owned() } else { others.join(", ") }
                    );
                }
                (if representative.is_zero() { "zero" } else { "nonzero" }, Ok(text))
            }
        };
        answer["status"] = status.into();
        match (self.format, text) {
            (Listing::Text, Ok(text)) => writeln!(out, "{text}")?,
            (Listing::Text, Err(reason)) => writeln!(out, "{status}: {reason}")?,
            (_, text) => {
                answer["reason"] = text.err().into();
                writeln!(out, "{answer}")?;
            }
        }
        crate::remark_on_names(ext, &formula)
    }
}
