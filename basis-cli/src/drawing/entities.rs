//! Bounds what XML entities expand to, before the parser writes them out. It limits only how deep they nest.

use std::collections::HashMap;

use super::Read;
use crate::limits::{MOST_BYTES, MOST_ENTITIES, MOST_ENTITY_REFERENCES};

/// The depth at which `roxmltree` refuses a reference.
const MOST_NESTING: usize = 10;

/// What a text comes to once its entities are written out.
#[derive(Clone, Copy, Default)]
struct Size {
    bytes: usize,
    references: usize,
}

fn references(text: &str) -> impl Iterator<Item = &str> {
    text.split('&').skip(1).filter_map(|rest| Some(rest.split_once(';')?.0))
}

fn size(text: &str, entities: &HashMap<&str, Size>) -> Size {
    let expansions = references(text).filter_map(|name| entities.get(name));
    expansions.fold(Size { bytes: text.len(), references: 0 }, |sum, entity| Size {
        bytes: sum.bytes.saturating_add(entity.bytes),
        references: sum.references.saturating_add(entity.references).saturating_add(1),
    })
}

/// The name and the value of the declaration that `text` starts with.
fn declaration(text: &str) -> Option<(&str, &str)> {
    let (name, rest) =
        text.trim_start().trim_start_matches('%').trim_start().split_once(char::is_whitespace)?;
    let rest = rest.trim_start();
    let quote = rest.chars().next().filter(|c| ['"', '\''].contains(c))?;
    Some((name, rest[1..].split_once(quote)?.0))
}

pub fn check(text: &str) -> Read<()> {
    const OPENING: &str = "<!ENTITY";
    let starts: Vec<usize> =
        text.match_indices(OPENING).map(|(start, _)| start).take(MOST_ENTITIES + 1).collect();
    if starts.len() > MOST_ENTITIES {
        return Err(format!("a drawing may declare at most {MOST_ENTITIES} entities"));
    }
    let declared: Vec<_> =
        starts.iter().filter_map(|start| declaration(&text[start + OPENING.len()..])).collect();
    // Each round follows references one level deeper. A name that is declared twice gets the larger size.
    let mut entities = HashMap::<&str, Size>::new();
    for (name, value) in declared.iter().cycle().take(declared.len() * (MOST_NESTING + 1)) {
        let found = size(value, &entities);
        let known = entities.entry(name).or_default();
        *known =
            Size { bytes: known.bytes.max(found.bytes), references: known.references.max(found.references) };
    }
    match size(text, &entities) {
        Size { bytes, .. } if bytes > MOST_BYTES => {
            Err(format!("with its entities written out, the drawing holds over {} MiB", MOST_BYTES >> 20))
        }
        Size { references, .. } if references > MOST_ENTITY_REFERENCES => {
            Err(format!("a drawing may refer to entities at most {MOST_ENTITY_REFERENCES} times"))
        }
        _ => Ok(()),
    }
}
