//! The network that the search changes: what is bought, what it costs, and how full it is. Every
//! change can be undone.

mod airtime;
mod radios;

use meshbeam_catalogue::{Antenna, OfferId};
use meshbeam_network::SiteId;

use crate::spectrum::{Device, Spectrum};
use crate::tables::{AtStart, OfferFacts, Tables};
use crate::tracked::{Changes, Tracked, remove};
pub(crate) use airtime::{CONFLICT_WEIGHT, added_overload};
use airtime::{CellLoad, Conflict, Load};

#[derive(Clone)]
pub(crate) struct Network<'a> {
    pub(crate) tables: &'a Tables<'a>,
    pub(crate) totals: Totals,
    totals_before: Totals,
    /// The work done so far, in units that each take about as long as finding one path.
    pub(crate) work: u64,
    pub(crate) connections: Tracked<Connection>,
    pub(crate) cells: Tracked<Cell>,
    /// For each cell, its connections.
    pub(crate) members: Tracked<Vec<usize>>,
    pub(crate) sites: Tracked<SiteUse>,
    /// For each site, its connections.
    pub(crate) connections_at: Tracked<Vec<usize>>,
    /// For each site, its antennas that are in a band.
    pub(crate) devices_at: Tracked<Vec<Device>>,
    /// For each [slot](OfferFacts::slot), whether it is taken.
    pub(crate) is_built: Tracked<bool>,
    /// The spare connections, the spare cells, and the cells that are too full.
    lists: Tracked<Vec<usize>>,
    antennas: Tracked<Option<[Antenna; 2]>>,
    conflicts: Tracked<Vec<Conflict>>,
    /// By connection or cell, and then by situation.
    loads: Tracked<Load>,
    cell_loads: Tracked<CellLoad>,
    spectrum: Spectrum,
    /// For each site, how many times the usual its cells pay for overload. It changes between steps.
    site_weights: Vec<f64>,
    /// The cells whose fill must be worked out again.
    stale: Vec<usize>,
    /// The connections that have been added, and those that have been taken away, since the last
    /// [`go_on_air`](Self::go_on_air). Until then, the second keep their numbers and conflicts.
    added: Vec<usize>,
    removed: Vec<usize>,
    /// The connections whose shares have changed since then, each with a situation.
    unannounced: Vec<(usize, usize)>,
}

const SPARE_CONNECTIONS: usize = 0;
const SPARE_CELLS: usize = 1;
const OVERLOADED: usize = 2;

#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    pub(crate) cost: f64,
    /// The sum of the cells' fills beyond 1, and the same with each times its usual price and weight.
    pub(crate) excess: f64,
    pub(crate) overload: f64,
    /// At the usual prices, the sum of each arc's share times the shares of other cells that conflict
    /// with it. The less there is, the more room a later step has to save money.
    pub(crate) contention: f64,
    /// How far it differs from the start: 2 for a new connection, and 1 for one retuned or turned.
    pub(crate) changes: i32,
    /// How many connections of the forest some condition takes down.
    pub(crate) fragile_in_forest: i32,
    /// Whether any load may differ from the forest's.
    pub(crate) has_detours: bool,
    /// Whether a change has touched a detour since they were last worked out.
    pub(crate) are_detours_due: bool,
    /// Whether the loads are right, and not only likely to be.
    pub(crate) is_settled: bool,
    /// How many numbers have been given to connections, and to cells.
    pub(crate) connections: usize,
    cells: usize,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Connection {
    pub(crate) is_live: bool,
    pub(crate) offer: OfferId,
    pub(crate) cell: usize,
    /// Its metric in the forest. Outside it, the amount by which its metric is too high to draw
    /// the forest's traffic.
    pub(crate) weight: u32,
    /// The forest's traffic on each arc.
    pub(crate) flow_mbps: [f64; 2],
    /// Where its dishes stand in the spectrum, once it is on the air.
    slots: Option<[usize; 2]>,
}

