use std::cell::Cell;
use std::io::Read;
use std::path::Path;

use crate::api::derivation::Derivation;
use crate::api::error::Error;
use crate::api::setting::{exact_constant, match_settings, setting_name};
use crate::common::diagnostic::{Code, Diagnostic, Location, list};
use crate::common::limits;
use crate::compiled::Compiled;
use crate::driver::setup::{problem, problem_for, with_solver};
use crate::driver::{self, range::Reach};
use crate::emit;
use crate::expand::{declares_constant, with_originals};
use crate::problem::Purpose;
use crate::regularise::Generators;
use crate::solve::Ranges;
use crate::syntax::comments::differences_from_macro;
use crate::syntax::decode::{decode_text, from_windows_1252};
use crate::syntax::{ast, first_foreign_character, parse_expression, parse_file};

/// The text of a spec, which holds one basis or several.
///
/// ```
/// let spec = basis_compiler::Spec::new("inline", "pub basis Arc { space [1, sin(t), cos(t)]; construct bernstein; }");
/// let arc = spec.compile_one(None)?;
/// assert_eq!(arc.function_names(), ["b0", "b1", "b2"]);
/// println!("{}", arc.certificate());
/// # Ok::<(), basis_compiler::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Spec {
    file: String,
    pub(crate) text: String,
    /// The bases as they are written, except that a copy has the statements of its original.
    pub(super) written: Vec<ast::Basis>,
    /// With their families written out.
    pub(crate) bases: Vec<ast::Basis>,
    syntax_errors: Vec<Diagnostic>,
}

thread_local! {
    static WATCHER: Cell<Option<fn(&Error)>> = const { Cell::new(None) };
}

/// Has `watcher` given each refusal on this thread before the search for advice starts, which can take long.
pub fn watch_refusals(watcher: fn(&Error)) {
    WATCHER.set(Some(watcher));
}

fn too_long() -> Diagnostic {
    Diagnostic::new(
        Code::Limit,
        Location::default(),
        format!("a spec may be at most {} KiB long", limits::FILE_BYTES / 1024),
    )
}

impl Spec {
    /// A spec from its text. `file` is the name that errors give.
    #[must_use]
    pub fn new(file: &str, text: &str) -> Self {
        if text.len() > limits::FILE_BYTES {
            return Self {
                file: file.into(),
                text: " ".into(),
                written: Vec::new(),
                bases: Vec::new(),
                syntax_errors: vec![too_long()],
            };
        }
        let (parsed, mut syntax_errors) = parse_file(text);
        let (written, errors) = with_originals(parsed);
        let (bases, more): (_, Vec<_>) = written.iter().map(crate::expand::expand).unzip();
        syntax_errors.extend(errors.into_iter().chain(more.into_iter().flatten()));
        Self {
            file: file.into(),
            text: if text.is_empty() { " " } else { text }.into(),
            written,
            bases,
            syntax_errors,
        }
    }

