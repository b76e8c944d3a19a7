//! Sites, links and demands from tables and maps.

mod demands;
mod links;
mod plausible;
mod records;
mod sites;
mod snap;
mod source;
mod vocabulary;

use std::collections::HashSet;
use std::path::PathBuf;

use meshbeam_network::{Demand, Link, Site};

use crate::error::{Location, Log};
use source::Sources;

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
    /// A value was unreadable and has been reported, so its absence is no further news.
    pub(crate) damaged: bool,
}

/// How a scenario gives a list.
pub(crate) enum Given<T> {
    Absent,
    Inline(Listed<T>),
    File(PathBuf),
}

#[derive(Debug, Clone)]
pub(crate) struct Lists {
    pub(crate) sites: Listed<Site>,
    pub(crate) links: Option<Listed<Link>>,
    pub(crate) demands: Option<Listed<Demand>>,
    pub(crate) files: Vec<PathBuf>,
    /// Whether any line was matched to sites by its position.
    pub(crate) snapped: bool,
}

pub(crate) struct Request {
    pub(crate) sites: Given<Site>,
    pub(crate) links: Given<Link>,
    pub(crate) demands: Given<Demand>,
    pub(crate) gateways: Vec<String>,
    pub(crate) snap_m: f64,
}

/// Links and demands come first, as the names that they use tell which column names the sites.
pub(crate) fn read(request: Request, log: &mut Log) -> Lists {
    let Request { sites, mut links, mut demands, gateways, snap_m } = request;
    let mut sources = Sources::default();
    let mut links_implied = false;
    let faults_before = log.faults.len();
    if let Given::File(path) = &sites {
        if matches!(links, Given::Absent) && sources.also_holds(path, "links", log) {
            (links, links_implied) = (Given::File(path.clone()), true);
        }
        if matches!(demands, Given::Absent) && sources.also_holds(path, "demands", log) {
            demands = Given::File(path.clone());
        }
    }
    let lost_features = log.faults.len() > faults_before;
    let demands = match demands {
        Given::Absent => None,
        Given::Inline(listed) => Some(listed),
        Given::File(path) => {
            Some(demands::read(sources.records(&path, &vocabulary::DEMANDS, log), log))
        }
    };
    let drawn = match &links {
        Given::File(path) => Some(links::read(sources.records(path, &vocabulary::LINKS, log), log)),
        _ => None,
    };
    let sites = match sites {
        Given::Absent => Listed::unread(),
        Given::Inline(listed) => listed,
        Given::File(path) => {
            let mut used: HashSet<&str> = gateways.iter().map(String::as_str).collect();
            let demands = demands.iter().flat_map(|listed| &listed.items);
            used.extend(demands.flat_map(|demand| [&*demand.from, &*demand.to]));
            let named = match &links {
                Given::Inline(listed) => Some(listed),
                _ => drawn.as_ref().map(|drawn| &drawn.links),
            };
            used.extend(named.iter().flat_map(|l| &l.items).flat_map(|link| [&*link.a, &*link.b]));
            let faults_before = log.faults.len();
            let mut sites =
                sites::read(sources.records(&path, &vocabulary::SITES, log), &used, log);
            sites.whole &= !lost_features && log.faults.len() == faults_before;
            sites
        }
    };
    if let Some(drawn) = &drawn {
        drawn.warn_if_header_is_a_link(&sites.items, log);
    }
    let snapped = drawn.as_ref().is_some_and(|drawn| drawn.lines.iter().any(Option::is_some));
    let links = match links {
        Given::Inline(listed) => Some(listed),
        _ => drawn.map(|drawn| snap::to_sites(drawn, &sites, snap_m, log)),
    };
    // Lines that join no sites are roads or boundaries, and must not stop links being derived.
    let links = links.filter(|links| !(links_implied && links.whole && links.items.is_empty()));
    Lists { sites, links, demands, files: sources.into_paths(), snapped }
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
