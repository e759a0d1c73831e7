//! `steenrod chart` and `steenrod export`.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use steenrod::ChartOptions;
use steenrod::chart::{Format, Window};
use steenrod::engine::Range;

use crate::Outcome;
use crate::ext::write_estimate;
use crate::options::{Common, Listing};

#[derive(Args)]
#[command(after_help = "Examples:
  steenrod chart S0 --max-stem 60 --max-s 32 -o sphere.svg
  steenrod chart tmf --max-t 100 --by h0,h1,h2,g -o tmf.html
  steenrod chart C2 --window 20..40,0..20 -o moore.tex
  steenrod chart S0 --max-t 30 --label 'h1^3=4ν' -o sphere.json")]
pub struct Chart {
    /// A built-in module, a file, or an expression in them: see `steenrod modules`
    module: String,
    /// The file to write: .svg, .html, .tex (for spectralsequences) or .json (for SeqSee)
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// The classes whose products are drawn, with commas between, or `none` [default: h0,h1,h2, or
    /// a0,h0 at odd p]
    #[arg(long, visible_alias = "lines", value_name = "CLASSES")]
    by: Vec<String>,
    /// Show only these stems, and perhaps these filtrations, as in 20..60,0..25. With both, it can
    /// stand for the range
    #[arg(long, value_name = "STEMS[,FILTRATIONS]", allow_hyphen_values = true)]
    window: Option<Window>,
    /// Give a dot a name of your own; it may be repeated
    #[arg(long, value_name = "CLASS=TEXT", value_parser = parse_label)]
    label: Vec<(String, String)>,
    /// Only say what time, memory and disk the range will need, from a run of a few seconds
    #[arg(long)]
    estimate: bool,
    #[command(flatten)]
    common: Common,
}

fn parse_label(text: &str) -> Result<(String, String), &'static str> {
    let (class, name) = text.split_once('=').ok_or("write CLASS=TEXT")?;
    Ok((class.to_owned(), name.to_owned()))
}

/// Splits a list at the commas that are outside all brackets.
fn classes(list: &str) -> impl Iterator<Item = String> {
    let mut depth = 0;
    let is_separator = move |c: char| {
        depth += i32::from("(<⟨{".contains(c)) - i32::from(")>⟩}".contains(c));
        c == ',' && depth == 0
    };
    list.split(is_separator).map(str::trim).filter(|&class| class != "none").map(str::to_owned)
}

impl Chart {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        let name = self.output.display();
        let format = Format::of(&self.output)
            .ok_or_else(|| format!("{name}: the name must end in .svg, .html, .tex or .json"))?;
        let ext = self.common.start(&self.module)?;
        steenrod::check_output(&self.output, &ext.options().protected())?;
        let mut range = self.common.range();
        if let Some(Window { stems, filtrations: Some(filtrations) }) =
            self.window.as_ref().filter(|_| range == Range::default())
        {
            // One more filtration shows which towers go on.
            let max_s = i64::try_from(*filtrations.end()).unwrap_or(i64::MAX).saturating_add(1);
            range = range.max_stem((*stems.end()).into()).max_s(max_s);
        }
        if self.estimate {
            return write_estimate(out, &ext.estimate_products(range)?, Listing::Text);
        }
        let mut options = ChartOptions::default();
        options.lines =
            (!self.by.is_empty()).then(|| self.by.iter().flat_map(|list| classes(list)).collect());
        (options.offers_more, options.labels, options.window) =
            (format == Format::Html, self.label, self.window);
        let chart = ext.chart(range, &options)?;
        crate::write_file(&self.output, chart.write(format).as_bytes())
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  steenrod export S0 --max-t 60 --to lin -o S0_AdamsSS.db
  steenrod export C2 --max-t 40 --to bruner -o C2")]
pub struct Export {
    /// A built-in module, a file, or an expression in them: see `steenrod modules`
    module: String,
    /// Whose format to write
    #[arg(long, visible_alias = "format", value_enum)]
    to: Target,
    /// The file for Lin's, or the folder for Bruner's
    #[arg(long, short, value_name = "PATH")]
    output: PathBuf,
    /// The X of Lin's tables [default: that of a file X_AdamsSS.db, or the module's name]
    #[arg(long, value_name = "X")]
    name: Option<String>,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// The database X_AdamsSS.db of generators, relations and basis, for his program `ss`
    Lin,
    /// The files hDiff.0, hDiff.1, … of the resolution's differentials
    Bruner,
}

impl Export {
    pub fn run(self) -> Outcome {
        let (ext, range) = (self.common.start(&self.module)?, self.common.range());
        match self.to {
            Target::Lin => ext.export_lin(range, &self.output, self.name.as_deref())?,
            Target::Bruner if self.name.is_some() => {
                return Err("--name is only for --to lin".into());
            }
            Target::Bruner => ext.export_bruner(range, &self.output)?,
        }
        crate::remark_on(ext.module().algebra());
        Ok(())
    }
}
