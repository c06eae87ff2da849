//! The tuned numbers of this stage, by the file that uses them.
//! Judge a change by `cargo bench -p basis-benches --bench work`.

pub(super) mod axes {
    /// A logarithmic axis is tried if one end of the range is about this many times as far from the origin as the other, or
    /// more.
    pub(crate) const LOGARITHMIC_RATIO: f64 = 8.0;
}

pub(super) mod boxes {
    /// A series that still needs halving on this fraction of its range is taken to diverge. It does not apply to a
    /// logarithmic axis, whose cells are meant to be tiny near the origin.
    pub(crate) const LEAST_FRACTION_OF_RANGE: f64 = 1e-7;
}

pub(super) mod cost {
    /// Rounding `t` moves a value by about ε·|t| times its slope. A series may miss a mark by this many times that.
    pub(crate) const ROUNDINGS_OF_T: f64 = 8.0;
}

pub(super) mod grid {
    /// A series has converged if its last two terms cost at most this. Those left out are smaller still.
    pub(crate) const CONVERGED: f64 = 0.2;
    /// A plan aims lower, so that a small misjudgement does not force a second grid.
    pub(crate) const PLANNED: f64 = 0.004;
}

pub(super) mod checkpoint {
    /// The marks are rounded too, and so is their `t`, so a table may miss them by more than the budget.
    pub(crate) const MARGIN: f64 = 2.0;
}

pub(super) mod one_piece {
    /// Extra cells can double the time to compile. So if the default needs several pieces, other values are tried only if
    /// that trial took at most this much work.
    pub(crate) const CHEAP_TRIAL: u64 = 20_000;
}

pub(super) mod pack {
    /// What dropped terms, dropped digits and an imperfect mirror may each cost.
    pub(crate) const DROPPED_TERMS: f64 = 0.05;
    pub(crate) const DROPPED_DIGITS: f64 = 0.02;
    pub(crate) const MIRROR: f64 = 0.01;
    /// Dropping a Chebyshev term changes the values little, but the coefficients of the powers far more. The run time
    /// compares those to find common tails, so a cell that may have them drops less.
    pub(crate) const DROPPED_BESIDE_TAILS: f64 = DROPPED_TERMS / 256.0;
    /// A dropped Chebyshev term is taken out of the lower powers only if that changes them by more than this fraction of
    /// what dropping digits may.
    pub(crate) const NEGLIGIBLE_FRACTION: f64 = 1.0 / 64.0;
}

pub(super) mod partition {
    /// The degrees at which a piece's Taylor series is tried, in turn.
    pub(crate) const DEGREES: [usize; 7] = [11, 17, 25, 35, 49, 67, 91];
    /// A piece is halved if cutting its series to this many powers would cost more than [`MOST_CUTTING_COST`].
    pub(crate) const MOST_POWERS: usize = 32;
    pub(crate) const MOST_CUTTING_COST: f64 = 0.01;
    /// More pieces than this suggest a singularity near the domain.
    pub(crate) const MANY_PIECES: usize = 16;
    /// A Taylor series has converged if its last four terms cost at most this.
    pub(crate) const MOST_TAIL_COST: f64 = 1e-4;
    /// If the coefficients' own errors cost more than this, the solver must try a higher precision.
    pub(crate) const MOST_NOISE_COST: f64 = MOST_TAIL_COST / 16.0;
    /// A piece is halved if the estimated cost of the rounding in its sum is over this.
    pub(crate) const MOST_ROUNDING_COST: f64 = 0.75;
    /// A trial of whether one piece is enough is stricter by this factor, since it sees only a few of a cell's parameters.
    pub(crate) const ROOM_TO_SPARE: f64 = 1.0 / 0.9;
    /// A piece with a larger scale is not halved. Second derivatives take its square, which must stay well within `f64`.
    pub(crate) const LARGEST_SCALE: f64 = 1e140;
}

pub(super) mod plan {
    /// The nodes on a line that probes how many terms an axis needs.
    pub(crate) const PROBE_TERMS: usize = 14;
    /// The most terms that an axis is planned with.
    pub(crate) const MOST_TERMS: usize = 44;
    /// A box is halved if a probe asks for more terms than this. It is over [`MOST_TERMS`] because a probe assumes that
    /// terms fall at a steady rate, and those of functions such as exp fall ever faster.
    pub(crate) const MOST_PROBED_TERMS: usize = MOST_TERMS + 2;
    pub(crate) const MOST_CELLS: usize = 256;
    /// Where a probe holds the other axes' variables: just inside [−1, 1], since formulas may degenerate at the ends.
    pub(crate) const PROBE_SIDES: [f64; 2] = [0.998, -0.998];
    /// About how many powers of `t` are stored for each term, piece and function, after shortening and mirroring.
    pub(crate) const TYPICAL_POWERS: usize = 4;
}

pub(super) mod refine {
    use super::plan::MOST_TERMS;

    /// A sampled cell is halved if an axis needs more terms than this.
    pub(crate) const MOST_SAMPLED_TERMS: usize = MOST_TERMS + 4;
    /// An axis that is sampled again gets this many terms more than it seems to need.
    pub(crate) const SPARE_TERMS: usize = 2;
    /// A cell is halved if the estimated cost of the rounding in `new` is over this.
    pub(crate) const MOST_ROUNDING_COST: f64 = 0.8;
}
