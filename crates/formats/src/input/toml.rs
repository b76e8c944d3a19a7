//! Parses TOML into a tree.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::tree::{Node, Value};
use super::{Lines, too_deep};
use crate::error::{Fault, Location};
use crate::limits;
use crate::wording::quoted;

/// Only the first syntax error is given: those after it are mostly its echoes.
pub(crate) fn parse(text: &str, at: &Location) -> Result<Node, Fault> {
    let lines = Lines::of(text);
    let table = DeTable::parse(text).map_err(|error| syntax_fault(&error, text, &lines, at))?;
    let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
    convert(root, &lines, 0).ok_or_else(|| too_deep(at))
}

/// One value, as it would stand after `key =`.
pub(crate) fn parse_value(text: &str) -> Option<Node> {
    convert(DeValue::parse(text).ok()?, &Lines::of(text), 0)
}

fn convert(spanned: Spanned<DeValue>, lines: &Lines, depth: usize) -> Option<Node> {
    if depth > limits::NESTING {
        return None;
    }
    let line = lines.at(spanned.span().start);
    let float = |digits: &str| Value::Float(digits.parse().unwrap_or(f64::NAN));
    let value = match spanned.into_inner() {
        DeValue::String(text) => Value::Text(text.into_owned()),
        DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
            .map_or_else(|_| float(number.as_str()), Value::Integer),
        DeValue::Float(number) => float(number.as_str()),
        DeValue::Boolean(flag) => Value::Bool(flag),
        DeValue::Datetime(time) => Value::Text(time.to_string()),
        DeValue::Array(items) => Value::List(
            items.into_iter().map(|item| convert(item, lines, depth + 1)).collect::<Option<_>>()?,
        ),
        DeValue::Table(table) => {
            let mut entries: Vec<_> = table.into_iter().collect();
            entries.sort_by_key(|(key, _)| key.span().start);
            let convert_entry = |(key, item): (Spanned<_>, _)| {
                Some((String::from(key.into_inner()), convert(item, lines, depth + 1)?))
            };
            Value::Table(entries.into_iter().map(convert_entry).collect::<Option<_>>()?)
        }
    };
    Some(Node { line, value })
}

fn syntax_fault(error: &toml::de::Error, text: &str, lines: &Lines, at: &Location) -> Fault {
    let line = error.span().map(|span| lines.at(span.start));
    let at = line.map_or_else(|| at.clone(), |line| at.line(line));
    if error.message().contains("recurs") {
        return too_deep(&at);
    }
    let source = line.and_then(|line| text.lines().nth(line - 1)).unwrap_or_default();
    let remedy = if source.contains('\u{a0}') {
        "replace the no-break space on this line with a plain one"
    } else if source.contains(['“', '”', '‘', '’']) {
        "replace the curly quotes with straight ones"
    } else if source.contains('\\') {
        "write paths with / or in 'single quotes'"
    } else if error.message().contains("duplicate") {
        "give each key and each [table] once"
    } else {
        "write key = value, with text in quotes and a point in decimals"
    };
    at.fault(format!("{} is not valid TOML: {}", quoted(source.trim()), error.message()), remedy)
}
