//! What one step buys that another does not.

use std::collections::BTreeMap;

use meshbeam_catalogue::Plan;

use super::results::{Piece, Row};

/// What is added and what is removed, each in the order of the products' names.
pub(super) fn changes(before: Option<&Plan>, after: &Plan) -> [Vec<Piece>; 2] {
    let mut counts = BTreeMap::<Piece, isize>::new();
    bought(after).for_each(|piece| *counts.entry(piece).or_default() += 1);
    before.into_iter().flat_map(bought).for_each(|piece| *counts.entry(piece).or_default() -= 1);
    [1, -1].map(|sign| {
        let each =
            counts.iter().flat_map(|(piece, count)| (0..sign * count).map(|_| piece.clone()));
        each.collect()
    })
}

fn bought(plan: &Plan) -> impl Iterator<Item = Piece> {
    let hubs = plan.design.sectors.iter().filter(|one| !one.owned).map(|one| Piece {
        product: one.product.clone(),
        part: Some("hub"),
        sites: vec![one.site.clone()],
    });
    let connections = plan.design.connections.iter().filter(|one| !one.owned).filter_map(|one| {
        let (part, sites) = (one.sector.map(|_| "client"), vec![one.a.clone(), one.b.clone()]);
        Some(Piece { product: one.product.clone()?, part, sites })
    });
    hubs.chain(connections)
}

impl Piece {
    /// As in `5 GHz sector hub`.
    fn item(&self) -> String {
        self.part.map_or(self.product.clone(), |part| format!("{} {part}", self.product))
    }
}

impl Row {
    /// The changes from the step before, counted, as in `+2 × 60 GHz dish, −1 × 5 GHz dish, 3 moved`.
    /// A piece is moved if it is dropped in one place, and one like it is added in another.
    pub fn purchases(&self) -> String {
        let mut counts = BTreeMap::<String, [usize; 2]>::new();
        for (side, pieces) in [&self.added, &self.removed].into_iter().enumerate() {
            pieces.iter().for_each(|piece| counts.entry(piece.item()).or_default()[side] += 1);
        }
        let mut parts = Vec::new();
        for (sign, side) in [('+', 0), ('−', 1)] {
            let more = counts.iter().filter(|(_, both)| both[side] > both[1 - side]);
            parts.extend(more.map(|(item, [a, b])| format!("{sign}{} × {item}", a.abs_diff(*b))));
        }
        let moved: usize = counts.values().map(|[added, removed]| added.min(removed)).sum();
        parts.extend((moved > 0).then(|| format!("{moved} moved")));
        parts.join(", ")
    }

    /// The same one by one, as in `Add 60 GHz dish: hill – mill`.
    pub(super) fn purchases_in_full(&self) -> impl Iterator<Item = String> {
        [("Add", &self.added), ("Drop", &self.removed)].into_iter().flat_map(|(verb, pieces)| {
            pieces
                .iter()
                .map(move |one| format!("{verb} {}: {}", one.item(), one.sites.join(" – ")))
        })
    }
}
