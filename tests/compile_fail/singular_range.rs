basis_macros::basis! {
    pub basis Wrong {
        param p = 0 where 0 <= p <= 2;
        space [1, t];
        solve a, b {
            cos(p) * a(0) = 1;
            a(1) = 0;
            b(t) = 1 - a(t);
        }
    }
}

fn main() {
    let _ = basis_core::Basis::eval(&Wrong::default(), 0.5)[0];
}
