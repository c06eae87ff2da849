use super::{Error, Functions};

/// `N` functions of one variable, ready to evaluate.
///
/// With ε = 2⁻⁵² and M = max(1, the largest magnitude of that order), values are within 8 ε·M of
/// the exact functions, and first and second derivatives within 64 ε·M, unless the spec asks for less `accuracy`. An end value that is 0 or 1
/// is exactly so, and a basis verified nonnegative never returns a negative value. `t` outside the
/// domain is clamped and NaN gives NaN. No method allocates.
///
/// ```
/// use basis_core::Basis;
///
/// let basis = basis_catalog::Jacobi::new(0.5, 2.0)?;
/// let mut rows = [[0.0; 4]; 2];
/// basis.eval_many(&[0.3, 1.0], &mut rows);
/// assert_eq!(rows[1], [0.0, 0.0, 0.0, 1.0]);
/// assert!((basis.derivative(1, 0.0)[0] + 2.0).abs() < 1e-14);
/// # Ok::<(), basis_core::Error>(())
/// ```
pub trait Basis<const N: usize>: AsRef<Functions> {
    /// The same functions without `N` in their type.
    #[inline]
    fn functions(&self) -> &Functions {
        self.as_ref()
    }

    /// The ends of the domain.
    fn domain(&self) -> [f64; 2] {
        self.functions().domain()
    }

    /// The functions at `t`. The result is the same on every processor.
    #[inline]
    fn eval(&self, t: f64) -> [f64; N] {
        self.functions().at(0, t)
    }

    /// The functions at `t`, without clamping.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`] if `t` is outside the domain or NaN.
    fn try_eval(&self, t: f64) -> Result<[f64; N], Error> {
        self.functions().check(t).map(|()| self.eval(t))
    }

    /// The derivatives of any order at `t`; order 0 is [`eval`](Self::eval).
    ///
    /// Above order 2 there is no error bound: expect to lose two or three digits with each order.
    #[inline]
    fn derivative(&self, order: usize, t: f64) -> [f64; N] {
        self.functions().at(order, t)
    }

    /// The functions at each of `ts`, in any order, with the processor's widest vector code.
    ///
    /// Fused multiply-adds may make the last digit differ from [`eval`](Self::eval)'s. The error
    /// bound covers both.
    ///
    /// # Panics
    /// If the two slices differ in length.
    fn eval_many(&self, ts: &[f64], values: &mut [[f64; N]]) {
        self.functions().eval_many(ts, values.as_flattened_mut());
    }

    /// The functions at `t`, their first derivatives and their second.
    #[inline]
    fn eval_with_derivatives(&self, t: f64) -> [[f64; N]; 3] {
        [self.eval(t), self.derivative(1, t), self.derivative(2, t)]
    }

    /// [`eval_many`](Self::eval_many) with the first and second derivatives.
    ///
    /// # Panics
    /// If the slices differ in length.
    fn eval_many_with_derivatives(
        &self,
        ts: &[f64],
        values: &mut [[f64; N]],
        first: &mut [[f64; N]],
        second: &mut [[f64; N]],
    ) {
        for (order, rows) in [values, first, second].into_iter().enumerate() {
            self.functions().derivative_many(order, ts, rows.as_flattened_mut());
        }
    }

    /// [`eval_many`](Self::eval_many) in `f32`, for graphics. The certificate does not cover it; tests hold
    /// the catalogue to 8 `f32::EPSILON`·M.
    ///
    /// # Panics
    /// If the two slices differ in length.
    fn eval_many_f32(&self, ts: &[f32], values: &mut [[f32; N]]) {
        self.functions().eval_many_f32(ts, values.as_flattened_mut());
    }
}

impl<B: Basis<N> + ?Sized, const N: usize> Basis<N> for &B {
    #[inline]
    fn eval(&self, t: f64) -> [f64; N] {
        B::eval(self, t)
    }

    #[inline]
    fn derivative(&self, order: usize, t: f64) -> [f64; N] {
        B::derivative(self, order, t)
    }
}
