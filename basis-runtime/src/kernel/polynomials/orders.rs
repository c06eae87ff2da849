use core::ops::Index;

use super::Polynomials;

/// Functions with their first and second derivatives, each at the lowest degree that serves.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Orders(pub(crate) [Polynomials; 3]);

impl Orders {
    #[inline(always)]
    pub(crate) fn derivative<const N: usize>(&self, order: usize, t: f64) -> [f64; N] {
        if let Some(polynomials) = self.0.get(order) {
            return polynomials.eval(t);
        }
        let mut values = [0.0; N];
        self.derivative_into(order, t, &mut values);
        values
    }

    pub(crate) fn derivative_into(&self, order: usize, t: f64, values: &mut [f64]) {
        match self.0.get(order) {
            Some(polynomials) => polynomials.eval_into(t, values),
            None => self[2].differentiate_into(order - 2, t, values),
        }
    }

    #[inline(always)]
    pub(crate) fn eval_all<const N: usize>(&self, t: f64) -> [[f64; N]; 3] {
        [self[0].eval(t), self[1].eval(t), self[2].eval(t)]
    }

    pub(crate) fn eval_all_many(&self, ts: &[f64], outputs: [&mut [f64]; 3]) {
        self.0.iter().zip(outputs).for_each(|(polynomials, values)| polynomials.eval_many(ts, values));
    }
}

impl Index<usize> for Orders {
    type Output = Polynomials;

    #[inline]
    fn index(&self, order: usize) -> &Polynomials {
        &self.0[order]
    }
}
