//! Constructions on named modules, where a file may be over a subalgebra of its own.
//!
//! A module M over B has the Ext of A ⊗_B M, and stands for that. It is kept over B for as long as the
//! constructions commute with inducing: shifts, sums, and smash products with modules over A.

use std::sync::Arc;

use steenrod_algebra::{Algebra, Module, ModuleError, Profile};

use super::NamedModule;
use crate::source::{InputError, Problem};

/// What a module stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// It is over the algebra that was asked for.
    Itself,
    /// It is over a file's own subalgebra B, and stands for A ⊗_B M.
    Induced,
    /// The same, from a file in our format over a finite B. Its author may rather mean the cohomology of
    /// a complex as far as B sees it, so where the two differ there is a warning or a refusal.
    Doubtful,
}

impl Meaning {
    pub(super) fn of(algebra: &Algebra, is_our_format: bool) -> Self {
        match algebra.top_degree() {
            _ if is_whole(algebra) => Self::Itself,
            Some(_) if is_our_format => Self::Doubtful,
            _ => Self::Induced,
        }
    }
}

fn is_whole(algebra: &Algebra) -> bool {
    *algebra.profile() == Profile::full()
}

type Made = Result<NamedModule, InputError>;

/// These are the constructions of an expression. Each result keeps the name of the module that it is called
/// on, or of the one that is over a subalgebra.
impl NamedModule {
    /// The suspension.
    pub fn shift(&self, shift: i32) -> Made {
        self.with(self.module.shift(shift), self.meaning)
    }

    /// The same module over a subalgebra. A file's own algebra no longer matters.
    pub fn restrict(&self, algebra: &Arc<Algebra>) -> Made {
        self.with(self.module.restrict(algebra), Meaning::Itself)
    }

    /// What it stands for.
    fn meant(&self) -> Made {
        if self.meaning == Meaning::Itself { Ok(self.clone()) } else { self.induce() }
    }

    /// A ⊗_B M, where this is M and is over B.
    pub fn induce(&self) -> Made {
        let whole = Arc::new(Algebra::new(self.module.algebra().prime()));
        self.with(self.module.induce(&whole), Meaning::Itself)
    }

    /// The Spanier–Whitehead dual of a finite module.
    pub fn dual(&self) -> Made {
        if self.meaning == Meaning::Induced {
            let (name, algebra) = (&self.name, self.module.algebra().name());
            return Err(self.problem(format!(
                "{name} stands for a module induced from {algebra}, which may be infinite: take a skeleton of it first, or use --over '{algebra}' for the dual over that"
            )));
        }
        self.with(self.module.dual(), self.meaning).map(|dual| dual.with_doubt("dual"))
    }

    /// The cells in degrees from `bottom` to `top`.
    pub fn between(&self, bottom: Option<i32>, top: Option<i32>) -> Made {
        if self.meaning == Meaning::Induced {
            return self.meant()?.between(bottom, top);
        }
        let cut = self.with(self.module.between(bottom, top), self.meaning);
        cut.map(|cut| cut.with_doubt("skeleton or truncation"))
    }

    /// The wedge.
    pub fn sum(&self, other: &Self) -> Made {
        let sum = match self.doubtful(other) {
            _ if self.module.algebra() == other.module.algebra() => {
                let [first, _] = self.by_meaning(other);
                first.with(self.module.sum(&other.module), first.meaning)
            }
            Some(doubtful) => Err(doubtful.refusal("added to a module over another algebra")),
            None => self.with(self.meant()?.module.sum(&other.meant()?.module), Meaning::Itself),
        };
        sum.map(|sum| sum.with_sources([self, other]))
    }

