//! Puts antennas on the air, aims and tunes them, and finds what they conflict with.

use meshbeam_catalogue::{Antenna, off_axis_deg};

use super::{Cell, Connection, Network, SPARE_CELLS, SPARE_CONNECTIONS};
use crate::spectrum::Device;
use crate::tables::OfferFacts;

const ALL_ARCS: u16 = 15;
/// Keeps a client inside its sector, whatever rounding does.
const EDGE_DEG: f64 = 1e-7;
/// A conflict with an idle radio is better avoided too.
const LEAST_AIRTIME: f64 = 0.002;
const SAMPLED_CLIENTS: usize = 6;

impl Network<'_> {
    /// Brings the conflicts up to date. That is most of the work of a step, so it waits until the
    /// step looks worth keeping without them.
    pub(crate) fn go_on_air(&mut self) {
        while self.put_one_on_air() {}
    }

    /// Ends the conflicts of all that has been taken away, and finds those of one connection that
    /// has been added. Gives whether there was one.
    pub(crate) fn put_one_on_air(&mut self) -> bool {
        while let Some(id) = self.removed.pop() {
            let cell = self.connections[id].cell;
            self.switch_off(id);
            self.lists[SPARE_CONNECTIONS].push(id);
            if self.members[cell].is_empty() && std::mem::take(&mut self.cells[cell].is_in_use) {
                self.switch_hub_off(cell);
                self.lists[SPARE_CELLS].push(cell);
            }
        }
        self.announce_shares();
        while let Some(id) = self.added.pop() {
            let Connection { is_live: true, cell, .. } = self.connections[id] else { continue };
            if self.cells[cell].is_shared && self.cells[cell].channel.is_none() {
                self.work += 4;
                self.retune(cell, self.quietest_channel(cell));
            }
            self.turn_hub(cell);
            self.switch_on(id);
            return true;
        }
        false
    }

    fn switch_on(&mut self, id: usize) {
        let Connection { offer, cell, slots: None, .. } = self.connections[id] else { return };
        let (instance, mut slots) = (self.tables.instance, [0; 2]);
        if let Cell { channel: Some(channel), sector, .. } = self.cells[cell] {
            self.antennas[id] = instance.antennas(offer, sector.map(|sector| sector.azimuth_deg));
            for (end, antenna) in self.antennas[id].into_iter().flatten().enumerate() {
                self.find_conflicts(cell, &antenna, end, Some(id));
                if sector.is_some() && end == 0 {
                    self.place_hub(cell, antenna);
                } else {
                    let summary = self.spectrum.summary(instance, &antenna);
                    slots[end] =
                        self.spectrum.add(channel, Device::Dish { connection: id, end }, summary);
                }
            }
        }
        self.connections[id].slots = Some(slots);
    }

    fn switch_off(&mut self, id: usize) {
        let Cell { channel, sector, .. } = self.cells[self.connections[id].cell];
        self.remove_conflicts(id, false);
        for end in usize::from(sector.is_some())..2 {
            // Vacating one slot may move the other end into it.
            if let Some((channel, slots)) = channel.zip(self.connections[id].slots) {
                self.vacate(channel, slots[end]);
            }
        }
        self.connections[id].slots = None;
    }

    fn switch_hub_off(&mut self, cell: usize) {
        if let Some((channel, (_, slot))) = self.cells[cell].channel.zip(self.hub(cell)) {
            self.vacate(channel, slot);
            self.cells[cell].sector.iter_mut().for_each(|sector| sector.hub = None);
        }
    }

    /// Nothing of the cell may be waiting to go off the air.
    pub(crate) fn retune(&mut self, cell: usize, channel: usize) {
        for index in 0..self.members[cell].len() {
            self.switch_off(self.members[cell][index]);
        }
        self.switch_hub_off(cell);
        self.count_changes(cell, -1);
        self.cells[cell].channel = Some(channel);
        self.count_changes(cell, 1);
        self.added.extend(&self.members[cell]);
    }

    fn count_changes(&mut self, cell: usize, count: i32) {
        for index in 0..self.members[cell].len() {
            self.count_change(self.members[cell][index], count);
        }
    }

    pub(crate) fn aim(&mut self, cell: usize, azimuth_deg: f64) {
        self.count_changes(cell, -1);
        self.cells[cell]
            .sector
            .iter_mut()
            .for_each(|sector| sector.azimuth_deg = azimuth_deg.rem_euclid(360.0));
        self.count_changes(cell, 1);
        self.added.extend(self.members[cell].first());
    }

    /// Turns a hub that is on the air to its sector's azimuth.
    fn turn_hub(&mut self, cell: usize) {
        let azimuth_deg = self.cells[cell].sector.map(|sector| sector.azimuth_deg);
        let Some((mut hub, _)) = self.hub(cell).filter(|hub| hub.0.azimuth_deg != azimuth_deg)
        else {
            return;
        };
        hub = hub.aimed(azimuth_deg);
        self.place_hub(cell, hub);
        for index in 0..self.members[cell].len() {
            self.remove_conflicts(self.members[cell][index], true);
        }
        self.find_conflicts(cell, &hub, 0, None);
    }

    /// The least and the most azimuth at which a sector would cover its clients, and one more at
    /// this bearing. `None` if there is no such azimuth.
    pub(crate) fn azimuths_deg(&self, cell: usize, bearing_deg: Option<f64>) -> Option<[f64; 2]> {
        let (sector, hub) =
            (self.cells[cell].sector?, self.tables.offers[self.cells[cell].offer].hub?);
        let offset = |deg: f64| {
            let turn = deg - sector.azimuth_deg;
            if turn > 180.0 {
                turn - 360.0
            } else if turn < -180.0 {
                turn + 360.0
            } else {
                turn
            }
        };
        let (new, half_deg) = (bearing_deg.map(offset), hub.sector_deg / 2.0 + EDGE_DEG);
        if sector.is_azimuth_fixed || new.is_some_and(|turn| turn.abs() > 2.0 * half_deg) {
            return new
                .is_none_or(|turn| turn.abs() <= half_deg)
                .then_some([sector.azimuth_deg; 2]);
        }
        let clients = self.members[cell].iter().filter_map(|&id| self.offer_of(id).bearing_deg[0]);
        let turns = clients.map(offset).chain(new);
        let [least, most] = turns.fold([-180.0f64, 180.0], |[least, most], turn| {
            [least.max(turn - half_deg), most.min(turn + half_deg)]
        });
        (least <= most).then_some([sector.azimuth_deg + least, sector.azimuth_deg + most])
    }

    /// Whether a sector covers this bearing as it stands.
    pub(crate) fn covers(&self, cell: usize, offer: &OfferFacts) -> bool {
        let azimuth_deg = self.cells[cell].sector.map(|sector| sector.azimuth_deg);
        let half_deg = offer.hub.map_or(0.0, |hub| hub.sector_deg / 2.0);
        off_axis_deg(azimuth_deg, offer.bearing_deg[0]) <= half_deg + EDGE_DEG
    }

    /// The sectors that could take this offer's client, if they were turned.
    pub(crate) fn sectors_for(&self, offer: &OfferFacts) -> impl Iterator<Item = usize> {
        let (product, max_clients) = (offer.product, offer.hub.map_or(0, |hub| hub.max_clients));
        self.devices_at[offer.ends[0]].iter().filter_map(move |&device| {
            let Device::Hub { cell } = device else { return None };
            let fits = self.tables.offers[self.cells[cell].offer].product == product
                && self.members[cell].len() < max_clients
                && (self.covers(cell, offer)
                    || self.azimuths_deg(cell, offer.bearing_deg[0]).is_some());
            fits.then_some(cell)
        })
    }

    /// On its best channel, the airtime that a new cell would share with others on its two sites.
    pub(crate) fn airtime_on_sites(&self, offer: &OfferFacts, situation: usize) -> f64 {
        let Some(band) = offer.band else { return 0.0 };
        let channels = self.tables.channels[band].clone();
        if offer.ends.iter().map(|&site| self.devices_at[site].len()).sum::<usize>()
            < channels.len()
        {
            return 0.0;
        }
        let reuse_deg = self.tables.instance.scenario().bands[band].reuse_deg.unwrap_or(f64::MAX);
        let mut taken = [0.0; meshbeam_network::limits::CHANNELS as usize];
        for (site, bearing_deg) in offer.ends.into_iter().zip(offer.bearing_deg) {
            for &device in &self.devices_at[site] {
                let cell = self.cell_of(device);
                if let Some(channel) =
                    self.cells[cell].channel.filter(|channel| channels.contains(channel))
                    && off_axis_deg(self.azimuth_deg(device), bearing_deg) < reuse_deg
                {
                    taken[channel - channels.start] += self.airtime(cell, situation);
                }
            }
        }
        taken[..channels.len()].iter().copied().fold(f64::MAX, f64::min)
    }

    /// The channel on which a cell's antennas would meet the least traffic.
    pub(crate) fn quietest_channel(&self, cell: usize) -> usize {
        let Cell { offer, sector, .. } = self.cells[cell];
        let channels =
            self.tables.offers[offer].band.map_or(0..0, |band| self.tables.channels[band].clone());
        // A sector's hub and a few of its clients stand for all.
        let mut antennas = Vec::new();
        for &id in self.members[cell].iter().take(SAMPLED_CLIENTS) {
            let both = self
                .tables
                .instance
                .antennas(self.connections[id].offer, sector.map(|it| it.azimuth_deg));
            let known = antennas.len().min(1);
            antennas.extend(both.into_iter().flatten().skip(known));
        }
        let instance = self.tables.instance;
        let blocked_db = instance.scenario().interference.blocked_db.unwrap_or(0.0) as f32;
        let probes: Vec<_> =
            antennas.iter().map(|it| (it, self.spectrum.summary(instance, it))).collect();
        let mut best = (f64::MAX, channels.start);
        for channel in
            (0..channels.len()).map(|step| channels.start + (cell + offer + step) % channels.len())
        {
            let mut airtime = 0.0;
            for (index, (ours, summary)) in probes.iter().enumerate() {
                // A client stands for only a part of the cell's traffic.
                let part =
                    if sector.is_some() && index > 0 { 1.0 / probes.len() as f64 } else { 1.0 };
                // The quick test is near enough for a choice.
                self.spectrum.scan(channel, summary, |device, most_db| {
                    let Some(theirs) =
                        self.antenna(device).filter(|_| self.cell_of(device) != cell)
                    else {
                        return;
                    };
                    if theirs.site == ours.site {
                        airtime += if instance.are_too_close(ours, theirs) {
                            2.0 * part * self.airtime(self.cell_of(device), 0) + LEAST_AIRTIME
                        } else {
                            0.0
                        };
                    } else if most_db > blocked_db + 1.0 || instance.sees(ours.site, theirs.site) {
                        airtime += part * LEAST_AIRTIME
                            + part
                                * match device {
                                    Device::Hub { cell } => self.airtime(cell, 0),
                                    Device::Dish { connection, .. } => self.own_airtime(connection),
                                };
                    }
                });
                if airtime >= best.0 {
                    break;
                }
            }
            best = if airtime < best.0 { (airtime, channel) } else { best };
            if airtime == 0.0 {
                break;
            }
        }
        best.1
    }

    /// Visits the devices of other cells that disturb an antenna or that it disturbs, with what it
    /// puts into each and each into it. On its own site, those that are too close have no figures.
    fn visit_hits(
        &self,
        channel: usize,
        ours: &Antenna,
        own_cell: Option<usize>,
        mut visit: impl FnMut(Device, Option<[f64; 2]>),
    ) {
        let instance = self.tables.instance;
        let blocked_db = instance.scenario().interference.blocked_db.unwrap_or(0.0) as f32;
        self.spectrum.scan(channel, &self.spectrum.summary(instance, ours), |device, most_db| {
            let Some(theirs) =
                self.antenna(device).filter(|_| Some(self.cell_of(device)) != own_cell)
            else {
                return;
            };
            if theirs.site == ours.site {
                if instance.are_too_close(ours, theirs) {
                    visit(device, None);
                }
            } else if most_db > blocked_db || instance.sees(ours.site, theirs.site) {
                let levels_db = instance.interference_db(ours, theirs);
                if levels_db[0] > theirs.bearable_db || levels_db[1] > ours.bearable_db {
                    visit(device, Some(levels_db));
                }
            }
        });
    }

    /// Adds the conflicts that an antenna causes at this end of one connection, or of all its cell's.
    fn find_conflicts(&mut self, cell: usize, antenna: &Antenna, end: usize, only: Option<usize>) {
        let Some(channel) = self.cells[cell].channel else { return };
        self.work += 1;
        let mut found = Vec::new();
        let ours = if only.is_some() { only.as_slice() } else { &self.members[cell] };
        let bearable_db =
            |id: usize, end: usize| self.antennas[id].map_or(0.0, |both| both[end].bearable_db);
        self.visit_hits(channel, antenna, Some(cell), |device, levels_db| {
            let (theirs, their_end) = match &device {
                Device::Hub { cell } => (self.members[*cell].as_slice(), 0),
                Device::Dish { connection, end } => (std::slice::from_ref(connection), *end),
            };
            let is_on_air =
                |id: &&usize| self.connections[**id].slots.is_some() || only == Some(**id);
            let pairs = ours
                .iter()
                .filter(is_on_air)
                .flat_map(|id| theirs.iter().filter(is_on_air).map(move |other| (id, other)));
            for (&id, &other) in pairs {
                let arcs = levels_db.map_or(ALL_ARCS, |[sent_db, heard_db]| {
                    u16::from(sent_db > bearable_db(other, their_end)) << (2 * end + 1 - their_end)
                        | u16::from(heard_db > bearable_db(id, end)) << (2 * (1 - end) + their_end)
                });
                found.extend((arcs != 0).then_some(([id, other], their_end, arcs)));
            }
        });
        for (pair, their_end, arcs) in found {
            self.add_conflict(pair, [end, their_end], arcs);
        }
    }

    fn place_hub(&mut self, cell: usize, mut antenna: Antenna) {
        let (Some(channel), before) = (self.cells[cell].channel, self.hub(cell)) else { return };
        antenna.bearable_db =
            before.map_or(f64::MAX, |hub| hub.0.bearable_db).min(antenna.bearable_db);
        if before.is_some_and(|hub| hub.0 == antenna) {
            return;
        }
        let (device, summary) =
            (Device::Hub { cell }, self.spectrum.summary(self.tables.instance, &antenna));
        let slot = before.map_or_else(|| self.spectrum.add(channel, device, summary), |hub| hub.1);
        self.spectrum.replace(channel, slot, device, summary);
        self.cells[cell].sector.iter_mut().for_each(|sector| sector.hub = Some((antenna, slot)));
    }

    fn vacate(&mut self, channel: usize, slot: usize) {
        match self.spectrum.remove(channel, slot) {
            Device::Dish { connection, end } => {
                self.connections[connection].slots.iter_mut().for_each(|slots| slots[end] = slot)
            }
            Device::Hub { cell } => {
                let hub = self.cells[cell].sector.as_mut().and_then(|sector| sector.hub.as_mut());
                hub.into_iter().for_each(|hub| hub.1 = slot);
            }
        }
    }

    fn hub(&self, cell: usize) -> Option<(Antenna, usize)> {
        self.cells[cell].sector?.hub
    }

    fn antenna(&self, device: Device) -> Option<&Antenna> {
        match device {
            Device::Hub { cell } => Some(&self.cells[cell].sector.as_ref()?.hub.as_ref()?.0),
            Device::Dish { connection, end } => Some(&self.antennas[connection].as_ref()?[end]),
        }
    }

    fn azimuth_deg(&self, device: Device) -> Option<f64> {
        match device {
            Device::Hub { cell } => Some(self.cells[cell].sector?.azimuth_deg),
            Device::Dish { connection, end } => self.offer_of(connection).bearing_deg[end],
        }
    }

    pub(crate) fn cell_of(&self, device: Device) -> usize {
        match device {
            Device::Hub { cell } => cell,
            Device::Dish { connection, .. } => self.connections[connection].cell,
        }
    }
}
