//! The functions whose formulas depend on whether their order is a whole number, and those that give one.

use super::expression::Resolver;
use crate::common::diagnostic::{Code, Diagnostic, Location};
use crate::graph::{Graph, Id, Op};
use crate::number::{Ball, Exact, Number};

/// Whole orders are reached by recurrences, which take a few nodes for each step. This caps their number.
const HIGHEST_ORDER: i64 = 200;

impl Resolver<'_> {
    /// `floor` or `ceil` of a constant.
    pub(super) fn whole_part(&mut self, name: &str, x: Id, location: Location) -> Id {
        if x == Graph::BROKEN {
            return x;
        } else if !self.graph.is_constant(x) || self.graph.has_parameters(&[x]) {
            let error = Diagnostic::new(
                Code::Syntax,
                location,
                format!("the argument of `{name}` must be known at compile time"),
            );
            return self.fail(error.help("write each step that depends on `t` or on a parameter with `if`"));
        }
        let round =
            |value: &Exact| if name == "floor" { value.floor() } else { value.neg().floor()?.checked_neg() };
        let whole = match self.graph.exact(x) {
            Some(value) => round(value),
            None => {
                let ends = Some(self.value_of(x))
                    .filter(Ball::is_known)
                    .map(|value| value.extremes().map(|end| round(&Exact::of_centre(&end))));
                ends.filter(|[low, high]| low == high).and_then(|[low, _]| low)
            }
        };
        let message = format!(
            "`{name}` cannot be told here: its argument has no value, is huge, or is too near to a whole number"
        );
        match whole {
            Some(whole) => self.graph.integer(whole),
            None => self.fail(Diagnostic::new(Code::Undefined, location, message)),
        }
    }

    /// The function `name` of `x`, with the order or the lower number `a`.
    pub(super) fn family(&mut self, name: &str, [x, a]: [Id; 2], location: Location) -> Id {
        let Some(n) = self.graph.exact(a).and_then(|exact| exact.whole()) else {
            return self.rule(real_order(name), &[x, a], location);
        };
        if let Some(value) =
            self.graph.exact(x).filter(|_| name == "binomial").and_then(|top| top.binomial(n))
        {
            return self.make(location, Op::Exact(value), &[]);
        } else if n.abs() > HIGHEST_ORDER {
            let message = format!("a whole order of `{name}` may be at most {HIGHEST_ORDER}");
            return self.fail(Diagnostic::new(Code::Limit, location, message));
        }
        // The formulas of orders 0 and 1, and the recurrence for order a + 1 from b (order a) and c (order a − 1).
        let (first, second, next) = match name {
            "besselj" => return self.rule("__besselj(a, x)", &[x, a], location),
            "besseli" => {
                let size = self.graph.integer(n.abs());
                return self.rule(real_order(name), &[x, size], location);
            }
            "binomial" if n < 0 => return self.graph.integer(0),
            "binomial" => ("1", "x", "b * (x - a) / (a + 1)"),
            "legendre" => ("1", "x", "((2 * a + 1) * x * b - a * c) / (a + 1)"),
            "bessely" => (
                "2 / pi * (ln(x / 2) * besselj(0, x) - __digamma_0f1(1, -x^2 / 4))",
                "2 / pi * (ln(x / 2) * besselj(1, x) - besselj(0, x) / x - x / 2 * __digamma_0f1(2, -x^2 / 4))",
                "2 * a / x * b - c",
            ),
            _ => (
                "__digamma_0f1(1, x^2 / 4) - ln(x / 2) * besseli(0, x)",
                "besseli(0, x) / x + ln(x / 2) * besseli(1, x) - x / 2 * __digamma_0f1(2, x^2 / 4)",
                "2 * a / x * b + c",
            ),
        };
        let steps = if name == "legendre" && n < 0 { -1 - n } else { n.abs() };
        let mut pair = [first, second].map(|formula| self.rule(formula, &[x], location));
        for step in 1..=steps {
            let order = self.graph.integer(step);
            pair = [pair[1], self.rule(next, &[x, order, pair[1], pair[0]], location)];
        }
        // Y₋ₙ = (−1)ⁿ·Yₙ, so only a negative odd order changes the sign.
        if name == "bessely" && n % 2 < 0 { self.make(location, Op::Neg, &pair[..1]) } else { pair[0] }
    }
}

fn real_order(name: &str) -> &'static str {
    match name {
        "binomial" => "gamma(x + 1) / (gamma(a + 1) * gamma(x - a + 1))",
        "legendre" => "hyp2f1(-a, a + 1, 1, (1 - x) / 2)",
        "besselj" => "(x / 2)^a / gamma(a + 1) * __hyp0f1(a + 1, -x^2 / 4)",
        "besseli" => "(x / 2)^a / gamma(a + 1) * __hyp0f1(a + 1, x^2 / 4)",
        "bessely" => "(besselj(a, x) * cos(pi * a) - besselj(-a, x)) / sin(pi * a)",
        _ => "pi / 2 * (besseli(-a, x) - besseli(a, x)) / sin(pi * a)",
    }
}
