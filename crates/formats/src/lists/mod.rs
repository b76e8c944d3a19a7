//! A scenario's lists, from tables, maps and network graphs.

mod connections;
mod degrees;
mod demands;
mod end_names;
mod ends;
mod from_graph;
mod from_map;
mod from_table;
mod heights;
mod links;
mod listed;
mod plausible;
mod position_columns;
mod records;
mod repeats;
mod sites;
mod snap;
mod source;
mod unread;
mod unused_values;
mod vocabulary;

use std::collections::HashSet;
use std::path::PathBuf;

use meshbeam_network::{CableRoute, Demand, Link, Owned, Site};

use crate::error::Log;
pub(crate) use listed::{Context, Listed, Origin};
use source::Sources;
use vocabulary::{CABLE_ROUTES, DEMANDS, LINKS, OWNED, SITES, Vocabulary};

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
    pub(crate) cable_routes: Listed<CableRoute>,
    pub(crate) owned: Listed<Owned>,
    pub(crate) files: Vec<PathBuf>,
    pub(crate) context: Context,
}

pub(crate) struct Request {
    pub(crate) sites: Given<Site>,
    pub(crate) links: Given<Link>,
    pub(crate) demands: Given<Demand>,
    pub(crate) cable_routes: Given<CableRoute>,
    pub(crate) owned: Given<Owned>,
    pub(crate) gateways: Vec<String>,
    pub(crate) context: Context,
}

/// The sites are named last, as the names that links and demands use tell which column to take.
pub(crate) fn read(request: Request, log: &mut Log) -> Lists {
    let Request {
        sites,
        mut links,
        mut demands,
        mut cable_routes,
        mut owned,
        gateways,
        mut context,
    } = request;
    let has_products = context.products.is_some();
    let mut sources = Sources::default();
    let (mut site_records, mut links_implied) = (None, false);
    let faults_before = log.faults.len();
    if let Given::File(path) = &sites {
        site_records = sources.records(path, &SITES, &mut context, log);
        let has_lines = site_records.as_ref().is_some_and(|records| records.holds_links);
        if matches!(links, Given::Absent) && (has_lines || sources.has_sheet(path, "links")) {
            (links, links_implied) = (Given::File(path.clone()), true);
        }
        if matches!(demands, Given::Absent) && sources.has_sheet(path, "demands") {
            demands = Given::File(path.clone());
        }
        let has_sheet = |name| has_products && sources.has_sheet(path, name);
        if matches!(cable_routes, Given::Absent) && has_sheet("cableroutes") {
            cable_routes = Given::File(path.clone());
        }
        if matches!(owned, Given::Absent) && has_sheet("owned") {
            owned = Given::File(path.clone());
        }
    }
    let lost_sites = log.faults.len() > faults_before;
    sources.site_names = match (&sites, &site_records) {
        (Given::Inline(listed), _) => listed.items.iter().map(|site| site.id.clone()).collect(),
        (_, records) => records.iter().flat_map(sites::possible_names).collect(),
    };
    let demands = match demands {
        Given::Absent => None,
        Given::Inline(listed) => Some(listed),
        Given::File(path) => {
            Some(demands::read(sources.records(&path, &DEMANDS, &mut context, log), log))
        }
    };
    if let (Given::File(path), Given::Absent) = (&links, &owned)
        && has_products
        && sources.names_products(path, &context, log)
    {
        owned = Given::File(path.clone());
    }
    let mut owned_names = OWNED;
    if let Given::File(path) = &owned
        && sources.names_products(path, &context, log)
        && !sources.has_sheet(path, OWNED.sheet)
    {
        owned_names = Vocabulary { sheet: LINKS.sheet, ..OWNED };
        // What stands already must not stop new lines from being derived.
        if links_implied && matches!(&links, Given::File(implied) if implied == path) {
            links = Given::Absent;
        }
    }
    let cable_routes = match cable_routes {
        Given::Absent => Listed::new(),
        Given::Inline(listed) => listed,
        Given::File(path) => {
            connections::cable_routes(sources.records(&path, &CABLE_ROUTES, &mut context, log), log)
        }
    };
    let owned = match owned {
        Given::Absent => Listed::new(),
        Given::Inline(listed) => listed,
        Given::File(path) => {
            let records = sources.records(&path, &owned_names, &mut context, log);
            connections::owned(records, context.products.as_deref().unwrap_or_default(), log)
        }
    };
    let drawn = match &links {
        Given::File(path) => {
            let records = sources.records(path, &LINKS, &mut context, log);
            Some(links::read(records, links_implied, &mut context, log))
        }
        _ => None,
    };
    let sites = match sites {
        Given::Absent => Listed::unread(),
        Given::Inline(listed) => sites::convert_inline(listed, &mut context, log),
        Given::File(_) => {
            let mut used: HashSet<&str> = gateways.iter().map(String::as_str).collect();
            let demands = demands.iter().flat_map(|listed| &listed.items);
            used.extend(demands.flat_map(|demand| [&*demand.from, &*demand.to]));
            let named = match &links {
                Given::Inline(listed) => Some(listed),
                _ => drawn.as_ref().map(|drawn| &drawn.links),
            };
            used.extend(named.iter().flat_map(|l| &l.items).flat_map(|link| [&*link.a, &*link.b]));
            used.extend(cable_routes.items.iter().flat_map(|route| [&*route.a, &*route.b]));
            used.extend(owned.items.iter().flat_map(|row| [&*row.a, &*row.b]));
            let faults_before = log.faults.len();
            let mut sites = sites::read(site_records, &used, &mut context, log);
            sites.whole &= !lost_sites && log.faults.len() == faults_before;
            sites
        }
    };
    let links = match links {
        Given::Inline(listed) => Some(listed),
        _ => drawn.map(|drawn| {
            drawn.check_header_is_no_link(&sites.items, log);
            context.used_snap_m |= drawn.lines.iter().any(Option::is_some);
            repeats::prefer_wired(snap::to_sites(drawn, &sites, context.snap_m, log), log)
        }),
    };
    // Lines that join no sites are roads or boundaries, and must not stop links being derived.
    let links = links.filter(|links| !(links_implied && links.whole && links.items.is_empty()));
    links.iter().for_each(|links| repeats::warn_of_parallel_links(links, log));
    sources.unread.warn(log);
    Lists { sites, links, demands, cable_routes, owned, files: sources.into_paths(), context }
}
