//! The tuned numbers of this stage, by the file that uses them.
//! Judge a change by `cargo bench -p basis-benches --bench work`.

pub(super) mod degrees {
    /// Above this degree a parameter is treated like any nonlinear one.
    pub(crate) const POLYNOMIAL_DEGREE: usize = 3;
}

pub(super) mod suggest {
    /// A built-in name this long is suggested for one wrong letter inside it.
    pub(crate) const LONG_NAME: usize = 5;
}
