//! The figures that sum up a record, and how placements are ranked by them.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use super::error::ClimateError;

/// Figures this close differ only by rounding.
pub(crate) const TIE: f64 = 1e-9;
/// The shares of time of [`Levels`].
pub(crate) const LEVELS: [f64; 3] = [0.99, 0.999, 0.9999];

/// The figure to maximise. Ties go to the higher fair rates under max-min fairness, then to the
/// higher mean, and then to fewer links.
///
/// It parses from, and displays as, `mean`, `99`, `99.9` or `99.99`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The throughput, averaged over time.
    #[default]
    Mean,
    /// The throughput that holds 99% of the time.
    TwoNines,
    /// The throughput that holds 99.9% of the time.
    ThreeNines,
    /// The throughput that holds 99.99% of the time.
    FourNines,
}

/// The greatest throughput that is reached for at least each share of the time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Levels {
    /// For 99% of the time.
    #[serde(rename = "99")]
    pub two_nines: f64,
    /// For 99.9% of the time.
    #[serde(rename = "99.9")]
    pub three_nines: f64,
    /// For 99.99% of the time.
    #[serde(rename = "99.99")]
    pub four_nines: f64,
}

impl Objective {
    /// The share of time for which the throughput must hold.
    pub(crate) fn share(self) -> Option<f64> {
        match self {
            Self::Mean => None,
            Self::TwoNines => Some(LEVELS[0]),
            Self::ThreeNines => Some(LEVELS[1]),
            Self::FourNines => Some(LEVELS[2]),
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Mean => "mean",
            Self::TwoNines => "99",
            Self::ThreeNines => "99.9",
            Self::FourNines => "99.99",
        })
    }
}

impl FromStr for Objective {
    type Err = ClimateError;

    fn from_str(text: &str) -> Result<Self, ClimateError> {
        let name = text.trim().trim_end_matches('%').to_lowercase();
        let all = [Self::Mean, Self::TwoNines, Self::ThreeNines, Self::FourNines];
        let unknown =
            || ClimateError::Settings("the objective is one of mean, 99, 99.9 and 99.99".into());
        all.into_iter().find(|objective| objective.to_string() == name).ok_or_else(unknown)
    }
}

impl Serialize for Objective {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Throughputs with their hours, the highest first.
pub(super) struct Curve(Vec<(f64, f64)>);

impl Curve {
    pub(super) fn new(mbps_and_hours: impl Iterator<Item = (f64, f64)>) -> Self {
        let mut steps: Vec<_> = mbps_and_hours.collect();
        steps.sort_by(|a, b| b.0.total_cmp(&a.0));
        Self(steps)
    }

    pub(super) fn hours(&self) -> f64 {
        self.0.iter().map(|step| step.1).sum()
    }

    pub(super) fn mean_mbps(&self) -> f64 {
        self.0.iter().map(|(mbps, hours)| mbps * hours).sum::<f64>() / self.hours()
    }

    pub(super) fn exceeded_mbps(&self, share: f64) -> f64 {
        reaching(self.0.iter().map(|step| step.1), share).map_or(0.0, |last| self.0[last].0)
    }

    pub(super) fn levels(&self) -> Levels {
        let [two_nines, three_nines, four_nines] = LEVELS.map(|share| self.exceeded_mbps(share));
        Levels { two_nines, three_nines, four_nines }
    }

    pub(super) fn rank(&self, objective: Objective, fair_mbps: f64) -> Rank {
        let mean_mbps = self.mean_mbps();
        Rank {
            mbps: objective.share().map_or(mean_mbps, |share| self.exceeded_mbps(share)),
            fair_mbps,
            mean_mbps,
        }
    }
}

/// The position at which the hours so far reach `share` of them all.
pub(super) fn reaching(mut hours: impl Iterator<Item = f64> + Clone, share: f64) -> Option<usize> {
    let mut hours_wanted = (share - TIE) * hours.clone().sum::<f64>();
    hours.position(|hours| {
        hours_wanted -= hours;
        hours_wanted <= 0.0
    })
}

/// How good a placement is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rank {
    /// The objective.
    mbps: f64,
    /// The mean of the sum of the fair rates, or 0 without max-min fairness.
    fair_mbps: f64,
    mean_mbps: f64,
}

impl Rank {
    /// Objectives within `slack` of each other tie, so that the search's noise in one rare weather
    /// can't outweigh a far better mean.
    pub(super) fn beats(self, other: Self, slack: f64) -> bool {
        let above = |a: f64, b: f64| a > b * (1.0 + slack + TIE);
        for (own, others) in [(self.mbps, other.mbps), (self.fair_mbps, other.fair_mbps)] {
            if above(own, others) || above(others, own) {
                return own > others;
            }
        }
        self.mean_mbps > other.mean_mbps * (1.0 + TIE)
    }

    /// The same rank, with its objective higher by this share.
    pub(super) fn raised_by(self, share: f64) -> Self {
        Self { mbps: self.mbps * (1.0 + share), ..self }
    }

    /// A total order, with no ties, for sorting.
    pub(super) fn total_cmp(&self, other: &Self) -> Ordering {
        (self.mbps.total_cmp(&other.mbps))
            .then(self.fair_mbps.total_cmp(&other.fair_mbps))
            .then(self.mean_mbps.total_cmp(&other.mean_mbps))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_holds_when_its_share_is_met_exactly() {
        let levels = Curve::new([(5.0, 9.0), (100.0, 990.0), (0.0, 1.0)].into_iter()).levels();
        assert_eq!([levels.two_nines, levels.three_nines, levels.four_nines], [100.0, 5.0, 0.0]);
    }

    #[test]
    fn the_mean_settles_only_a_near_tie() {
        let usual = Rank { mbps: 1000.0, fair_mbps: 0.0, mean_mbps: 9000.0 };
        let [noise, gain] =
            [1000.5, 1002.0].map(|mbps| Rank { mbps, fair_mbps: 0.0, mean_mbps: 2000.0 });
        assert!(usual.beats(noise, 1e-3) && noise.beats(usual, 0.0) && gain.beats(usual, 1e-3));
    }
}
