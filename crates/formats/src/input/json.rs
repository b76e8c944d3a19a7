//! Parses JSON into a tree.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::too_deep;
use super::tree::{Node, Value};
use crate::error::{Fault, Location};
use crate::limits;

pub(crate) fn parse(text: &str, at: &Location) -> Result<Node, Fault> {
    let mut lines = token_lines(text, at)?.into_iter();
    let mut parser = serde_json::Deserializer::from_str(text);
    Builder(&mut lines)
        .deserialize(&mut parser)
        .and_then(|root| parser.end().map(|()| root))
        .map_err(|error| syntax_fault(&error, text, at))
}

pub(crate) fn check_nesting(text: &str, at: &Location) -> Result<(), Fault> {
    token_lines(text, at).map(drop)
}

pub(crate) fn syntax_fault(error: &serde_json::Error, text: &str, at: &Location) -> Fault {
    let source = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let rest = source.get(error.column().saturating_sub(1)..).unwrap_or_default();
    let remedy = if error.is_eof() {
        "the file seems cut short, so save or download it again"
    } else if source.trim_start().starts_with(['/', '#']) {
        "remove the comment, as JSON has none"
    } else if rest.starts_with("NaN") || rest.starts_with("Inf") {
        "write a finite number, as JSON has no NaN or Infinity"
    } else {
        "correct it there"
    };
    at.line(error.line()).fault(format!("this is not valid JSON: {}", bare(error)), remedy)
}

/// The parser's message without its line, which the place gives.
pub(crate) fn bare(error: &serde_json::Error) -> String {
    error.to_string().replace(&format!(" at line {} column", error.line()), " at column")
}

/// The line of each key and value in order, which serde does not tell a visitor.
fn token_lines(text: &str, at: &Location) -> Result<Vec<usize>, Fault> {
    let (mut lines, mut line, mut depth, mut in_word) = (Vec::new(), 1, 0_usize, false);
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        let was_in_word = std::mem::take(&mut in_word);
        match byte {
            b'\n' => line += 1,
            b' ' | b'\t' | b',' | b':' => {}
            b']' | b'}' => depth = depth.saturating_sub(1),
            b'[' | b'{' if depth == limits::NESTING => return Err(too_deep(&at.line(line))),
            b'[' | b'{' => {
                depth += 1;
                lines.push(line);
            }
            b'"' => {
                lines.push(line);
                while let Some(inner) = bytes.next().filter(|&inner| inner != b'"') {
                    if inner == b'\\' {
                        bytes.next();
                    }
                }
            }
            _ => {
                in_word = true;
                lines.extend((!was_in_word).then_some(line));
            }
        }
    }
    Ok(lines)
}

struct Builder<'a>(&'a mut std::vec::IntoIter<usize>);

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Node, D::Error> {
        let line = self.0.next().unwrap_or(1);
        Ok(Node { line, value: parser.deserialize_any(self)? })
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(Value::Bool(flag))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(Value::Integer(number))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(i64::try_from(number).map_or(Value::Float(number as f64), Value::Integer))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(Value::Float(number))
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(Builder(self.0))? {
            items.push(item);
        }
        Ok(Value::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut table: A) -> Result<Value, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = table.next_key()? {
            self.0.next();
            entries.push((key, table.next_value_seed(Builder(self.0))?));
        }
        Ok(Value::Table(entries))
    }
}
