//! Code that holds all that it needs. A formula is printed as it is, and a table as its rows with one short loop.

pub(crate) mod matlab;
pub(crate) mod rust;

use super::text::accuracy_with;
use crate::compiled::Compiled;
use crate::compiled::plain::PlainTable;
use crate::compiled::program::Program;
use crate::compiled::steps::Precision;

pub(crate) struct Standalone<'a> {
    pub compiled: &'a Compiled,
    /// Those of the parameters that a table is written for.
    pub values: &'a [f64],
    pub body: Body,
    pub precision: Precision,
    /// For this very code, in units of ε·M with the ε of its precision.
    pub bounds: [f64; 3],
}

#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
pub(crate) enum Body {
    Table(PlainTable),
    Program(Program),
}

impl Standalone<'_> {
    /// The text on its errors.
    fn accuracy(&self) -> String {
        let mut text = accuracy_with(self.compiled, self.bounds, self.precision);
        if !self.values.is_empty() {
            let settings = self
                .compiled
                .parameters()
                .iter()
                .zip(self.values)
                .map(|(own, value)| format!("{} = {value}", own.name));
            text += &format!("\nIt is written for {}.\n", crate::common::diagnostic::list(settings));
        }
        match (self.precision, &self.body) {
            (Precision::Double, _) => text,
            (_, Body::Table(_)) => {
                text + "\nThe `f32` nearest each end of the domain stands for the `f64` nearest that end, and has its values.\n"
            }
            (_, Body::Program(_)) => {
                text + "\nA `t` or a parameter that lies beyond its end by rounding counts as the last `f32` inside.\n"
            }
        }
    }
}
