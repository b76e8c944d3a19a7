//! The antennas on each channel, and a quick test for those that a new one might disturb or be
//! disturbed by. The test only ever overstates, and the model's own rule has the last word.

use meshbeam_catalogue::{Antenna, Instance};

use crate::tracked::{Changes, Tracked};

const LANES: usize = 8;
/// Covers the rounding of single precision.
const SLACK_DB: f32 = 0.5;
/// Nearer than this, rounded positions could turn a narrow beam.
const NEAR_M: f32 = 50.0;
/// 1 / (8 R²): over a distance d, the Earth's curve lowers a cosine by d² times this.
const DIP_PER_M2: f32 = 3.2e-15;
const FIELDS: usize = 10;

/// Position (3), axis (3), the beam's and the side lobes' loss, and how well it sends and hears.
type Summary = [f32; FIELDS];

/// A sector's hub, or one end of a connection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Device {
    Hub { cell: usize },
    Dish { connection: usize, end: usize },
}

#[derive(Clone)]
pub(crate) struct Spectrum {
    channels: Vec<Channel>,
    origin_m: [f64; 3],
    /// For each product: the most that its path's gain can lie above its band's law.
    path_offset_db: Vec<f64>,
}

#[derive(Clone)]
struct Channel {
    /// Each field of eight antennas lies together, so that the test is vectorised.
    blocks: Tracked<[[f32; LANES]; FIELDS]>,
    devices: Tracked<Device>,
    len: usize,
    len_before: usize,
    /// The band's gentlest loss for each doubling of the squared distance, and for each metre.
    spreading_db: f32,
    gas_db_per_m: f32,
}

impl Spectrum {
    pub(crate) fn new(instance: &Instance) -> Self {
        let (products, mut channels) = (instance.products(), Vec::new());
        let mut path_offset_db = vec![0.0; products.len()];
        for (index, band) in instance.scenario().bands.iter().enumerate() {
            let in_band = (0..products.len()).filter(|&id| instance.band_index(id) == Some(index));
            let radios = in_band.filter_map(|id| Some((id, products[id].rf.as_ref()?)));
            let exponent =
                radios.clone().map(|one| one.1.radio.path_loss_exponent).fold(f64::MAX, f64::min);
            let gas_db_per_m =
                radios.clone().map(|one| one.1.gas_db_per_km() / 1e3).fold(f64::MAX, f64::min);
            for (id, rf) in radios {
                let d0_m = rf.radio.reference_distance_m;
                path_offset_db[id] = instance.path_snr_db(id, d0_m)
                    + 10.0 * exponent * d0_m.log10()
                    + gas_db_per_m * d0_m;
            }
            let channel = Channel {
                blocks: Tracked::default(),
                devices: Tracked::new(Device::Hub { cell: 0 }, 0),
                len: 0,
                len_before: 0,
                spreading_db: (5.0 * exponent * 2f64.log10()) as f32,
                gas_db_per_m: gas_db_per_m as f32,
            };
            channels.extend(std::iter::repeat_n(channel, band.channels.len()));
        }
        Self { channels, origin_m: instance.ground().point_m(0), path_offset_db }
    }

    pub(crate) fn finish(&mut self, changes: Changes) {
        for channel in &mut self.channels {
            channel.blocks.finish(changes);
            channel.devices.finish(changes);
            channel.len = if changes == Changes::Keep { channel.len } else { channel.len_before };
            channel.len_before = channel.len;
        }
    }

    pub(crate) fn summary(&self, instance: &Instance, antenna: &Antenna) -> Summary {
        let point_m = instance.ground().point_m(antenna.site);
        let [x, y, z] = [0, 1, 2].map(|axis| point_m[axis] - self.origin_m[axis]);
        let [ax, ay, az] =
            instance.ground().direction(antenna.site, antenna.axis().unwrap_or_default());
        let per_radian2_db = antenna
            .azimuth_deg
            .map_or(0.0, |_| antenna.pattern.beamwidth_deg.to_radians().powi(-2) * 12.0);
        let sends_db = antenna.power_dbm + antenna.gain_dbi;
        let hears_db =
            antenna.gain_dbi + self.path_offset_db[antenna.product] - antenna.bearable_db;
        [x, y, z, ax, ay, az, per_radian2_db, antenna.pattern.sidelobe_db, sends_db, hears_db]
            .map(|it| it as f32)
    }

