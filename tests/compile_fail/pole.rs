basis_macros::basis! {
    pub basis Wrong {
        define {
            a(t) = tan(2 * t);
            b(t) = 1 - a(t);
        }
    }
}

fn main() {
    let _ = basis_core::Basis::eval(&Wrong::default(), 0.5)[0];
}
