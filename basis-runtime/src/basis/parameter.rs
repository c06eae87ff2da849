use alloc::borrow::Cow;
use core::{fmt, ops::Bound};

/// A run-time shape parameter, as its spec declares it. It prints as its range, `0 < alpha <= 3`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// The name in the spec.
    pub name: Cow<'static, str>,
    /// The value that `Default` uses.
    pub default: f64,
    /// The lower end of the range.
    pub low: Bound<f64>,
    /// The upper end of the range.
    pub high: Bound<f64>,
}

/// The least and the greatest `f64` in a parameter's range.
pub fn allowed(parameter: &Parameter) -> [f64; 2] {
    let end = |bound: Bound<f64>, inward: fn(f64) -> f64, farthest: f64| match bound {
        Bound::Included(end) => end,
        Bound::Excluded(end) => inward(end),
        Bound::Unbounded => farthest,
    };
    [end(parameter.low, f64::next_up, f64::MIN), end(parameter.high, f64::next_down, f64::MAX)]
}

#[allow(missing_docs)]
pub const fn parameter(name: &'static str, default: f64, low: Bound<f64>, high: Bound<f64>) -> Parameter {
    Parameter { name: Cow::Borrowed(name), default, low, high }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.low {
            Bound::Included(low) => write!(f, "{low} <= ")?,
            Bound::Excluded(low) => write!(f, "{low} < ")?,
            Bound::Unbounded => {}
        }
        f.write_str(&self.name)?;
        match self.high {
            Bound::Included(high) => write!(f, " <= {high}"),
            Bound::Excluded(high) => write!(f, " < {high}"),
            Bound::Unbounded => Ok(()),
        }
    }
}
