//! A quick source of random choices: Steele, Lea and Flood's SplitMix64.

#[derive(Clone)]
pub(crate) struct Random(u64);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub(crate) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// From 0 up to 1.
    pub(crate) fn share(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        self.share() < probability
    }

    pub(crate) fn below(&mut self, limit: usize) -> usize {
        (((self.next() >> 32) * limit as u64) >> 32) as usize
    }

    /// From 1 up to `most`, with each doubling as likely as the next.
    pub(crate) fn log_uniform(&mut self, most: f64) -> f64 {
        most.powf(self.share())
    }

    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    /// As [`below`](Self::below), but the first numbers are the likeliest.
    pub(crate) fn early(&mut self, limit: usize) -> usize {
        self.log_uniform(limit as f64 + 1.0) as usize - 1
    }

    pub(crate) fn pick_early<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.early(items.len())).copied()
    }

    /// At most so many of the items.
    pub(crate) fn sample<T>(&mut self, mut items: Vec<T>, most: usize) -> Vec<T> {
        while items.len() > most {
            items.swap_remove(self.below(items.len()));
        }
        items
    }
}