    /// Gives the device's slot.
    pub(crate) fn add(&mut self, channel: usize, device: Device, summary: Summary) -> usize {
        let on = &mut self.channels[channel];
        on.len += 1;
        on.blocks.grow(Default::default(), on.len.div_ceil(LANES));
        on.devices.grow(device, on.len);
        let slot = on.len - 1;
        self.replace(channel, slot, device, summary);
        slot
    }

    pub(crate) fn replace(
        &mut self,
        channel: usize,
        slot: usize,
        device: Device,
        summary: Summary,
    ) {
        let on = &mut self.channels[channel];
        on.devices[slot] = device;
        on.blocks[slot / LANES]
            .iter_mut()
            .zip(summary)
            .for_each(|(field, value)| field[slot % LANES] = value);
    }

    /// Gives the device that has moved into the slot, which may be the one that left.
    pub(crate) fn remove(&mut self, channel: usize, slot: usize) -> Device {
        let on = &mut self.channels[channel];
        on.len -= 1;
        let (device, summary) =
            (on.devices[on.len], on.blocks[on.len / LANES].map(|field| field[on.len % LANES]));
        self.replace(channel, slot, device, summary);
        device
    }

    /// Visits each device that might matter to this antenna, with the most by which it could.
    pub(crate) fn scan(&self, channel: usize, probe: &Summary, mut visit: impl FnMut(Device, f32)) {
        let on = &self.channels[channel];
        for (index, block) in on.blocks.iter().take(on.len.div_ceil(LANES)).enumerate() {
            let margins_db = on.margins_db(block, probe);
            let mut lanes =
                (0..LANES).fold(0u32, |all, lane| all | u32::from(margins_db[lane] > 0.0) << lane);
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize;
                lanes &= lanes - 1;
                if index * LANES + lane < on.len {
                    visit(on.devices[index * LANES + lane], margins_db[lane % LANES]);
                }
            }
        }
    }
}

impl Channel {
    #[inline(always)]
    fn margins_db(&self, block: &[[f32; LANES]; FIELDS], probe: &Summary) -> [f32; LANES] {
        let [x, y, z, ax, ay, az, beam_db, sidelobe_db, sends_db, hears_db] = block;
        // Unlike `f32::min`, this is one instruction.
        let least = |a: f32, b: f32| if a < b { a } else { b };
        let mut margins_db = [0.0; LANES];
        for i in 0..LANES {
            let (dx, dy, dz) = (x[i] - probe[0], y[i] - probe[1], z[i] - probe[2]);
            let squared_m2 = dx * dx + dy * dy + dz * dz;
            let distance_m = squared_m2.sqrt();
            let (per_m, one) = (1.0 / distance_m, 1.0 - 1e-6 - DIP_PER_M2 * squared_m2);
            // The first two terms of the series for θ² in 1 − cos θ, all of which are positive.
            let angle2 = |versine: f32| versine * (2.0 + versine * (1.0 / 3.0));
            let ours = angle2(one - (dx * probe[3] + dy * probe[4] + dz * probe[5]) * per_m);
            let theirs = angle2(one + (dx * ax[i] + dy * ay[i] + dz * az[i]) * per_m);
            // A float's bits give its logarithm, rounded down.
            let log2 = squared_m2.to_bits() as i32 as f32 * (1.0 / 8_388_608.0) - 127.0;
            let loss_db = least(ours * probe[6], probe[7])
                + least(theirs * beam_db[i], sidelobe_db[i])
                + self.spreading_db * log2
                + self.gas_db_per_m * distance_m;
            let margin_db =
                SLACK_DB - loss_db - least(-probe[8] - hears_db[i], -probe[9] - sends_db[i]);
            margins_db[i] = if distance_m < NEAR_M { f32::INFINITY } else { margin_db };
        }
        margins_db
    }
}
