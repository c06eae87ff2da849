//! Tables of points as people save them.

use crate::support::Folder;

const CLEAN: &str = "x,y\n0,0.5\n1.25,2\n3,-3.5\n4,0\n";
const COMMAND: &str = "curve Cubic p.csv --at 0.3 --json";

#[test]
fn every_ordinary_form_gives_the_same_curve() {
    let folder = Folder::with(&[("p.csv", CLEAN)]);
    let (clean, commas) = (folder.output(COMMAND), CLEAN.replace(',', ";").replace('.', ","));
    let forms = [
        format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', " , "),
        format!("sep=;\n{commas}"),
        commas.replace(';', " "),
        commas[4..].into(),
        CLEAN.replace("x,y", "\"X (mm)\",\"Y (mm)\""),
        CLEAN[4..].into(),
        format!("Wing 3, revision 2\n\n{}", CLEAN.replace('\n', "\n,\n\n")),
        format!("Wing section no 3\n{}", &CLEAN[4..]),
        format!("# from the scan\n{}", CLEAN.replace('-', "−")),
        "name,y,x,\na,0.5,0,\nb,2,1.25,\n\"c, d\",-3.5,3,\ne,0,4,\n".into(),
    ];
    let utf16: Vec<u8> = format!("\u{FEFF}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in
        forms.map(String::into_bytes).into_iter().chain([utf16, [b"Fl\xFCgel\n", CLEAN.as_bytes()].concat()])
    {
        folder.write("p.csv", &bytes);
        assert_eq!(folder.output(COMMAND), clean, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn what_is_wrong_or_unclear_is_refused_with_its_line() {
    for (text, phrase) in [
        (CLEAN.replace("1.25", "1.2S"), "p.csv:3: `1.2S` in column `x` is not a number"),
        (CLEAN.replace("1.25", "#DIV/0!"), "p.csv:3: `#DIV/0!`"),
        (CLEAN.replace("1.25", "NaN"), "p.csv:3: `NaN`"),
        (CLEAN.replace("1.25", "1e999"), "p.csv:3: `1e999` in column `x` is over"),
        (CLEAN.replace("1.25", ""), "p.csv:3: the cell in column `x` is empty"),
        (CLEAN.replace("1.25", "1,25"), "p.csv:3: this row has 3 cells"),
        (CLEAN[4..].replace("0,0.5", "O,0.5"), "p.csv:1: `O`"),
        (CLEAN.replace("4,0\n", ""), "p.csv:4: the table ends after 3 points"),
        (format!("{CLEAN}5,5\n"), "p.csv:6: Cubic does not join to itself"),
        (CLEAN.replace("x,y", "north,east"), "p.csv:1: this looks like a header"),
        (CLEAN.replace(',', ";").replace("1.25", "1,25"), "use one decimal mark"),
        ("0\t0\n1,250\t2\n3\t3\n4\t0".into(), "p.csv:2: `1,250` could be a decimal or thousands"),
        ("x,y,wieght\n0,0,1\n1,2,1\n3,3,1\n4,0,1".into(), "no use for the column `wieght`"),
        (
            "x,y,weight\n0,0,1\n1,2,1\n3,3,-5\n4,0,1".into(),
            "p.csv:4: the weights make the denominator vanish",
        ),
        (String::new(), "has no rows of points"),
    ] {
        Folder::with(&[("p.csv", &text)]).refuses(COMMAND, 1, phrase);
    }
    Folder::with(&[("p.csv", "x,y,λ\n0,0,0\n1,2,10\n3,3,0\n")]).refuses(
        "curve CthSpline p.csv --spline open",
        1,
        "p.csv:3: lambda0 = 10.0 is outside its range",
    );
}
