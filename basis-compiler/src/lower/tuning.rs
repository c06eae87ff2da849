//! The tuned numbers of this stage, by the file that uses them.
//! Judge a change by `cargo bench -p basis-benches --bench work`.

pub(super) mod root {
    /// The work of the algebra for one program. It is tuned to waste little on a failure.
    pub(crate) const WORK: u64 = 400_000;
}

pub(super) mod translate {
    /// Longer programs would be slow to bound and to compile.
    pub(crate) const MOST_STEPS: usize = 6000;
}
