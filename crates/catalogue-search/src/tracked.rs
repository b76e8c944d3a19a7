//! A vector whose changes can be kept or undone, at a cost in proportion to what changed.

use std::ops::{Deref, Index, IndexMut};

#[derive(Clone, Default)]
pub(crate) struct Tracked<T> {
    now: Vec<T>,
    before: Vec<T>,
    is_changed: Vec<bool>,
    changed: Vec<usize>,
}

/// What becomes of the changes since the last call.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Changes {
    Keep,
    Undo,
}

impl<T: Clone> Tracked<T> {
    pub(crate) fn new(value: T, len: usize) -> Self {
        let now = vec![value; len];
        Self { before: now.clone(), now, is_changed: vec![false; len], changed: Vec::new() }
    }

    /// Growth is never undone.
    pub(crate) fn grow(&mut self, value: T, len: usize) {
        if len > self.now.len() {
            self.before.resize(len, value.clone());
            self.now.resize(len, value);
            self.is_changed.resize(len, false);
        }
    }

    pub(crate) fn finish(&mut self, changes: Changes) {
        let (to, from) = match changes {
            Changes::Keep => (&mut self.before, &self.now),
            Changes::Undo => (&mut self.now, &self.before),
        };
        for index in self.changed.drain(..) {
            to[index].clone_from(&from[index]);
            self.is_changed[index] = false;
        }
    }
}

impl<T> Deref for Tracked<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.now
    }
}

impl<T> Index<usize> for Tracked<T> {
    type Output = T;

    fn index(&self, index: usize) -> &T {
        &self.now[index]
    }
}

impl<T> IndexMut<usize> for Tracked<T> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        if !self.is_changed[index] {
            self.is_changed[index] = true;
            self.changed.push(index);
        }
        &mut self.now[index]
    }
}

/// Removes a value from a list whose order does not matter.
pub(crate) fn remove<T: PartialEq>(list: &mut Vec<T>, value: &T) {
    if let Some(index) = list.iter().rposition(|entry| entry == value) {
        list.swap_remove(index);
    }
}

/// Values that hold until the next `clear`, which takes no time.
#[derive(Clone)]
pub(crate) struct Memo<T> {
    entries: Vec<(u64, T)>,
    round: u64,
}

impl<T: Copy + Default> Memo<T> {
    pub(crate) fn new(len: usize) -> Self {
        Self { entries: vec![(0, T::default()); len], round: 1 }
    }

    pub(crate) fn clear(&mut self) {
        self.round += 1;
    }

    pub(crate) fn get(&self, index: usize) -> Option<T> {
        let (round, value) = self.entries[index];
        (round == self.round).then_some(value)
    }

    pub(crate) fn set(&mut self, index: usize, value: T) {
        self.entries[index] = (self.round, value);
    }
}
