basis_macros::basis! {
    pub basis Wrong {
        space [1, t];
        solve a {
            a(0) = 1;
            a(1) = 1;
            D(a)(0) = 2;
        }
    }
}

fn main() {
    let _ = basis_core::Basis::eval(&Wrong::default(), 0.5)[0];
}
