basis_macros::basis! {
    pub basis Wrong {
        space [1, t];
        solve a, b {
            a(0) * b(1) = 1;
            a(1) = 0;
        }
    }
}

fn main() {
    let _ = basis_core::Basis::eval(&Wrong::default(), 0.5)[0];
}
