//! The tuned numbers of this stage, by the file that uses them.
//! Judge a change by `cargo bench -p basis-benches --bench work`.

pub(super) mod attempt {
    /// The accuracy at which a suspect is solved, only to see whether it holds a singular point.
    pub(crate) const SEARCH_BITS: u32 = 24;
    /// The bits that solving loses are measured in balls, and models lose a little more.
    pub(crate) const SPARE_BITS: u32 = 8;
    /// At a point, each interval of `t` gets this many visits before what is left is shared out among threads.
    pub(crate) const VISITS_PER_ROUND: usize = 24;
}

pub(super) mod cover {
    /// The order of series that is tried on the first interval, and the highest before an interval is halved.
    pub(crate) const FIRST_ORDER: usize = 20;
    pub(crate) const LAST_ORDER: usize = 44;
    /// Neighbours need about the same order, so the next interval starts this far above the last one's.
    pub(crate) const SPARE_ORDERS: usize = 4;
    pub(crate) const LEAST_FIRST_ORDER: usize = 8;
    /// A series whose terms grow this many times over two orders is taken to diverge.
    pub(crate) const HOPELESS_GROWTH: f64 = 4.0;
    /// A patch is halved again, up to this many halvings, if its largest values loosen the tolerance of a sign this many
    /// times.
    pub(crate) const MOST_HALVINGS_FOR_SIGNS: usize = 40;
    pub(crate) const LOOSENING: f64 = 1e3;
}

pub(super) mod cuts {
    /// A simple number may explain a failure that is this near to it, as a fraction of its size or of the range.
    pub(crate) const NEAR: f64 = 1e-9;
}

pub(super) mod edges {
    /// The offsets are fractions of each range and of the domain.
    pub(crate) const DIVISOR_OFFSET: f64 = 1e-6;
    pub(crate) const DIVISOR_DROP: f64 = 1e-4;
    pub(crate) const VALUE_OFFSET: f64 = 1e-10;
    /// How often the distance is halved, so each place is 64 times nearer than the one before.
    pub(crate) const HALVINGS: [i32; 3] = [18, 24, 30];
    /// Functions that are smooth up to the limit would shrink the step 64 times.
    pub(crate) const LEAST_SHRINKING: f64 = 4.0;
}

pub(super) mod root {
    /// A proof that has enclosed next to nothing with half of its allowance is unlikely to finish.
    pub(crate) const TRIAL_SPENT: f64 = 0.5;
    pub(crate) const LEAST_DONE: f64 = 0.05;
    /// The same for boxes that may hold a singular point. The search for one gains little from more.
    pub(crate) const SEARCH_BATCH: usize = 4;
}

pub(super) mod outputs {
    /// A tolerance is first worked out from a lower bound on the size over a patch. Where the polynomials turn out to be
    /// far larger, it rises to at least the first of these multiples of their error, and at most the second.
    pub(crate) const ERROR_MULTIPLES: [f64; 2] = [8.0, 4096.0];
    /// A strict sign is proved with no tolerance, so it need be enclosed only to this fraction of its size.
    pub(crate) const STRICT_FRACTION: f64 = 1e-16;
}

pub(super) mod patch {
    /// Rounding all the coefficients may add about one part in this many of what is allowed.
    pub(crate) const ROUNDING_PARTS: usize = 16;
}

pub(super) mod plan {
    /// The highest power of a nonlinear parameter in a model, if there is one such parameter and if there are more.
    pub(crate) const DEGREE_ALONE: usize = 56;
    pub(crate) const DEGREE_AMONG_SEVERAL: usize = 48;
}

pub(super) mod task {
    /// A retry for precision doubles the extra bits and adds the first of these, until they reach the second.
    pub(crate) const EXTRA_BITS_STEP: u32 = 10;
    pub(crate) const MOST_EXTRA_BITS: u32 = 160;
    /// How many more powers a retry lets cancel at a degenerate end.
    pub(crate) const EXTRA_DEPTH_STEP: i32 = 2;
    /// A side that ends at a degenerate value is not halved below this fraction of the range. Models that fail in so
    /// small a box seldom do better in a smaller one.
    pub(crate) const SMALLEST_DEGENERATE: f64 = 5e-5;
    /// The same for the other sides of such a box. They need so many terms there that halving rarely helps.
    pub(crate) const SMALLEST_ALONG_EDGE: f64 = 0.3;
    /// The domain gets this many more halvings than the widest side behind the fault has had.
    pub(crate) const LEAD: f64 = 7.0;
    /// A loss in only this many of the last bits is ignored.
    pub(crate) const HARMLESS_BITS: i32 = 4;
}

pub(super) mod region {
    /// The ratios of the ends between which this is done.
    pub(crate) const LEAST_RATIO: f64 = 6.0;
    pub(crate) const MOST_RATIO: f64 = 1e6;
}