    /// The smash product.
    pub fn smash(&self, other: &Self) -> Made {
        use Meaning::{Doubtful, Induced, Itself};
        let [first, last] = self.by_meaning(other);
        let algebra = last.module.algebra();
        let smash = match (first.meaning, last.meaning) {
            (Itself, _) if first.module.algebra() == algebra || last.meaning == Itself => {
                self.with(self.module.smash(&other.module), Itself)
            }
            (Itself, Doubtful) if first.module.is_presented() => Err(last.refusal(&format!(
                "smashed with {}: its Ext is that of an induced module already",
                first.name
            ))),
            // (A ⊗_B M) ⊗ N is A ⊗_B (M ⊗ N).
            (Itself, meaning) if is_whole(first.module.algebra()) => {
                let [a, b] = [self, other].map(|factor| factor.restrict(algebra));
                last.with(a?.module.smash(&b?.module), meaning)
            }
            (Doubtful, Doubtful) if first.module.algebra() == algebra => {
                let smash = self.with(self.module.smash(&other.module), Doubtful);
                smash.map(|smash| smash.with_doubt("smash product"))
            }
            (_, Doubtful) => Err(last.refusal(&format!("smashed with {}", first.name))),
            (Itself | Induced | Doubtful, Itself | Induced) => {
                self.with(self.meant()?.module.smash(&other.meant()?.module), Itself)
            }
        };
        smash.map(|smash| smash.with_sources([self, other]))
    }

    /// Brings the modules of a map over one algebra, where a file has its own.
    pub(super) fn unite(modules: &mut [Self]) -> Result<(), InputError> {
        let Some(own) = modules.iter().find(|part| part.meaning != Meaning::Itself).cloned() else {
            return Ok(());
        };
        let algebra = own.module.algebra();
        for other in modules.iter_mut().filter(|other| other.module.algebra() != algebra) {
            if own.meaning == Meaning::Induced || other.meaning != Meaning::Itself {
                return Err(own.refusal("mapped to or from a module over another algebra"));
            }
            *other = other.restrict(algebra)?;
            let cause =
                format!("it is restricted to {}, which {} is over", algebra.name(), own.name);
            other.warnings.push(other.problem(cause));
        }
        Ok(())
    }

    /// The two in the order of [`Meaning`].
    fn by_meaning<'a>(&'a self, other: &'a Self) -> [&'a Self; 2] {
        if (self.meaning as u8) <= (other.meaning as u8) { [self, other] } else { [other, self] }
    }

    fn doubtful<'a>(&'a self, other: &'a Self) -> Option<&'a Self> {
        [self, other].into_iter().find(|part| part.meaning == Meaning::Doubtful)
    }

    fn with(&self, module: Result<Module, ModuleError>, meaning: Meaning) -> Made {
        Ok(Self { module: module.map_err(|error| self.problem(error))?, meaning, ..self.clone() })
    }

    /// With the files and the warnings of both parts, beside its own.
    fn with_sources(mut self, parts: [&Self; 2]) -> Self {
        self.files = parts.iter().flat_map(|part| &part.files).cloned().collect();
        for warning in parts.iter().flat_map(|part| &part.warnings) {
            if !self.warnings.contains(warning) {
                self.warnings.push(warning.clone());
            }
        }
        self
    }

    /// Warns that a construction was made over the file's own algebra, if it was.
    fn with_doubt(mut self, construction: &str) -> Self {
        let algebra = self.module.algebra().name();
        let warning = self.problem(format!(
            "its {construction} is taken over {algebra}, and is not that of the induced module: say --over '{algebra}' for the one, or induce(…) for the other"
        ));
        if self.meaning == Meaning::Doubtful && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
        self
    }

    fn refusal(&self, what: &str) -> InputError {
        let (name, algebra) = (&self.name, self.module.algebra().name());
        self.problem(format!(
            "{name} is over {algebra}, and is not to be {what}; use it alone, or write induce(…) for the induced module, or use --over '{algebra}' to restrict the rest"
        ))
    }

    fn problem(&self, cause: impl ToString) -> InputError {
        Problem::general(cause).in_file(&self.name)
    }
}
