//! The tuned numbers of this stage, by the file that uses them.
//! Judge a change by `cargo bench -p basis-benches --bench work`.

pub(super) mod accuracy {
    use crate::fit::{Halving, Strictness};

    /// What is tried on a cell whose bound is over the budget. Smaller cells come first, since they cost only space.
    /// Smaller pieces cost speed.
    pub(crate) const STRICTER: [Strictness; 6] = [
        Strictness { pieces: 1.0, cells: 1.0, halves: Some(Halving::MostTerms) },
        Strictness { pieces: 1.0, cells: 2.5, halves: Some(Halving::MostTerms) },
        Strictness { pieces: 1.0, cells: 2.5, halves: Some(Halving::Widest) },
        Strictness { pieces: 1.7, cells: 1.0, halves: None },
        Strictness { pieces: 1.7, cells: 3.3, halves: Some(Halving::MostTerms) },
        Strictness { pieces: 2.9, cells: 5.0, halves: None },
    ];
    /// How often a table is fitted before giving up, if each one misses a narrow feature.
    pub(crate) const MOST_FITS: usize = 6;
    /// How many of the places that a table missed become checkpoints for the next.
    pub(crate) const MOST_NEW_CHECKPOINTS: usize = 4;
}

pub(super) mod claims {
    /// An equation's point may lie outside the domain by this fraction of the larger end's size, since both are rounded to
    /// `f64` to be compared.
    pub(crate) const DOMAIN_SLACK: f64 = 1e-14;
}

pub(super) mod comparison {
    /// The work that may be spent at one value of the parameters, beyond solving. The most telling places go first.
    pub(crate) const ALLOWANCE: u64 = 100_000;
    pub(crate) const MOST_CORNERS: usize = 4;
    /// How many evenly spaced places are looked at, besides those that the breaks and pieces give.
    pub(crate) const SPREAD: usize = 32;
    /// The places show only a lower bound on the functions' size, so the promised error is widened by this factor.
    pub(crate) const MARGIN: f64 = 4.0;
    pub(crate) const TOLERANCE_TO_COMPARE: f64 = 1e-24;
}

pub(super) mod conditions {
    /// Of the range. So small a box needs no halving.
    pub(crate) const FRACTION: f64 = 1.0 / 64.0;
    pub(crate) const TOLERANCE_ON_BOX: f64 = 1e-20;
}

pub(super) mod program {
    /// A table costs at least about this many multiplications for each function.
    pub(crate) const COST_OF_TABLE: usize = 16;
}

pub(super) mod program_claims {
    /// The work of the algebra for one obligation. It is tuned to waste little on a failure.
    pub(crate) const WORK: u64 = 1_000_000;
}

pub(super) mod program_points {
    /// All corners are visited for up to so many parameters, and otherwise only a few.
    pub(crate) const MOST_PARAMETERS: usize = 5;
    pub(crate) const FEW_CORNERS: usize = 4;
}

pub(super) mod report {
    /// A witness at the defaults or at a corner is easier to read. It is preferred if it misses by at least this fraction
    /// of what the first witness does.
    pub(crate) const PLAINER_FRACTION: f64 = 1e-3;
    /// A singular point that is this near to zero is printed as 0.
    pub(crate) const PRINTED_AS_ZERO: f64 = 1e-13;
}

pub(super) mod setup {
    /// The formulas may degenerate at a corner of the ranges. So a corner is looked at from this fraction of the way to a
    /// generic point.
    pub(crate) const INSIDE_CORNER: f64 = 1e-9;
}
