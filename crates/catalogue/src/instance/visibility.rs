//! Which sites see each other, for the sake of interference.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use meshbeam_network::sight::LineOfSight;
use meshbeam_network::{Site, SiteId};

const KNOWN: u64 = 1;
const SEEN: u64 = 2;

pub(super) struct Visibility {
    /// For each site, in rising order, the higher sites that it is known to see.
    seen: Vec<Vec<u32>>,
    /// The answers so far, at two bits for each higher site. A search asks the same pairs again and again.
    judged: Vec<OnceLock<Box<[AtomicU64]>>>,
}

impl Visibility {
    pub(super) fn new(sites: usize, pairs: impl Iterator<Item = [SiteId; 2]>) -> Self {
        let mut seen = vec![Vec::new(); sites];
        pairs.for_each(|[a, b]| seen[a.min(b)].push(a.max(b) as u32));
        seen.iter_mut().for_each(|higher| higher.sort_unstable());
        Self { seen, judged: (0..sites).map(|_| OnceLock::new()).collect() }
    }

    #[inline]
    pub(super) fn sees(
        &self,
        a: SiteId,
        b: SiteId,
        sites: &[Site],
        source: Option<&dyn LineOfSight>,
    ) -> bool {
        let (a, b) = (a.min(b), a.max(b));
        let words = || (0..(sites.len() - a).div_ceil(32)).map(|_| AtomicU64::new(0)).collect();
        let (word, shift) = (&self.judged[a].get_or_init(words)[(b - a) / 32], (b - a) % 32 * 2);
        let mut bits = word.load(Ordering::Relaxed) >> shift;
        if bits & KNOWN == 0 {
            // A line that cannot be judged counts as clear, which keeps a plan valid.
            let is_clear = |source: &dyn LineOfSight| {
                !source.blocks_radio(&sites[a], &sites[b]).unwrap_or(false)
            };
            let is_seen =
                self.seen[a].binary_search(&(b as u32)).is_ok() || source.is_some_and(is_clear);
            bits = if is_seen { KNOWN | SEEN } else { KNOWN };
            word.fetch_or(bits << shift, Ordering::Relaxed);
        }
        bits & SEEN != 0
    }
}
