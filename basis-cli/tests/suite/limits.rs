//! Input past a limit is refused, with the limit.

use crate::support::Folder;

/// Ten to the power `levels` copies of `#g0`.
fn copies(first: &str, levels: usize) -> String {
    let level = |index: usize| {
        format!("<g id='g{}'>{}</g>", index + 1, format!("<use href='#g{index}'/>").repeat(10))
    };
    format!(
        "<svg><defs>{first}{}</defs><use href='#g{levels}'/></svg>",
        (0..levels).map(level).collect::<String>()
    )
}

#[test]
fn drawings_and_tables() {
    let laughs: String =
        (0..9).map(|i| format!("<!ENTITY e{i} '{}'>", format!("&e{};", i + 1).repeat(10))).collect();
    for (text, phrase) in [
        (format!("<!DOCTYPE svg [{laughs}<!ENTITY e9 'ha'>]><svg>&e0;</svg>"), "entities written out"),
        (copies("<path id='g0' d='M0 0 H1'/>", 5), "at most 50000 paths"),
        (copies(&format!("<g id='g0'>{}</g>", "<!---->".repeat(1000)), 6), "copies written out"),
        (format!("<svg>{}{}</svg>", "<g>".repeat(50_000), "</g>".repeat(50_000)), "nested over 200 deep"),
        (format!("x,y{}", ",c".repeat(10_000)), "in.txt:1: a table may have at most 10000 columns"),
    ] {
        Folder::with(&[("in.txt", &text)]).refuses("elastica in.txt --single", 1, phrase);
    }
}

#[test]
fn the_samples_of_a_picture() {
    let net: String = (0..16).map(|i| format!("{},{},0\n", i / 4, i % 4)).collect();
    let folder = Folder::with(&[("net.csv", &net)]);
    folder.refuses("surface Cubic net.csv --samples 1999 -o a.obj -o a.svg", 1, "the limit is 250000");
    assert_eq!(folder.bytes("a.obj"), None);
}
