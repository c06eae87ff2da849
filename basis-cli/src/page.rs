//! The page that explores a basis: the sources in `page/` and the basis's tables, in one file.

use basis_compiler::__private::{
    ClosedForm, Numbers, PageData, closed_form, numbers_as_json, page_data, source_of, with_kernel_constants,
};
use basis_core::__compiler::is_table;
use serde_json::json;

use crate::failure::Outcome;
use crate::loaded::{Loaded, Maker};

/// Each comes after the modules that it needs as it loads.
const SCRIPTS: [&str; 9] = [
    include_str!("../page/functions.js"),
    include_str!("../page/domain.js"),
    include_str!("../page/table.js"),
    include_str!("../page/formula.js"),
    include_str!("../page/dom.js"),
    include_str!("../page/chart.js"),
    include_str!("../page/curve.js"),
    include_str!("../page/slider.js"),
    include_str!("../page/main.js"),
];

/// A page that is opened from a file cannot import modules, so they become one.
fn script(formulas: Option<&str>) -> String {
    let lines = SCRIPTS.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    let whole: String =
        lines.map(|line| format!("{}\n", line.strip_prefix("export ").unwrap_or(line))).collect();
    with_kernel_constants(&whole).replacen(
        "FORMULAS = null",
        &format!("FORMULAS = {}", formulas.unwrap_or("null")),
        1,
    )
}

pub fn render(basis: &Loaded) -> Outcome<String> {
    let functions = basis.functions()?;
    let (spec, name) = (basis.spec(), Some(basis.name.as_str()));
    let fresh;
    let (own, certificate) = match &basis.maker {
        Maker::Compiled(compiled) => (page_data(compiled), compiled.certificate()),
        Maker::Catalogue(entry) if is_table(&functions) => {
            let table = entry.__table();
            let numbers = numbers_as_json(table.as_ref().map_or(Numbers::Fixed(&functions), Numbers::Table));
            let parameter_docs = vec![String::new(); basis.values.len()];
            (PageData { numbers, formulas: None, docs: String::new(), parameter_docs }, &entry.certificate)
        }
        // The catalogue holds a formula only as machine code, and one is quick to compile.
        Maker::Catalogue(_) | Maker::Bernstein(_) => {
            fresh = spec.compile_one(name)?;
            (page_data(&fresh), fresh.certificate())
        }
    };
    let parameters = basis
        .values
        .iter()
        .zip(&own.parameter_docs)
        .map(|(value, docs)| json!({"value": value, "docs": docs}));
    let claims = certificate.entries().map(|(claim, grade)| [claim, grade.to_string()]);
    let unverified = basis.refusal.as_ref().map(|refusal| {
        let t = refusal.witness.as_ref().and_then(|witness| witness.t);
        json!({"caption": crate::unverified::caption(refusal, &basis.parameters), "reasons": refusal.reasons, "t": t})
    });
    let formulas = closed_form(&spec, name, &[]).ok().filter(ClosedForm::is_derived);
    let data = json!({
        "name": basis.name,
        "docs": own.docs,
        "functions": basis.function_names,
        "parameters": parameters.collect::<Vec<_>>(),
        "certificate": {"claims": claims.collect::<Vec<_>>(), "bounds": certificate.error_bounds, "remarks": certificate.remarks},
        "unverified": unverified,
        "spec": source_of(&spec, name)?,
        "formulas": formulas.as_ref().map(ClosedForm::to_string),
        "table": own.numbers,
    });
    // Without a `<`, no text can end its element.
    let data = data.to_string().replace('<', "\\u003c");
    let scripts = format!(
        "<script id=\"data\" type=\"application/json\">{data}</script>\n<script type=\"module\">\n{}</script>",
        script(own.formulas.as_deref())
    );
    let style = format!("<style>\n{}</style>", include_str!("../page/style.css"));
    Ok(include_str!("../page/index.html").replacen("<!-- style -->", &style, 1).replacen(
        "<!-- scripts -->",
        &scripts,
        1,
    ))
}
