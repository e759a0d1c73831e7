//! What the programs are asked to compute.

use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Case {
    /// The sphere at p = 2, to t = 120
    Sphere,
    /// The sphere at p = 3, to stem 200
    Odd,
    /// RP1_64, which has 64 cells, to t = 80
    Cells,
    /// RP1_256, to t = 140
    ManyCells,
    /// Generators and relations for the sphere at p = 2, to t = 120
    Ring,
}

#[derive(Clone, Copy)]
pub struct Problem {
    pub case: Case,
    /// The bound on t, or at p = 3 on the stem.
    pub size: u16,
}

impl Problem {
    pub fn new(case: Case, size: Option<u16>) -> Self {
        let usual = match case {
            Case::Sphere | Case::Ring => 120,
            Case::Odd => 200,
            Case::Cells => 80,
            Case::ManyCells => 140,
        };
        Self { case, size: size.unwrap_or(usual) }
    }

    pub fn module(self) -> &'static str {
        match self.case {
            Case::Cells => "RP1_64",
            Case::ManyCells => "RP1_256",
            _ => "S0",
        }
    }

    pub fn bottom(self) -> u16 {
        matches!(self.case, Case::Cells | Case::ManyCells).into()
    }

    /// The bound on s for a program that needs one. Above it there are only towers.
    pub fn max_s(self) -> u16 {
        if self.case == Case::Odd { self.size / 4 + 5 } else { self.size / 2 }
    }
}
