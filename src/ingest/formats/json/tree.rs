//! JSON as a tree that keeps the order of its keys, and borrows its texts from the file.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::ingest::entry::Entry;
use crate::ingest::formats::refusal::Refusal;

/// A list with more items is no longer one cell.
pub(super) const SHORT_LIST: usize = 8;

#[derive(Debug, PartialEq)]
pub(super) enum Node<'a> {
    Null,
    Number(f64),
    Text(Cow<'a, str>),
    List(Box<[Node<'a>]>),
    Object(Box<[Member<'a>]>),
}

/// A key and its value.
pub(super) type Member<'a> = (Node<'a>, Node<'a>);

/// Several values, as with one record to a line, make a list.
pub(super) fn parse(text: &str) -> Result<Node<'_>, Refusal> {
    let values = serde_json::Deserializer::from_str(text).into_iter().collect::<Result<Vec<Node>, _>>();
    let mut values = values.map_err(|error| {
        let (line, column) = (error.line(), error.column());
        let cause = error.to_string().replace(&format!(" at line {line} column {column}"), "");
        Refusal::BrokenJson { cause: cause.replace("EOF while parsing", "the file ends within"), line, column }
    })?;
    Ok(if values.len() == 1 { values.remove(0) } else { Node::List(values.into()) })
}

/// Python writes NaN and Infinity, which JSON lacks. They become texts of the same length, so no error moves.
pub(super) fn quote_python_numbers(bytes: &mut [u8]) {
    const WORDS: [(&[u8], &[u8]); 3] =
        [(b"NaN", b"\"\" "), (b"Infinity", b"\"INF\"   "), (b"-Infinity", b"\"-INF\"   ")];
    let (mut at, mut is_quoted) = (0, false);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'"' => is_quoted = !is_quoted,
            b'\\' => at += 1,
            b'N' | b'I' | b'-' if !is_quoted => {
                if let Some((word, text)) = WORDS.iter().find(|(word, _)| bytes[at..].starts_with(word)) {
                    bytes[at..at + word.len()].copy_from_slice(text);
                    continue;
                }
            }
            _ => {}
        }
        at += 1;
    }
}

impl<'a> Node<'a> {
    /// These three are empty for a node of another kind.
    pub fn text(&self) -> &str {
        if let Self::Text(text) = self { text } else { "" }
    }

    pub fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { &[] }
    }

    pub fn members(&self) -> &[Member<'a>] {
        if let Self::Object(members) = self { members } else { &[] }
    }

    pub fn is_scalar(&self) -> bool {
        !matches!(self, Self::List(_) | Self::Object(_))
    }

    /// Agencies often write a number as a text.
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { self.text().parse().ok() }
    }

    pub fn entry(&self) -> Entry {
        match self {
            Self::Number(number) => Entry::Number(*number),
            Self::Text(text) if !text.is_empty() => Entry::Text(text.to_string()),
            Self::List(items) if !items.is_empty() => {
                let shown = Vec::from_iter(items.iter().take(SHORT_LIST).map(|item| item.entry().to_string()));
                // Flags are joined as the USGS joins them. Numbers must not run together into another number.
                let has_numbers = items.iter().take(SHORT_LIST).any(|item| matches!(item, Self::Number(_)));
                Entry::Text(if has_numbers { format!("[{}]", shown.join(" | ")) } else { shown.join(":") })
            }
            _ => Entry::Empty,
        }
    }
}

impl<'a> Deserialize<'a> for Node<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Builder)
    }
}

struct Builder;

impl<'a> Visitor<'a> for Builder {
    type Value = Node<'a>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Node<'a>, E> {
        Ok(Node::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Node<'a>, E> {
        Ok(Node::Text(if flag { "true" } else { "false" }.into()))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Node<'a>, E> {
        Ok(Node::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Node<'a>, E> {
        Ok(Node::Number(number as f64))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Node<'a>, E> {
        Ok(Node::Number(number))
    }

    fn visit_borrowed_str<E>(self, text: &'a str) -> Result<Node<'a>, E> {
        Ok(Node::Text(text.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Node<'a>, E> {
        Ok(Node::Text(text.to_owned().into()))
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<Node<'a>, A::Error> {
        std::iter::from_fn(|| list.next_element().transpose()).collect::<Result<_, _>>().map(Node::List)
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<Node<'a>, A::Error> {
        std::iter::from_fn(|| object.next_entry().transpose()).collect::<Result<_, _>>().map(Node::Object)
    }
}
