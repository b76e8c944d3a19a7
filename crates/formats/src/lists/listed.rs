//! The entries of a list, and what is gathered while they are read.

use meshbeam_crs::Crs;

use crate::error::{Location, Log};

/// Entries of a list, with where each came from.
#[derive(Debug, Clone)]
pub(crate) struct Listed<T> {
    pub(crate) items: Vec<T>,
    pub(crate) origins: Vec<Origin>,
    /// Whether every entry was read in full.
    pub(crate) whole: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Origin {
    pub(crate) at: Location,
    /// A value was unreadable and has been reported, so its absence need not be reported again.
    pub(crate) damaged: bool,
}

/// The scenario's keys that bear on its lists, and what reading them has shown.
#[derive(Debug, Clone)]
pub(crate) struct Context {
    pub(crate) snap_m: f64,
    pub(crate) crs: Option<Crs>,
    /// The products' names, if the scenario is one with products.
    pub(crate) products: Option<Vec<String>>,
    /// The first currency that a site's price names, and where.
    pub(crate) currency: Option<(&'static str, Location)>,
    /// Whether any line was matched to sites by its position.
    pub(crate) used_snap_m: bool,
    pub(crate) used_crs: bool,
    pub(crate) assumptions: Vec<String>,
    /// Faults and warnings about heights and surveys, which matter only under `[terrain]`.
    pub(crate) terrain_log: Log,
}

impl<T> Listed<T> {
    pub(crate) fn new() -> Self {
        Self { items: Vec::new(), origins: Vec::new(), whole: true }
    }

    /// Stands for a list that could not be read at all.
    pub(crate) fn unread() -> Self {
        Self { whole: false, ..Self::new() }
    }

    /// Adds an entry, or notes that too little of it could be read.
    pub(crate) fn push(&mut self, item: Option<T>, at: &Location, damaged: bool) {
        self.whole &= item.is_some() && !damaged;
        if let Some(item) = item {
            self.items.push(item);
            self.origins.push(Origin { at: at.clone(), damaged });
        }
    }
}

impl Context {
    pub(crate) fn new(snap_m: f64, crs: Option<Crs>) -> Self {
        let (products, currency, assumptions, terrain_log) = Default::default();
        Self {
            snap_m,
            crs,
            products,
            currency,
            used_snap_m: false,
            used_crs: false,
            assumptions,
            terrain_log,
        }
    }
}
