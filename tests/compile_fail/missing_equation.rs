basis_macros::basis! {
    pub basis Wrong {
        space [1, t];
        solve a, b {
            a(0) = 1;
            a(t) + b(t) = 1;
        }
    }
}

fn main() {
    let _ = basis_core::Basis::eval(&Wrong::default(), 0.5)[0];
}
