//! Macro use that must compile without a warning: in a `no_std` crate, under the strictest lints.
#![no_std]
#![warn(clippy::pedantic)]
#![forbid(dead_code, unused_imports, unused_variables)]

basis_macros::basis! {
    /// The rope's basis, declared inline.
    pub basis InlineRope {
        let k = sqrt(0.3);
        let K = ellipk(k);
        space [1 - t, sn(K * (1 - t), k), sn(K * t, k), t];
        solve h0, h1, h2, h3 {
            h0(0) = 1;  h0(1) = 0;  D(h0)(1) = 0;  D(h0)(0) = -2;
            h1(0) = 0;  h1(1) = 0;  D(h1)(1) = 0;
            h2(t) = h1(1 - t);
            h3(t) = h0(1 - t);
            h0(t) + h1(t) + h2(t) + h3(t) = 1;
        }
        verify nonnegative, symmetric, linear_precision;
    }

    /// Its name is one that generated code uses, its parameters' names are not Rust's to have, and
    /// this comment holds `*/`, "quotes" and a `\`.
    pub basis Table {
        param type = .5 where 0 <= type <= 1;
        param K = 1 where 1 <= K <= 2;
        param k = 1e-1 where 0 <= k < 1;
        define {
            h0(t) = type * K * t + k;
            h1(t) = 1 - h0(t);
        }
    }
}

// Each of these needs a part of format 2. The comments and numbers are ones that Rust's lexer reads in its own way.
basis_macros::basis! {
    //! An inner doc comment.

    /// One of `n` equal arcs of a circle.
    pub basis Arc {
        param n = 4 where n >= 3; /* nested /* comments */ too */
        domain [-pi / n, pi / n];
        space [1, cos(t), /** stray */ sin(t)];
        construct bernstein;
    }

    /// Nine parameters.
    pub basis Bumps {
        param l[i] = 0 where -1 <= l[i] <= 1 for i in 1..=8;
        param slope = 1 where 1.e-3 <= slope <= 1.e1;
        define {
            a(t) = slope * t + sum(l[i] * t^i for i in 1..=8) / 8;
            b(t) = 1 - a(t);
        }
    }

    /// Its second derivative is unbounded.
    pub basis Steep {
        param p = 1 where 0.5 <= p <= 1;
        define {
            a(t) = p * t^1.5;
            b(t) = 1 - a(t);
        }
    }
}

basis_macros::include_basis!("../specs/polynomial.basis");

// Attributes. The first is wrong, and the others are private and unused.
basis_macros::basis! {
    #[cfg(any())]
    basis Absent { space [1, t, 2 * t]; construct bernstein; }

    #[cfg(all())]
    #[deprecated]
    basis Unused { param a = 1 where 1 <= a <= 2; space [1, exp(a * t)]; construct bernstein; }

    /// Between attributes.
    #[derive(Hash)]
    #[doc(hidden)]
    pub basis Hashed { define { a(t) = 1 - t; b(t) = t; } }
}

/// It has the name of a basis that is configured out.
pub struct Absent(pub Hashed);

impl core::hash::Hash for Absent {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

/// A basis that is local to a function.
#[must_use]
pub fn local_basis_at(t: f64) -> [f64; 2] {
    use basis_core::Basis;
    basis_macros::basis! {
        basis Line { space [1, t]; construct bernstein; }
    }
    Line::default().eval(t)
}

/// The manual's examples run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../docs/geometry.md")]
mod geometry_page {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/analysis.md")]
mod analysis_page {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/elastica.md")]
mod elastica_page {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/bsplines.md")]
mod bsplines_page {}

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
mod readme {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/tutorial.md")]
mod tutorial_page {}

#[cfg(doctest)]
#[doc = include_str!("../../basis-macros/src/basis.md")]
#[doc = include_str!("../../basis-macros/src/include_basis.md")]
mod macro_docs {}
