//! The tuned numbers of this stage, by the file that uses them.
//! Judge a change by `cargo bench -p basis-benches --bench work`.

pub(super) mod exact {
    /// The work for solving the equations, for one obligation, and for all. They are tuned to waste little on a failure.
    pub(crate) const FOR_EQUATIONS: u64 = 60_000;
    pub(crate) const FOR_EACH: u64 = 30_000;
    pub(crate) const FOR_ALL: u64 = 200_000;
}

pub(super) mod independence {
    /// Within this fraction of the range from an open end, the functions may become dependent just at that end, which is
    /// not in range.
    pub(crate) const NEAR_OPEN_END: f64 = 1e-6;
    /// What the entries' errors may add to the norm.
    pub(crate) const NOISE: f64 = 0.05;
    /// Halving shrinks only what varies over the part. It is given up if the rest of the norm comes to this.
    pub(crate) const HOPELESS_NOISE: f64 = 0.5;
}

pub(super) mod prover {
    /// The fraction of an error or a tolerance that one step of work on a polynomial may add to it.
    pub(crate) const STEP_FRACTION: f64 = 1.0 / 16.0;
    /// A residual this many times its own error is worth a look for a witness, even within the tolerance.
    pub(crate) const DOUBTFUL: f64 = 64.0;
    /// An expression that is enclosed far within its tolerance is held to this multiple of its error.
    pub(crate) const ERROR_MULTIPLE: f64 = 4096.0;
    /// Where a strict sign only touches zero, every part seems negative. So few witnesses are sought.
    pub(crate) const MOST_TRIES: usize = 6;
}

pub(super) mod sign {
    /// A value below zero by this fraction of the slack is worth a look for a witness.
    pub(crate) const DOUBTFUL_FRACTION: f64 = 1.0 / 64.0;
    /// The fraction of the slack that rounding may take in each step of dividing out a zero.
    pub(crate) const DIVISION_FRACTION: f64 = 1.0 / 256.0;
    /// The fraction of its lowest sampled value, or of the slack, that a quotient may lose to dropped terms.
    pub(crate) const NEGLIGIBLE_FRACTION: f64 = 1.0 / 8.0;
    /// A polynomial that is this small on a face, relative to its size, is taken to have a zero there that errors have
    /// blurred.
    pub(crate) const NEARLY_ZERO: f64 = 1e-10;
    /// The fraction of a part that is cut off beside such a face. In that strip an error in the k-th power of the distance
    /// from the face is smaller by this to the power k.
    pub(crate) const STRIP: f64 = 1.0 / 32.0;
}

pub(super) mod slivers {
    /// Tuned to waste little on a failure.
    pub(crate) const WORK: u64 = 600_000;
}

pub(super) mod witness {
    /// Steps of Newton's method toward a minimum. a few are enough, unless it is as flat as t⁴'s.
    pub(crate) const STEPS_TO_MINIMUM: usize = 12;
    /// No higher precision is tried once one has met [`TOLERANCE_FOR_WITNESS`] and taken more work than this.
    pub(crate) const CHEAP: u64 = 40_000;
}

pub(super) mod one_variable {
    /// The orders of series that are tried on a part in turn, each with the numbers of halvings at which it is worth its
    /// cost. The highest is for an expression that is zero throughout.
    pub(crate) const ORDERS: [(usize, std::ops::Range<usize>); 4] =
        [(0, 0..usize::MAX), (3, 1..400), (25, 3..24), (64, 4..12)];
}
