//! What the checker can find wrong.

use std::fmt;

use serde::Serialize;

/// Every rule that a plan breaks.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}", violations.iter().map(Violation::to_string).collect::<Vec<_>>().join("\n"))]
#[non_exhaustive]
pub struct InvalidPlan {
    /// At least one violation.
    pub violations: Vec<Violation>,
}

/// One broken rule.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// The rule.
    pub rule: Rule,
    /// How it is broken, and at which site, connection or demand.
    pub message: String,
}

/// The rules of a valid plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    /// Each connection is a product that its line takes, and two sites have it only once.
    Connections,
    /// A sector's clients are its own product's, lie within its angle, and are not too many.
    Sectors,
    /// Each radio in a band has one of its channels, and nothing else has any.
    Channels,
    /// No site holds more than its `max_devices`.
    Devices,
    /// What is owned is in the plan, as it stands.
    Owned,
    /// Metrics are whole numbers from 1, which make each route the only shortest and not too long.
    Metrics,
    /// Each demand has a path.
    Routes,
    /// No route has more than `routing.max_hops` hops.
    HopLimit,
    /// Each hop of a route carries the demand's `peak_mbps`.
    Peak,
    /// The plan costs no more than the budget.
    Budget,
}

#[derive(Default)]
pub(crate) struct Violations(Vec<Violation>);

impl Violations {
    pub(crate) fn add(&mut self, rule: Rule, message: impl Into<String>) {
        self.0.push(Violation { rule, message: message.into() });
    }

    /// Fails if any has been added.
    pub(crate) fn refuse(&mut self) -> Result<(), InvalidPlan> {
        let violations = std::mem::take(&mut self.0);
        if violations.is_empty() { Ok(()) } else { Err(InvalidPlan { violations }) }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = match self.rule {
            Rule::Connections => "connection",
            Rule::Sectors => "sector",
            Rule::Channels => "channel",
            Rule::Devices => "devices",
            Rule::Owned => "owned equipment",
            Rule::Metrics => "metrics",
            Rule::Routes => "route",
            Rule::HopLimit => "hop limit",
            Rule::Peak => "peak",
            Rule::Budget => "budget",
        };
        write!(f, "{rule}: {}", self.message)
    }
}
