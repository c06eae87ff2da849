basis_macros::basis! {
    pub basis Wrong {
        space [1, t, sin(t)^2, cos(t)^2];
        construct bernstein;
    }
}

fn main() {
    let _ = basis_core::Basis::eval(&Wrong::default(), 0.5)[0];
}
