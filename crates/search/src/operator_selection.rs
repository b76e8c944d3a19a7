//! Adaptive operator selection by probability matching: a run draws each option the more often, the
//! more often it has lately given one of a generation's best children.

use crate::random::Random;

/// What a generation keeps of the counts before it.
const MEMORY: f64 = 0.8;
/// Every option starts with one success in so many trials, and never loses that.
const PRIOR_TRIALS: f64 = 4.0;

/// What a run chooses. Each has up to four options, numbered from 0.
#[derive(Clone, Copy)]
pub(crate) enum Choice {
    Links,
    Anneal,
}

/// The option that one run drew for each choice, if it had to choose.
pub(crate) type Drawn = [Option<usize>; 2];

/// For each choice and option, its successes and its trials.
#[derive(Default)]
pub(crate) struct Record([[[f64; 2]; 4]; 2]);

impl Record {
    /// Draws one of the options that are open, and notes it in `drawn`.
    pub(crate) fn draw(
        &self,
        choice: Choice,
        is_open: &[bool],
        drawn: &mut Drawn,
        random: &mut Random,
    ) -> usize {
        let weights =
            self.0[choice as usize].iter().zip(is_open).map(|([won, tried], &is_open)| {
                if is_open { ((won + 1.0) / (tried + PRIOR_TRIALS)).powf(1.5) } else { 0.0 }
            });
        let mut left = random.unit() * weights.clone().sum::<f64>();
        let option = weights.clone().position(|weight| {
            left -= weight;
            left < 0.0
        });
        *drawn[choice as usize].insert(option.unwrap_or(0))
    }

    /// Takes a generation's results: what each run drew, and whether it succeeded.
    pub(crate) fn learn(&mut self, results: impl Iterator<Item = (Drawn, bool)>) {
        self.0.as_flattened_mut().as_flattened_mut().iter_mut().for_each(|count| *count *= MEMORY);
        for (drawn, has_succeeded) in results {
            for (counts, option) in self.0.iter_mut().zip(drawn) {
                let Some([won, tried]) = option.map(|option| &mut counts[option]) else { continue };
                (*won, *tried) = (*won + f64::from(u8::from(has_succeeded)), *tried + 1.0);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_option_that_succeeds_is_drawn_most_and_a_closed_one_never() {
        let (mut record, random) = (Record::default(), &mut Random::new(1));
        record.learn((0..30).map(|run| ([None, Some(run % 3)], run % 3 > 0)));
        let mut counts = [0; 3];
        for _ in 0..1000 {
            counts[record.draw(Choice::Anneal, &[true, true, false], &mut [None; 2], random)] += 1;
        }
        assert!(counts[0] > 0 && counts[1] > 900 && counts[2] == 0, "{counts:?}");
    }
}
