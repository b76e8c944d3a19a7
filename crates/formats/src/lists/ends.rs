//! Pairs of headings for the two ends of a link, such as "Node A" and "Node Z", or "Latitude S1"
//! and "Latitude S2".

use std::collections::HashMap;

use super::vocabulary::{Field, Named, Vocabulary};
use crate::limits;

/// The parts in which the headings of a pair differ.
const MARKS: [[&str; 2]; 15] = [
    ["a", "z"],
    ["a", "b"],
    ["s1", "s2"],
    ["1", "2"],
    ["from", "to"],
    ["tx", "rx"],
    ["source", "target"],
    ["source", "destination"],
    ["origin", "destination"],
    ["src", "dst"],
    ["src", "dest"],
    ["start", "end"],
    ["near", "far"],
    ["local", "remote"],
    ["left", "right"],
];
/// Words that say no more than that a heading is about an end.
const END_WORDS: [&str; 7] = ["endpoint", "station", "point", "site", "node", "side", "end"];
/// Words for what may name a site, though less surely than "name".
const NAME_WORDS: [&str; 10] =
    ["name", "id", "code", "host", "callsign", "tower", "location", "building", "roof", "device"];

pub(super) struct Ends {
    /// The columns that name the two sites.
    pub(super) names: [usize; 2],
    /// Whether no word in their headings says that they do.
    pub(super) names_are_guessed: bool,
    /// The pairs that hold what a table of sites would, such as latitudes.
    pub(super) site_columns: Vec<([usize; 2], Named)>,
}

impl Ends {
    /// From the keys of a header.
    pub(super) fn find(keys: &[String], sites: &Vocabulary) -> Option<Self> {
        let (mut names, mut site_columns) = (Vec::new(), Vec::<([usize; 2], Named)>::new());
        for (pair, stem) in pairs(keys) {
            let bare = END_WORDS.iter().fold(stem.clone(), |stem, word| stem.replace(word, ""));
            match sites.lookup(&stem).or_else(|| sites.lookup(&bare)) {
                Some(named) if named.0 != Field::Name => {
                    let is_new = site_columns.iter().all(|(known, _)| *known != pair);
                    if is_new && site_columns.len() < limits::KNOWN_COLUMNS {
                        site_columns.push((pair, named));
                    }
                }
                _ if ["", "name"].contains(&bare.as_str()) => names.push((0, pair)),
                _ if NAME_WORDS.iter().any(|word| bare.ends_with(word)) => names.push((1, pair)),
                _ => names.push((2, pair)),
            }
        }
        names.retain(|(_, pair)| site_columns.iter().all(|(known, _)| known != pair));
        let (doubt, names) = names.into_iter().min()?;
        Some(Self { names, names_are_guessed: doubt == 2, site_columns })
    }

    /// How many columns are known.
    pub(super) fn count(&self) -> usize {
        2 + 2 * self.site_columns.len()
    }

    pub(super) fn has_positions(&self) -> bool {
        let has = |field: &Field| self.site_columns.iter().any(|(_, named)| named.0 == *field);
        let axes = [[Field::Lat, Field::Lon], [Field::East, Field::North], [Field::X, Field::Y]];
        axes.iter().any(|pair| pair.iter().all(has))
    }
}

/// Each two keys that differ in one of [`MARKS`], and what they have in common.
fn pairs(keys: &[String]) -> Vec<([usize; 2], String)> {
    let columns: HashMap<&str, usize> = keys.iter().map(String::as_str).zip(0..).collect();
    let mut pairs = Vec::new();
    // Numbers such as 47.11 and 47.12 are data, and never headings.
    for (first, key) in keys.iter().enumerate().filter(|(_, key)| key.contains(char::is_alphabetic))
    {
        for [mark, other] in MARKS {
            for (start, _) in key.match_indices(mark) {
                let (before, after) = (&key[..start], &key[start + mark.len()..]);
                if let Some(&second) = columns.get(format!("{before}{other}{after}").as_str()) {
                    pairs.push(([first, second], format!("{before}{after}")));
                }
            }
        }
    }
    pairs
}