/// A sector with its clients, or one connection between two sites.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cell {
    /// Any offer of its product and, for a sector, its hub.
    pub(crate) offer: OfferId,
    /// A cell in a band may wait for its channel until it goes on the air.
    pub(crate) channel: Option<usize>,
    is_shared: bool,
    is_in_use: bool,
    pub(crate) sector: Option<Sector>,
    pub(crate) is_channel_fixed: bool,
    overload: f64,
    excess: f64,
    contention: f64,
    is_stale: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Sector {
    pub(crate) azimuth_deg: f64,
    pub(crate) is_azimuth_fixed: bool,
    pub(crate) is_owned: bool,
    /// As sensitive as it is for its most sensitive client so far, and its slot in the spectrum.
    hub: Option<(Antenna, usize)>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct SiteUse {
    pub(crate) devices: u32,
    /// How many things have been bought for it.
    pub(crate) purchases: u32,
}

impl Sector {
    pub(crate) fn new(azimuth_deg: f64) -> Self {
        Self { azimuth_deg, is_azimuth_fixed: false, is_owned: false, hub: None }
    }
}

impl<'a> Network<'a> {
    pub(crate) fn new(tables: &'a Tables<'a>) -> Self {
        let sites = tables.sites.len();
        Self {
            tables,
            totals: Totals::default(),
            totals_before: Totals::default(),
            work: 0,
            connections: Tracked::default(),
            cells: Tracked::default(),
            members: Tracked::default(),
            sites: Tracked::new(SiteUse::default(), sites),
            connections_at: Tracked::new(Vec::new(), sites),
            devices_at: Tracked::new(Vec::new(), sites),
            is_built: Tracked::new(false, tables.offers.len()),
            lists: Tracked::new(Vec::new(), 3),
            antennas: Tracked::default(),
            conflicts: Tracked::default(),
            loads: Tracked::default(),
            cell_loads: Tracked::default(),
            spectrum: Spectrum::new(tables.instance),
            site_weights: vec![1.0; sites],
            stale: Vec::new(),
            added: Vec::new(),
            removed: Vec::new(),
            unannounced: Vec::new(),
        }
    }

    pub(crate) fn finish(&mut self, changes: Changes) {
        match changes {
            Changes::Keep => {
                self.go_on_air();
                self.refresh();
            }
            Changes::Undo => {
                self.totals = self.totals_before;
                self.stale.clear();
                self.added.clear();
                self.removed.clear();
                self.unannounced.clear();
            }
        }
        self.totals_before = self.totals;
        self.connections.finish(changes);
        self.cells.finish(changes);
        self.members.finish(changes);
        self.sites.finish(changes);
        self.connections_at.finish(changes);
        self.devices_at.finish(changes);
        self.is_built.finish(changes);
        self.lists.finish(changes);
        self.antennas.finish(changes);
        self.conflicts.finish(changes);
        self.loads.finish(changes);
        self.cell_loads.finish(changes);
        self.spectrum.finish(changes);
    }

    pub(crate) fn offer_of(&self, connection: usize) -> &'a OfferFacts {
        &self.tables.offers[self.connections[connection].offer]
    }

    pub(crate) fn live_connections(&self) -> impl Iterator<Item = usize> {
        (0..self.totals.connections).filter(|&id| self.connections[id].is_live)
    }

    pub(crate) fn overloaded_cells(&self) -> &[usize] {
        &self.lists[OVERLOADED]
    }

    pub(crate) fn has_room(&self, site: SiteId, devices: u32) -> bool {
        self.sites[site].devices + devices <= self.tables.sites[site].spare_devices
    }

    /// Whether an offer is still to be had, and its sites have room for it.
    pub(crate) fn can_take(&self, offer: &OfferFacts, joins_a_sector: bool) -> bool {
        let new_hubs = u32::from(offer.hub.is_some() && !joins_a_sector);
        !self.is_built[offer.slot]
            && self.has_room(offer.ends[0], offer.devices[0] + new_hubs)
            && self.has_room(offer.ends[1], offer.devices[1])
    }

    /// A cell for this offer, with no connection yet.
    pub(crate) fn open_cell(
        &mut self,
        offer: OfferId,
        channel: Option<usize>,
        sector: Option<Sector>,
    ) -> usize {
        let cell = self.lists[SPARE_CELLS].pop().unwrap_or_else(|| {
            self.totals.cells += 1;
            self.cells.grow(Cell::default(), self.totals.cells);
            self.members.grow(Vec::new(), self.totals.cells);
            self.cell_loads
                .grow(CellLoad::default(), self.totals.cells * self.tables.situations.len());
            self.totals.cells - 1
        });
        let Cell { overload, excess, contention, is_stale, .. } = self.cells[cell];
        let is_shared = self.tables.offers[offer].band.is_some();
        self.cells[cell] = Cell {
            offer,
            channel,
            is_shared,
            is_in_use: true,
            sector,
            is_channel_fixed: false,
            overload,
            excess,
            contention,
            is_stale,
        };
        cell
    }

    /// Adds a connection to its cell, and pays for it. A client must lie within its sector.
    pub(crate) fn connect(&mut self, offer: OfferId, cell: usize, weight: u32) -> usize {
        let same =
            |&id: &usize| (self.connections[id].offer, self.connections[id].cell) == (offer, cell);
        let id = match self.removed.iter().position(same) {
            Some(index) => self.removed.swap_remove(index),
            None => self.spare_connection(),
        };
        let slots = self.connections[id].slots;
        self.connections[id] =
            Connection { is_live: true, offer, cell, weight, flow_mbps: [0.0; 2], slots };
        self.members[cell].push(id);
        self.added.push(id);
        self.count(id, 1);
        id
    }

    /// The cell of a connection of this offer that has just been taken away, if that left it empty.
    pub(crate) fn emptied_cell(&self, offer: OfferId) -> Option<usize> {
        let same =
            self.removed.iter().map(|&id| &self.connections[id]).filter(|it| it.offer == offer);
        same.map(|it| it.cell).find(|&cell| self.members[cell].is_empty())
    }

    /// Takes a connection away, and its sector's hub if it was the last client.
    pub(crate) fn disconnect(&mut self, id: usize) {
        self.clear_load(id);
        self.count(id, -1);
        remove(&mut self.members[self.connections[id].cell], &id);
        self.connections[id].is_live = false;
        self.removed.push(id);
    }

    fn spare_connection(&mut self) -> usize {
        self.lists[SPARE_CONNECTIONS].pop().unwrap_or_else(|| {
            self.totals.connections += 1;
            let count = self.totals.connections;
            self.connections.grow(Connection::default(), count);
            self.antennas.grow(None, count);
            self.conflicts.grow(Vec::new(), count);
            self.loads.grow(Load::default(), count * self.tables.situations.len());
            count - 1
        })
    }

    /// Counts a member of a cell in, with 1, or out, with -1.
    fn count(&mut self, id: usize, count: i32) {
        let (offer, cell) = (self.offer_of(id), self.connections[id].cell);
        fn list<T: PartialEq>(list: &mut Vec<T>, item: T, count: i32) {
            if count > 0 { list.push(item) } else { remove(list, &item) }
        }
        self.is_built[offer.slot] = count > 0;
        self.count_change(id, count);
        for (end, site) in offer.ends.into_iter().enumerate() {
            list(&mut self.connections_at[site], id, count);
            match offer.hub.filter(|_| end == 0) {
                Some(_) if self.members[cell].len() > 1 => {}
                Some(hub) => {
                    list(&mut self.devices_at[site], Device::Hub { cell }, count);
                    if self.cells[cell].sector.is_some_and(|sector| !sector.is_owned) {
                        self.pay(site, hub.price, 1, count);
                    }
                }
                None => {
                    if offer.band.is_some() {
                        list(
                            &mut self.devices_at[site],
                            Device::Dish { connection: id, end },
                            count,
                        );
                    }
                    if !offer.is_in_place {
                        self.pay(
                            site,
                            if end == 1 { offer.price } else { 0.0 },
                            offer.devices[end],
                            count,
                        );
                    }
                }
            }
        }
    }

    fn count_change(&mut self, id: usize, count: i32) {
        let cell = &self.cells[self.connections[id].cell];
        let changes = match self.offer_of(id).at_start {
            AtStart::Absent => 2,
            AtStart::Built { channel, azimuth_deg } => {
                i32::from(channel != cell.channel)
                    + i32::from(azimuth_deg != cell.sector.map(|sector| sector.azimuth_deg))
            }
        };
        self.totals.changes += count * changes;
    }

    fn pay(&mut self, site: SiteId, price: f64, devices: u32, count: i32) {
        self.totals.cost += f64::from(count) * price;
        let used = &mut self.sites[site];
        let was_paid = used.purchases > 0;
        used.purchases = used.purchases.wrapping_add_signed(count);
        used.devices = used.devices.wrapping_add_signed(count * devices as i32);
        if was_paid != (used.purchases > 0) {
            self.totals.cost += f64::from(count) * self.tables.sites[site].price;
        }
    }
}
