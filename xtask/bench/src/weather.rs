//! The made-up weather record of the walk-through. It describes no real place.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const DAYS_IN_MONTH: [u32; 12] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/// A year of reports, six hours apart: fog 3% of the time, rain 10%, and otherwise haze or clear air.
pub(crate) fn made_up_year() -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut text = String::from("time,visibility_km,rain_mm_per_h\n");
    for (days, month) in DAYS_IN_MONTH.into_iter().zip(1..) {
        for (day, hour) in (1..=days).flat_map(|day| [0, 6, 12, 18].map(|hour| (day, hour))) {
            let (visibility_km, rain_mm_per_h) = match rng.random_range(0..100) {
                0..3 => (rng.random_range(0.15..1.0), 0.0),
                3..13 => (rng.random_range(2.0..10.0), 20.0 * rng.random::<f64>().powi(3)),
                _ => (rng.random_range(5..=30).into(), 0.0),
            };
            text += &format!(
                "2025-{month:02}-{day:02} {hour:02}:00,{visibility_km:.2},{rain_mm_per_h:.1}\n"
            );
        }
    }
    text
}
