//! One Lagrange multiplier, and how it learns.

/// A positive number that follows a noisy gradient by relative steps. As in Adam, the step is the
/// gradient's recent mean over its recent size, so no price needs a scale of its own.
#[derive(Clone, Copy)]
pub(super) struct Price {
    pub(super) value: f64,
    trend: f32,
    noise: f32,
}

impl Price {
    /// The floor keeps an idle price within reach of mattering again.
    const RANGE: (f64, f64) = (1e-9, 1e3);

    pub(super) fn new(value: f64) -> Self {
        Self { value, trend: 0.0, noise: 0.1 }
    }

    pub(super) fn follow(&mut self, gradient: f64, step: f64) {
        // The offset keeps the averages clear of denormal numbers, which are slow.
        let gradient = gradient.clamp(-1e3, 1e3) as f32 + 1e-12;
        self.trend += 0.3 * (gradient - self.trend);
        self.noise += 0.02 * (gradient * gradient - self.noise);
        let pull = (self.trend / (self.noise + 1e-4).sqrt()).clamp(-2.0, 2.0);
        let change = step * f64::from(pull);
        let growth = 1.0 + change + 0.5 * change * change;
        self.value = (self.value * growth).clamp(Self::RANGE.0, Self::RANGE.1);
    }
}
