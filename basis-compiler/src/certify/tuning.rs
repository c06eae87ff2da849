//! The tuned numbers of this stage, by the file that uses them.
//! Judge a change by `cargo bench -p basis-benches --bench work`.

pub(super) mod distance {
    /// What each step of a comparison may lose, in units of ε·M. the loss joins the bound.
    pub(crate) const PRECISION: f64 = 1e-3;
    /// A bound within this many times what a step may lose is not worth sharpening.
    pub(crate) const SMALL_ENOUGH: f64 = 100.0;
}

pub(super) mod kernel {
    /// A piece is bounded in this many steps of |x|, since intervals are sharper over a short step.
    pub(crate) const STEPS: usize = 8;
}

pub(super) mod over_box {
    /// A logarithm's series converges quickly where the distance from its origin varies by at most this factor.
    pub(crate) const LOGARITHM_REACH: f64 = 1.8;
}

pub(super) mod part {
    /// A bound on rounding is sharper over a smaller part. So a part that is over the budget is halved, up to this often
    /// along each axis.
    pub(crate) const MOST_HALVINGS: usize = 5;
    /// What halving may add to a polynomial's error, as a fraction of the least M. It can be coarse, since the halves give
    /// only the sizes of coefficients, and the distances are not measured again.
    pub(crate) const HALVING_ERROR: f64 = 1e-6;
    /// A misfit is looked for on a grid with this many steps from the centre to each end of a side.
    pub(crate) const MISFIT_STEPS: i32 = 8;
}

pub(super) mod plain {
    /// What lowering the degree may cost for each order, in units of ε·M for `f32`.
    pub(crate) const TRUNCATION: [f64; 3] = [1.0, 4.0, 4.0];
}

pub(super) mod point {
    /// A piece that is over the budget is to blame itself, and not its rounding, if its distance takes this much.
    pub(crate) const MISSED_FRACTION: f64 = 0.25;
}

/// One unit of work is one step over one box.
pub(super) mod program {
    pub(crate) const WORK: u64 = 60_000_000;
    pub(crate) const WORK_AT_POINTS: u64 = 20_000_000;
    /// By then every box must have a finite bound.
    pub(crate) const WORK_FOR_VALUES: u64 = 10_000_000;
    pub(crate) const WORK_FOR_SIGN: u64 = 400_000;
    /// Once the promise is kept, this much more goes into a tighter bound.
    pub(crate) const WORK_TO_TIGHTEN: u64 = 300_000;
    pub(crate) const MOST_CORNERS: usize = 16;
    /// After so many halvings, the centre of the worst box is looked at: more would be in vain if it fails.
    pub(crate) const HALVINGS_PER_LOOK: usize = 16;
}

pub(super) mod program_rounded {
    /// In a difference, a term keeps its relative error if it is this many times the other.
    pub(crate) const DOMINANT: f64 = 8.0;
}

pub(super) mod cell {
    /// The degree and the precision of the models are tuned choices. What they lose joins the error bound.
    pub(crate) const DEGREE: usize = 64;
    pub(crate) const BITS: u32 = 92;
}
