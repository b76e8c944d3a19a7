//! What can be wrong with a scenario.

use std::fmt;
use std::ops::RangeInclusive;

/// Everything that is wrong with a scenario.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}", problems.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n"))]
#[non_exhaustive]
pub struct InvalidScenario {
    /// At least one problem.
    pub problems: Vec<Problem>,
}

/// One fault or doubt in a scenario.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// Where it is.
    pub place: Place,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub remedy: String,
}

/// A part of a scenario. Indices count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// An entry of `sites`.
    Site(usize),
    /// An entry of `links`.
    Link(usize),
    /// An entry of `demands`.
    Demand(usize),
    /// A key, such as `rf.channels` or `gateways`.
    Setting(&'static str),
    /// The optical links given to [`Instance::with_fso_links`](crate::Instance::with_fso_links).
    Placement,
    /// An entry of `conditions`.
    Condition(usize),
    /// An entry of `bands`.
    Band(usize),
    /// An entry of `products`.
    Product(usize),
    /// An entry of `cable_routes`.
    CableRoute(usize),
    /// An entry of `owned`.
    Owned(usize),
}

impl Problem {
    /// A fault or doubt at this place.
    pub fn new(place: Place, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { place, cause: cause.into(), remedy: remedy.into() }
    }
}

impl From<Problem> for InvalidScenario {
    fn from(problem: Problem) -> Self {
        Self { problems: vec![problem] }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}; {}", self.place, self.cause, self.remedy)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Site(index) => write!(f, "site {}", index + 1),
            Self::Link(index) => write!(f, "link {}", index + 1),
            Self::Demand(index) => write!(f, "demand {}", index + 1),
            Self::Condition(index) => write!(f, "condition {}", index + 1),
            Self::Band(index) => write!(f, "band {}", index + 1),
            Self::Product(index) => write!(f, "product {}", index + 1),
            Self::CableRoute(index) => write!(f, "cable route {}", index + 1),
            Self::Owned(index) => write!(f, "owned connection {}", index + 1),
            Self::Setting(key) => f.write_str(key),
            Self::Placement => f.write_str("fso_links"),
        }
    }
}

/// Gathers problems, so that all are reported together.
#[derive(Default)]
pub(crate) struct Problems(pub(crate) Vec<Problem>);

impl Problems {
    pub(crate) fn add(
        &mut self,
        place: Place,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) {
        self.0.push(Problem::new(place, cause, remedy));
    }

    pub(crate) fn require(
        &mut self,
        place: Place,
        name: &str,
        value: f64,
        range: RangeInclusive<f64>,
    ) {
        if !range.contains(&value) {
            let fault = if value.is_finite() { "out of range" } else { "not a finite number" };
            let (least, most) = (short(*range.start()), short(*range.end()));
            self.add(
                place,
                format!("{name} is {}, which is {fault}", short(value)),
                format!("use a value from {least} to {most}"),
            );
        }
    }

    pub(crate) fn or<T>(self, value: T) -> Result<T, InvalidScenario> {
        if self.0.is_empty() { Ok(value) } else { Err(InvalidScenario { problems: self.0 }) }
    }
}

fn short(value: f64) -> String {
    if value == 0.0 || (1e-4..1e7).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}