    /// Reads a `.basis` file in UTF-8 or UTF-16, or in Windows-1252 if only its comments need that.
    ///
    /// # Errors
    /// If the file cannot be read, is too long, or is in another encoding.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_as(path.as_ref(), &path.as_ref().display().to_string())
    }

    pub(crate) fn read_as(path: &Path, file: &str) -> Result<Self, Error> {
        // UTF-16 takes up to twice the bytes of UTF-8, and two more for its byte-order mark.
        let most = 2 * limits::FILE_BYTES + 2;
        let mut bytes = Vec::new();
        let length = std::fs::File::open(path)
            .and_then(|opened| opened.take(most as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::other(format!("cannot read {}: {cause}", path.display())))?;
        if length > most {
            return Err(Error::in_spec(file, " ", vec![too_long()]));
        }
        let legacy = |bad| {
            let text = decode_text(from_windows_1252(&bytes).as_bytes());
            // The code page is a guess, so it is accepted only if everything outside the comments is ASCII.
            text.ok().filter(|text| first_foreign_character(text).is_none()).ok_or(bad)
        };
        decode_text(&bytes).or_else(legacy).map(|text| Self::new(file, &text)).map_err(|bad| {
            let start = bad.readable.len();
            let text = bad.readable + "\u{FFFD}";
            let error = Diagnostic::new(
                Code::Syntax,
                Location::new(start, text.len()),
                "the file is neither UTF-8 nor UTF-16 text from here on",
            );
            Error::in_spec(file, &text, vec![error.help("save it as UTF-8")])
        })
    }

    /// The names of the bases, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.bases.iter().map(|basis| basis.name.text.as_str())
    }

    /// Solves and verifies every basis.
    ///
    /// # Errors
    /// Every independent mistake in the spec.
    pub fn compile(&self) -> Result<Vec<Compiled>, Error> {
        let (compiled, error) = self.compile_each(|basis| self.compile_basis(basis));
        error.map_or_else(|| Ok(compiled.into_iter().flatten().collect()), Err)
    }

    /// Solves and verifies one basis. The name may be left out if there is only one.
    ///
    /// # Errors
    /// The mistakes in that basis and any syntax errors; or that the name picks no basis.
    pub fn compile_one(&self, name: Option<&str>) -> Result<Compiled, Error> {
        self.conclude(self.compile_basis(self.pick(name)?))
    }

    /// How one basis comes from its equations, to `digits` digits. It is solved, but not verified.
    ///
    /// `settings` pairs parameters with constant expressions, such as `("k", "sqrt(0.3)")`. These
    /// are exact, and may lie outside the declared ranges. A setting may also replace a constant.
    ///
    /// # Errors
    /// Mistakes in the spec or the settings, or that there is no single solution for them.
    pub fn derive(
        &self,
        name: Option<&str>,
        settings: &[(&str, &str)],
        digits: usize,
    ) -> Result<Derivation, Error> {
        let (spec, settings) = with_constants(self, name, settings)?;
        let basis = spec.pick(name)?;
        spec.conclude(with_solver(basis, Generators::AsWritten, |solver| {
            Derivation::new(solver, &basis.name.text, &settings, digits)
        }))?
    }

    fn compile_basis(&self, basis: &ast::Basis) -> Result<Compiled, Vec<Diagnostic>> {
        driver::compile(basis, |errors| {
            WATCHER.get().into_iter().for_each(|watcher| watcher(&self.error(errors.clone())))
        })
    }

    pub(crate) fn compile_each<T>(
        &self,
        compile: impl Fn(&ast::Basis) -> Result<T, Vec<Diagnostic>>,
    ) -> (Vec<Option<T>>, Option<Error>) {
        let mut errors = self.syntax_errors.clone();
        let mut compiled = Vec::new();
        for basis in &self.bases {
            match compile(basis) {
                Ok(result) => compiled.push(Some(result)),
                Err(more) => {
                    errors.extend(more);
                    compiled.push(None);
                }
            }
        }
        (compiled, (!errors.is_empty()).then(|| self.error(errors)))
    }

    /// The outcome, unless the spec has syntax errors. Those always fail it, and are listed first.
    pub(super) fn conclude<T>(&self, outcome: Result<T, Vec<Diagnostic>>) -> Result<T, Error> {
        match outcome {
            Ok(result) if self.syntax_errors.is_empty() => Ok(result),
            outcome => {
                Err(self.error([self.syntax_errors.clone(), outcome.err().unwrap_or_default()].concat()))
            }
        }
    }

    pub(super) fn error(&self, diagnostics: Vec<Diagnostic>) -> Error {
        Error::in_spec(&self.file, &self.text, diagnostics)
    }

    pub(super) fn pick(&self, name: Option<&str>) -> Result<&ast::Basis, Error> {
        let names = list(self.names().map(|name| format!("`{name}`")));
        let found = match (name, &self.bases[..]) {
            (None, [only]) => Ok(only),
            (None, _) => Err(format!("{} holds {names}; name one of them", self.file)),
            (Some(name), bases) => bases
                .iter()
                .find(|basis| basis.name.text == name)
                .ok_or(format!("{} has no basis `{name}`; it holds {names}", self.file)),
        };
        found.or_else(|message| {
            // A syntax error may be why the basis is missing, so that is reported instead.
            self.conclude(Ok(()))?;
            Err(Error::other(message))
        })
    }
}

/// The Rust source of these bases, as a file to check in or to `include!`.
#[must_use]
pub fn expand(bases: &[Compiled]) -> String {
    source_file(bases.iter().map(|basis| emit::basis(basis, emit::CORE)))
}

/// A file with the code of each basis.
#[must_use]
pub fn source_file(bases: impl Iterator<Item = String>) -> String {
    let items = bases.map(|code| format!("\n{code}"));
    [format!("// {}\n", emit::GENERATED)].into_iter().chain(items).collect()
}

/// Notes, each with `file:line:column`, on the comments of a file that `basis!` would read differently.
#[must_use]
pub fn comment_notes(spec: &Spec) -> Vec<String> {
    differences_from_macro(&spec.text).iter().map(|note| format!("{}:{note}", spec.file)).collect()
}

