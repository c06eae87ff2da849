//! Specs as people save and type them.

use basis_compiler::Code::{Syntax, Unknown};
use basis_compiler::{Spec, expand};

use crate::support::{assert_close, assert_refused, at, compile};

const CLEAN: &str = "/// Doc.\npub basis B {\n  param lambda0 = 0.5 where 0 <= lambda0 <= 1;\n  space [1, t, t^2 - pi * t^3];\n  solve f, g {\n    f(0) = 1; f(1) = 0; D(f)(1) = -lambda0;\n    g(t) = 1 - f(t);\n  }\n}\n";

fn read(bytes: &[u8]) -> Result<String, basis_compiler::Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    // The generated tests quote each equation as it was typed.
    Ok(expand(&Spec::read(&file)?.compile()?).split("#[cfg(test)]").next().unwrap().into())
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let utf16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let (marked, clean) =
        (format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n")), read(CLEAN.as_bytes()).unwrap());
    let saved = [
        marked.clone().into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
    ];
    saved.iter().for_each(|bytes| assert_eq!(read(bytes).unwrap(), clean));
    assert_eq!(read(&[b"// B\xE9zier\n", CLEAN.as_bytes()].concat()).unwrap(), clean);
    // Outside a comment, a guess at the code page could change what is computed.
    let error = read(b"\nlet \xE1 = 1;").unwrap_err().to_string();
    assert!(error.contains("neither UTF-8 nor UTF-16") && error.contains(":2:5"), "{error}");
}

#[test]
fn pasted_mathematics_changes_nothing() {
    let clean = read(CLEAN.as_bytes()).unwrap();
    let spellings = [
        ("lambda0", "λ₀"),
        ("pi", "π"),
        ("-", "−"),
        (" * ", "·"),
        (" * ", " × "),
        ("^2", "²"),
        ("^", "**"),
        ("D(f)", "f'"),
        ("D(f)", "f′"),
        ("0.5", ".5"),
        ("0.5", "5E-1"),
        ("<=", "≤"),
        ("  ", "\u{A0}\t"),
        ("t^3]", "t^3,] /* last */"),
        ("t^3]", "t^3] /* outer /* inner */ outer */"),
        ("t^3]", "t^3] /* format 1 allowed /* here */"),
        ("t^3]", "t^3 /// stray\n] //! inner\n"),
        ("0.5", "5.e-1"),
    ];
    for (plain, typed) in spellings {
        assert_eq!(read(CLEAN.replace(plain, typed).as_bytes()).unwrap(), clean, "{typed}");
    }
}

#[test]
fn what_could_be_misread_is_refused_with_the_fix() {
    for (typed, code, fix) in [
        ("1 / 2t", Syntax, "`1 / 2 * t`"),
        ("2 (1 - t)", Syntax, "`2 * (…)`"),
        ("t (1 - t)", Syntax, "`t * (…)`"),
        ("sin(πt)", Unknown, "`pi * t`"),
        ("log(t + 1)", Unknown, "write `ln`"),
        ("Sin[t]", Syntax, "write `sin(…)`"),
        ("ArcTan(t)", Unknown, "`atan`"),
        ("sin t", Syntax, "`sin(t)`"),
        ("sin²(t)", Syntax, "`sin(…)^2`"),
        ("√t", Syntax, "`sqrt(…)`"),
        ("t # half\n", Syntax, "starts with `//`"),
    ] {
        assert_refused(&format!("define {{ a(t) = {typed}; b(t) = 1 - a(t); }}"), code, &[fix]);
    }
}

#[test]
fn expressions_follow_mathematics() {
    let definitions = "a(t) = -t^2; b(t) = 3^-2; c(t) = 2^3^2 / 512; d(t) = 1 / 3 * 3 - 1 - 1; f(t) = (0.1 + 0.2 - 0.3) * 1e30; g(t) = t⁻¹; h(t) = power(-t, 3);";
    let basis = compile(&format!(
        "domain [1, 3]; let power(x, n) = x^n; define {{ {definitions} }} waive partition_of_unity;"
    ));
    assert_close(
        &at(&basis.functions(&[]).unwrap(), 0, 2.0),
        &[-4.0, 1.0 / 9.0, 1.0, -1.0, 0.0, 0.5, -8.0],
        1e-14,
    );
}

#[test]
fn a_doc_comment_stays_a_comment() {
    let code =
        read(CLEAN.replace("/// Doc.", "/// \"] fn evil() {} \u{202E}\u{0B}\u{85}\n///! bang").as_bytes())
            .unwrap();
    assert!(code.contains("\n/// \"] fn evil() {} \n/// ! bang\n"), "{code}");
}
