//! A plan under change: its paths, who uses each arc, and its load state.

use std::ops::Range;

use crate::load_state::LoadState;
use crate::mesh::{Hop, Mesh, Paths};

/// Between moves, the paths and the loads agree, and no site has too many channels. A move first
/// tries itself on the loads alone, and touches the paths only once it is accepted.
pub(crate) struct Solution<'a> {
    pub(crate) mesh: &'a Mesh<'a>,
    pub(crate) loads: LoadState<'a>,
    pub(crate) paths: Paths,
    /// For each arc, the flows that cross it, each with its medium.
    pub(crate) users: Vec<Vec<(u32, u32)>>,
    /// During a trial, the flows that have changed, with the paths that they had.
    in_trial: bool,
    pub(crate) changed: Vec<u32>,
    is_changed: Vec<bool>,
    old_paths: Paths,
}

/// The fill of the fullest row, summed afresh.
pub(crate) fn congestion_of(mesh: &Mesh<'_>, paths: &Paths) -> f64 {
    Solution::new(mesh, paths.clone()).loads.congestion()
}

impl<'a> Solution<'a> {
    pub(crate) fn new(mesh: &'a Mesh<'a>, paths: Paths) -> Self {
        let mut users = vec![Vec::new(); mesh.arcs.len()];
        let mut loads = LoadState::new(mesh);
        for (flow, path) in paths.iter().enumerate() {
            path.iter().for_each(|hop| users[hop.arc as usize].push((flow as u32, hop.medium)));
            loads.work += 20 + 8 * path.len() as u64;
        }
        // One shift for each hop, and not for each flow on it.
        for (arc, users) in users.iter_mut().enumerate() {
            users.sort_by_key(|user| user.1);
            for group in users.chunk_by(|a, b| a.1 == b.1) {
                let mbps = group.iter().map(|user| mesh.flows[user.0 as usize].mbps).sum();
                loads.shift(Hop { arc: arc as u32, medium: group[0].1 }, mbps, group.len() as i32);
                loads.commit();
            }
        }
        Self {
            mesh,
            loads,
            users,
            in_trial: false,
            changed: Vec::new(),
            is_changed: vec![false; paths.len()],
            old_paths: vec![Vec::new(); paths.len()],
            paths,
        }
    }

    /// Gives a flow another path, in the loads too.
    pub(crate) fn replace(&mut self, flow: u32, path: &[Hop]) {
        let mbps = self.mesh.flows[flow as usize].mbps;
        for &hop in &self.paths[flow as usize] {
            self.loads.shift(hop, -mbps, -1);
        }
        for &hop in path {
            self.loads.shift(hop, mbps, 1);
        }
        self.loads.commit();
        self.splice(flow, 0..self.paths[flow as usize].len(), path);
    }

    /// Records a change to part of a path that the loads already have.
    pub(crate) fn splice(&mut self, flow: u32, part: Range<usize>, hops: &[Hop]) {
        self.remember(flow);
        for hop in self.paths[flow as usize].splice(part, hops.iter().copied()) {
            let users = &mut self.users[hop.arc as usize];
            self.loads.work += 4 + users.len() as u64 / 8;
            if let Some(index) = users.iter().position(|&user| user == (flow, hop.medium)) {
                users.swap_remove(index);
            }
        }
        for hop in hops {
            self.users[hop.arc as usize].push((flow, hop.medium));
        }
    }

    /// Leaves out every part of a path that returns to a node, which can only lower the loads.
    pub(crate) fn cut_loops(&mut self, id: u32) {
        let flow = &self.mesh.flows[id as usize];
        while let Some(part) = self.mesh.first_loop(flow, &self.paths[id as usize]) {
            for &hop in &self.paths[id as usize][part.clone()] {
                self.loads.shift(hop, -flow.mbps, -1);
            }
            self.loads.commit();
            self.splice(id, part, &[]);
        }
    }

    /// Records a change of medium on an arc that the loads already have.
    pub(crate) fn relabel(&mut self, arc: u32, new_medium: impl Fn(u32) -> u32) {
        self.loads.work += 3 * self.users[arc as usize].len() as u64;
        for index in 0..self.users[arc as usize].len() {
            let (flow, old) = self.users[arc as usize][index];
            let new = new_medium(old);
            if new != old {
                self.remember(flow);
                self.users[arc as usize][index].1 = new;
                for hop in self.paths[flow as usize].iter_mut().filter(|hop| hop.arc == arc) {
                    hop.medium = new;
                }
            }
        }
    }

    /// Moves a hop's traffic to another medium, whatever the cost and the radios.
    pub(crate) fn set_medium(&mut self, hop: Hop, medium: u32) {
        let (mbps, flows) = self.loads.clear(hop);
        self.loads.shift(Hop { medium, ..hop }, mbps, flows);
        self.loads.commit();
        self.relabel(hop.arc, |old| if old == hop.medium { medium } else { old });
    }

    /// Starts a run of moves that can be undone as one.
    pub(crate) fn begin_trial(&mut self) {
        self.in_trial = true;
    }

    pub(crate) fn end_trial(&mut self, keep: bool) {
        self.in_trial = false;
        self.loads.equipment.barred_link = None;
        while let Some(flow) = self.changed.pop() {
            self.is_changed[flow as usize] = false;
            let old = std::mem::take(&mut self.old_paths[flow as usize]);
            if !keep && old != self.paths[flow as usize] {
                self.replace(flow, &old);
            }
            self.old_paths[flow as usize] = old;
        }
    }

    #[inline]
    fn remember(&mut self, flow: u32) {
        if self.in_trial && !std::mem::replace(&mut self.is_changed[flow as usize], true) {
            self.changed.push(flow);
            self.old_paths[flow as usize].clone_from(&self.paths[flow as usize]);
        }
    }
}
