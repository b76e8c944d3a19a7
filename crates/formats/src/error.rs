//! What is wrong with an input, and where.

use std::fmt;
use std::sync::Arc;

use crate::wording::one_line;

/// Everything found wrong with an input. It displays as one line for each fault.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct InputError {
    faults: Vec<Fault>,
}

/// One thing wrong with an input.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The file with its line or row, or the flag.
    pub place: String,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub remedy: String,
}

impl InputError {
    /// The faults; there is at least one.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// An error of these faults, if there are any.
    pub fn from_faults(faults: Vec<Fault>) -> Option<Self> {
        (!faults.is_empty()).then_some(Self { faults })
    }

    pub(crate) fn new(faults: Vec<Fault>) -> Self {
        Self { faults }
    }
}

/// More faults than this nearly always share one cause, and bury it.
pub(crate) const FAULTS_SHOWN: usize = 100;
const LONGEST_CAUSE: usize = 1000;

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let [only] = self.faults.as_slice() {
            return only.fmt(f);
        }
        write!(f, "{} problems in the input:", self.faults.len())?;
        for fault in self.faults.iter().take(FAULTS_SHOWN) {
            write!(f, "\n  {fault}")?;
        }
        match self.faults.len().saturating_sub(FAULTS_SHOWN) {
            0 => Ok(()),
            rest => write!(f, "\n  and {rest} more"),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}; {}", self.place, self.cause, self.remedy)
    }
}

impl From<Fault> for InputError {
    fn from(fault: Fault) -> Self {
        Self { faults: vec![fault] }
    }
}

/// A file or flag, and a spot in it. Cheap to clone, as every row carries one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Location {
    source: Arc<str>,
    spot: Spot,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spot {
    Whole,
    Line(usize),
    Row(usize),
    /// Counted from 1. GeoJSON is often one long line, so a line would not help.
    Feature(usize),
}

impl Location {
    pub(crate) fn new(source: impl fmt::Display) -> Self {
        Self { source: source.to_string().into(), spot: Spot::Whole }
    }

    pub(crate) fn at(&self, spot: Spot) -> Self {
        Self { source: Arc::clone(&self.source), spot }
    }

    pub(crate) fn line(&self, line: usize) -> Self {
        self.at(Spot::Line(line))
    }

    pub(crate) fn spot(&self) -> Spot {
        self.spot
    }

    /// A parser's own message may quote the file, so the cause is made safe here.
    pub(crate) fn fault(&self, cause: impl AsRef<str>, remedy: impl Into<String>) -> Fault {
        let cause = one_line(cause.as_ref(), LONGEST_CAUSE);
        Fault { place: self.to_string(), cause, remedy: remedy.into() }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.spot {
            Spot::Whole => f.write_str(&self.source),
            spot => write!(f, "{}, {spot}", self.source),
        }
    }
}

impl fmt::Display for Spot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole => Ok(()),
            Self::Line(line) => write!(f, "line {line}"),
            Self::Row(row) => write!(f, "row {row}"),
            Self::Feature(feature) => write!(f, "feature {feature}"),
        }
    }
}

/// Gathers faults and warnings, so that reading can go on and report them together.
#[derive(Debug, Clone, Default)]
pub(crate) struct Log {
    pub(crate) faults: Vec<Fault>,
    pub(crate) warnings: Vec<String>,
}

impl Log {
    pub(crate) fn warn(&mut self, at: &Location, message: impl fmt::Display) {
        self.warnings.push(format!("{at}: {message}"));
    }

    pub(crate) fn keep<T>(&mut self, result: Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.faults.push(fault)).ok()
    }

    /// Fails if any fault has been logged.
    pub(crate) fn check(&mut self) -> Result<(), InputError> {
        if self.faults.is_empty() {
            return Ok(());
        }
        Err(InputError { faults: std::mem::take(&mut self.faults) })
    }
}
