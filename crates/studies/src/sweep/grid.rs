//! Every combination of values, and which combinations loosen which.

use std::collections::HashSet;

use meshbeam_formats::Override;
use serde_json::{Map, Value};

use super::error::SweepError;
use super::vary::{Choice, MOST_ROWS, Vary};

/// Rows count through the combinations with the last key changing fastest.
pub(crate) struct Grid<'a> {
    pub(crate) keys: &'a [Vary],
    pub(crate) rows: usize,
    /// For each key that loosens, its values from the tightest on.
    orders: Vec<Option<Vec<usize>>>,
}

impl<'a> Grid<'a> {
    pub(crate) fn new(keys: &'a [Vary]) -> Result<Self, SweepError> {
        let mut seen = HashSet::new();
        let rows = keys.iter().fold(1usize, |rows, key| rows.saturating_mul(key.choices.len()));
        let fault = if let Some(twice) = keys.iter().find(|vary| !seen.insert(vary.key())) {
            format!("{} is varied twice; give all its values in one list", twice.key())
        } else if keys.is_empty() {
            "nothing is varied; name a key and its values, as in fso.budget=0..12".to_owned()
        } else if rows > MOST_ROWS {
            format!("the values make {rows} combinations, and the limit is {MOST_ROWS}; try fewer")
        } else {
            return Ok(Self {
                keys,
                rows,
                orders: keys.iter().map(Vary::loosening_order).collect(),
            });
        };
        Err(SweepError::Values(format!("--vary: {fault}")))
    }

    pub(super) fn choices(&self, row: usize) -> impl Iterator<Item = &'a Choice> {
        self.keys.iter().enumerate().map(move |(key, vary)| &vary.choices[self.position(row, key)])
    }

    pub(crate) fn overrides(&self, row: usize) -> Vec<Override> {
        self.choices(row).map(|choice| choice.setting.clone()).collect()
    }

    pub(crate) fn values(&self, row: usize) -> Map<String, Value> {
        let keys = self.keys.iter().map(|vary| vary.key().to_owned());
        keys.zip(self.choices(row).map(|choice| choice.value.clone())).collect()
    }

    /// As in `fso.budget and rf.radios`.
    pub(crate) fn key_names(&self) -> String {
        let keys: Vec<_> = self.keys.iter().map(Vary::key).collect();
        match keys.split_last() {
            Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
            _ => keys.concat(),
        }
    }

    /// The key that charts run along: the budget of money, or else the numeric key with the most
    /// values.
    pub(crate) fn axis_key(&self) -> usize {
        let merit = |key: &usize| {
            let choices = &self.keys[*key].choices;
            let is_money = self.keys[*key].key() == "budget";
            (is_money, choices.iter().all(|choice| choice.value.is_number()), choices.len())
        };
        (0..self.keys.len()).rev().max_by_key(merit).unwrap_or(0)
    }

    /// The row's values, as in `fso.budget = 2, rf.radios = 1`, less those of the key `except`.
    pub(crate) fn label(&self, row: usize, except: Option<usize>) -> String {
        let pairs = self
            .keys
            .iter()
            .zip(self.choices(row))
            .enumerate()
            .filter(|(key, _)| Some(*key) != except);
        pairs
            .map(|(_, (vary, choice))| format!("{} = {}", vary.key(), choice.text))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// The rows that are one step tighter in one key.
    pub(crate) fn tighter(&self, row: usize) -> impl Iterator<Item = usize> {
        (0..self.keys.len()).filter_map(move |key| {
            let rank = self.rank(row, key)?.checked_sub(1)?;
            Some(self.with_position(row, key, self.orders[key].as_ref()?[rank]))
        })
    }

    /// How many loosening steps lead to the row. Rows of one depth need nothing from each other.
    pub(crate) fn depth(&self, row: usize) -> usize {
        (0..self.keys.len()).filter_map(|key| self.rank(row, key)).sum()
    }

    /// The sets of rows that differ only in `key`, each from the tightest on if the key loosens.
    pub(crate) fn lines(&self, key: usize) -> Vec<Vec<usize>> {
        let as_given = || (0..self.keys[key].choices.len()).collect();
        let order: Vec<usize> = self.orders[key].clone().unwrap_or_else(as_given);
        let firsts = (0..self.rows).filter(|&row| self.position(row, key) == 0);
        firsts
            .map(|row| order.iter().map(|&at| self.with_position(row, key, at)).collect())
            .collect()
    }

    pub(super) fn position(&self, row: usize, key: usize) -> usize {
        row / self.stride(key) % self.keys[key].choices.len()
    }

    pub(super) fn budget_key(&self) -> Option<usize> {
        self.keys.iter().position(|vary| vary.key() == "fso.budget")
    }

    fn rank(&self, row: usize, key: usize) -> Option<usize> {
        let position = self.position(row, key);
        self.orders[key].as_ref()?.iter().position(|&at| at == position)
    }

    fn with_position(&self, row: usize, key: usize, position: usize) -> usize {
        row - self.position(row, key) * self.stride(key) + position * self.stride(key)
    }

    fn stride(&self, key: usize) -> usize {
        self.keys[key + 1..].iter().map(|vary| vary.choices.len()).product()
    }
}
