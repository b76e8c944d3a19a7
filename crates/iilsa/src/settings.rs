//! Which algorithm runs, for how long, and how it cools.

use crate::Error;

/// The parameters of Algorithm 1. The defaults are the paper's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Settings {
    /// IILSA, or its baseline.
    pub algorithm: Algorithm,
    /// K, the iterations for each set of optical links.
    pub iterations: usize,
    /// The first temperature T, as a share of the start's F. At 0 no worse move is accepted.
    pub temperature: f64,
    /// T₀, the factor by which T falls in each iteration, from 0 to 1.
    pub decay: f64,
}

/// How the search starts, and which moves it accepts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// A start from the linear relaxation, and annealed acceptance.
    #[default]
    Iilsa,
    /// The same local step from a random start. It accepts no worse move, so it has no use for
    /// a temperature or a decay.
    Ils,
}

impl Default for Settings {
    fn default() -> Self {
        Self { algorithm: Algorithm::Iilsa, iterations: 80, temperature: 0.025, decay: 0.98 }
    }
}

impl Settings {
    /// Runs this algorithm.
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Sets K.
    pub fn with_iterations(self, iterations: usize) -> Self {
        Self { iterations, ..self }
    }

    /// Sets the first temperature, as a share of the start's F.
    pub fn with_temperature(self, temperature: f64) -> Self {
        Self { temperature, ..self }
    }

    /// Sets T₀.
    pub fn with_decay(self, decay: f64) -> Self {
        Self { decay, ..self }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if !(0.0..f64::INFINITY).contains(&self.temperature) {
            return Err(Error::Temperature(self.temperature));
        }
        if !(0.0..=1.0).contains(&self.decay) {
            return Err(Error::Decay(self.decay));
        }
        Ok(())
    }
}