/// A name and a constant expression.
type Setting<'s> = (&'s str, &'s str);

/// The spec with those of `settings` that name constants of one basis put in, and the settings that are left.
///
/// # Errors
/// A name that picks no basis, or a value that is not a number.
pub fn with_constants<'s>(
    spec: &Spec,
    name: Option<&str>,
    settings: &[Setting<'s>],
) -> Result<(Spec, Vec<Setting<'s>>), Error> {
    let picked = spec.pick(name)?;
    let (constants, others): (Vec<Setting>, _) =
        settings.iter().partition(|(name, _)| declares_constant(picked, &setting_name(name)));
    Ok((with_settings(spec, picked, &constants)?, others))
}

/// The spec with these constants or parameters of one basis replaced, as a copy replaces them.
pub(super) fn with_settings(spec: &Spec, picked: &ast::Basis, constants: &[Setting]) -> Result<Spec, Error> {
    let mut spec = spec.clone();
    let index = spec.written.iter().position(|basis| basis.name.text == picked.name.text);
    let Some(index) = index.filter(|_| !constants.is_empty()) else {
        return Ok(spec);
    };
    let mut basis = spec.written[index].clone();
    basis.settings.retain(|(own, _)| {
        constants.iter().all(|(name, _)| setting_name(name) != setting_name(&own.to_string()))
    });
    for (name, text) in constants {
        exact_constant(text)?;
        // The setting is appended to the spec's text as a comment, so that an error in it has a location to point at.
        let start = spec.text.len() + "\n// --set ".len();
        spec.text += &format!("\n// --set {name}={text}");
        // The padding gives the parsed value the locations that it has in that comment.
        let padding = " ".repeat(start + name.len() + "=".len());
        let value = parse_expression(&format!("{padding}{text}"));
        let name = ast::Name::new(&setting_name(name), Location::new(start, start + name.len()));
        basis.settings.push((name, value.map_err(|error| Error::other(error.message().into()))?));
    }
    let (mut expanded, errors) = crate::expand::expand(&basis);
    let values = basis.settings.iter().map(|(name, value)| format!("`{name} = {value}`"));
    expanded.docs.extend((!basis.docs.is_empty()).then(String::new));
    expanded.docs.push(format!(" It is written for {}.", crate::common::diagnostic::list(values)));
    spec.written[index] = basis;
    spec.bases[index] = expanded;
    spec.syntax_errors.extend(errors);
    Ok(spec)
}

/// The text of one basis, from its name on. That of a copy starts with its original.
///
/// # Errors
/// A name that picks no basis.
pub fn source_of(spec: &Spec, name: Option<&str>) -> Result<String, Error> {
    let location = spec.pick(name)?.text;
    Ok(format!("basis {}", &spec.text[location.start..location.end]))
}

/// How far `parameter` can go below and above its default, with the basis's claims proved.
///
/// # Errors
/// Mistakes in the spec, a name that picks no basis or no parameter, or a proof that cannot be finished.
pub fn range(spec: &Spec, name: Option<&str>, parameter: &str) -> Result<[Reach; 2], Error> {
    let basis = spec.pick(name)?;
    spec.conclude(with_solver(basis, Generators::Rescaled, |solver| {
        let ranges = Ranges::new(solver)?;
        match match_settings(&ranges.parameters, &[(parameter, "")]) {
            Ok(found) => {
                let index = found.iter().take_while(|text| text.is_none()).count();
                driver::range::find(basis, solver, &ranges, index).map(Ok)
            }
            Err(error) => Ok(Err(error)),
        }
    }))?
}

/// Parses and resolves `text` without solving anything, and renders the errors. The fuzzer calls this.
#[must_use]
pub fn front_end(text: &str) -> String {
    let spec = Spec::new("fuzz", text);
    let check = |basis| {
        let count = problem(basis, Generators::Rescaled)?.statements.len();
        (0..count)
            .try_for_each(|index| problem_for(basis, Generators::Rescaled, Purpose::alone(index)).map(drop))
    };
    let errors = spec
        .bases
        .iter()
        .filter_map(|basis| check(basis).err().map(|errors| basis.in_context(errors)))
        .flatten();
    let stubs: String = spec.bases.iter().map(|basis| emit::stub(basis, emit::CORE)).collect();
    assert!(stubs.parse::<proc_macro2::TokenStream>().is_ok(), "a stub is not Rust: {stubs}");
    Error::in_spec(&spec.file, &spec.text, spec.syntax_errors.iter().cloned().chain(errors).collect())
        .render(false)
}
