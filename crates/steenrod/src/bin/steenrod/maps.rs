//! `steenrod products`, `steenrod map` and `steenrod restrict`.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use steenrod::algebra::Module;
use steenrod::engine::Range;
use steenrod::ext::LinearMap;
use steenrod::formats::{self, Formula, Morphism};

use crate::Outcome;
use crate::ext::write_estimate;
use crate::options::{Common, Listing};

#[derive(Args)]
struct Output {
    /// How to print the matrices
    #[arg(long, value_enum, default_value_t = Listing::Text)]
    format: Listing,
}

impl Output {
    fn write(&self, out: &mut impl Write, title: &str, map: &LinearMap) -> Outcome {
        Ok(match self.format {
            Listing::Text => formats::write_map_text(out, title, map),
            Listing::Json => formats::write_map_json(out, title, map),
            Listing::Csv => formats::write_map_csv(out, map),
        }?)
    }
}

#[derive(Args)]
#[command(after_help = "The products that lie in the range are given.

Examples:
  steenrod products S0 --by h1 --max-t 60
  steenrod products C2 --by 'h0*d0' --max-t 60 --format csv")]
pub struct Products {
    /// A built-in module, a file, or an expression in them: see `steenrod modules`
    module: String,
    /// The class of the ring to multiply by, on the left: a name or an expression
    #[arg(long, value_name = "CLASS", allow_hyphen_values = true)]
    by: String,
    /// Only say what time, memory and disk the range will need with all its products
    #[arg(long)]
    estimate: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    common: Common,
}

impl Products {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        let (ext, range) = (self.common.start(&self.module)?, self.common.range());
        let (formula, warnings) = Formula::parse_for(&self.by, ext.ring().module())?;
        crate::warn(&warnings);
        if self.estimate {
            return write_estimate(out, &ext.estimate_products(range)?, self.output.format);
        }
        let reach: Range = range.shifted(0, -ext.region(range)?.bottom());
        if formula.in_module {
            return Err("--by needs a class of the ring, not of the module".into());
        }
        let class = ext.class(&self.by, &formula, reach)?;
        let title = format!(
            "Multiplication by {} on Ext of {} over {}",
            self.by,
            ext.name(),
            ext.module().algebra()
        );
        self.output.write(out, &title, &ext.multiplication(&class, range)?)?;
        crate::remark_on_names(ext, &formula)
    }
}

#[derive(Args)]
#[command(after_help = "The range and --store are for the Ext that the map starts from.

A file for a map M → N, which gives Ext(N) → Ext(M):
  module \"C2\"
  x0 -> x0
  module \"S0\"
With a third module it is a short exact sequence, and gives the connecting map.

Examples:
  steenrod map bottom-cell.txt --max-t 40
  steenrod map Adams.json:C2__S0 --max-t 40 --format csv")]
pub struct Map {
    /// A file in our format, or FILE:NAME for an entry in the maps of Lin's Adams.json
    map: String,
    #[command(flatten)]
    target: Target,
}

#[derive(Args)]
struct Target {
    /// Keep the resolution for the Ext that the map goes to in this file
    #[arg(long, value_name = "FILE")]
    target_store: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    common: Common,
}

/// The source of a map on Ext is resolved over the whole algebra, which gives it another basis.
fn remark_on_basis(name: &str, module: &Module) {
    if module.change_of_rings().algebra() != module.algebra() {
        let algebra = module.algebra().name();
        crate::remark(
            "note",
            &format!(
                "the classes of {name} are numbered by its resolution over {algebra}, not as `steenrod ext` does"
            ),
        );
    }
}

impl Map {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        let Target { target_store, output, common } = self.target;
        let options = common.start_engine(None)?;
        let named = formats::find_map(&self.map, &common.algebra.options())?;
        crate::warn(&named.warnings);
        let (from, to) = named.morphism.ends();
        let kind =
            if matches!(named.morphism, Morphism::Map(_)) { "induced" } else { "connecting" };
        let source = common.ext(&named.from, from, options.clone());
        let target = common.ext_in(&named.to, to.change_of_rings(), options, target_store);
        let map = match &named.morphism {
            Morphism::Map(map) => source.induced(map, target, common.range()),
            Morphism::Extension(extension) => source.connecting(extension, target, common.range()),
        };
        let map = map.map_err(|error| match error {
            steenrod::Error::Module { error, .. } => format!("{}: {error}", self.map).into(),
            error => Box::<dyn std::error::Error>::from(error),
        })?;
        remark_on_basis(&named.from, from);
        output.write(
            out,
            &format!(
                "The {kind} map from Ext of {} to Ext of {}, over {}",
                named.from,
                named.to,
                from.algebra()
            ),
            &map,
        )
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  steenrod restrict S0 --to 'A(2)' --max-t 60              the map from the sphere to tmf
  steenrod restrict S0 --over 'A(2)' --to 'A(1)' --max-t 60   from tmf to ko")]
pub struct Restrict {
    /// A built-in module, a file, or an expression in them: see `steenrod modules`
    module: String,
    /// The subalgebra
    #[arg(long, value_name = "ALGEBRA")]
    to: String,
    #[command(flatten)]
    target: Target,
}

impl Restrict {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        let Target { target_store, output, common } = self.target;
        let source = common.start(&self.module)?;
        let algebra =
            Arc::new(formats::parse_algebra(&self.to, source.module().algebra().prime())?);
        crate::warn(&formats::algebra_warnings(&self.to));
        let (module, options) = (source.module().restrict(&algebra)?, source.options().clone());
        let target = common.ext_in(source.name(), &module, options, target_store);
        let title = format!(
            "The restriction of Ext of {} from {} to {algebra}",
            source.name(),
            source.module().algebra().name()
        );
        output.write(out, &title, &source.restriction(target, common.range())?)
    }
}
