//! A winner tree: the least of a set of keys, any of which can change in logarithmic time without a branch.

use std::hint::select_unpredictable;

/// The key of a slot that takes no part.
pub(super) const ABSENT: u64 = u64::MAX;

#[derive(Clone)]
pub(super) struct Tournament {
    /// Key above slot, so that the lower slot wins a tie. The root is at 1 and the leaves fill the second half.
    nodes: Vec<u128>,
}

impl Tournament {
    pub fn new(slots: usize) -> Self {
        Self { nodes: vec![u128::from(ABSENT) << 64; 2 * slots.next_power_of_two()] }
    }

    /// Grows until `slot` exists.
    #[inline]
    pub fn reserve(&mut self, slot: usize) {
        if slot >= self.nodes.len() / 2 {
            self.grow(slot + 1);
        }
    }

    #[cold]
    fn grow(&mut self, slots: usize) {
        let old = std::mem::replace(self, Self::new(slots)).nodes;
        let (kept, leaves) = (&old[old.len() / 2..], self.nodes.len() / 2);
        self.nodes[leaves..][..kept.len()].copy_from_slice(kept);
        for node in (1..leaves).rev() {
            self.nodes[node] = self.nodes[2 * node].min(self.nodes[2 * node + 1]);
        }
    }

    #[inline(always)]
    pub fn set(&mut self, slot: usize, key: u64) {
        let nodes = &mut self.nodes[..];
        let mut node = nodes.len() / 2 + slot;
        let mut winner = u128::from(key) << 64 | slot as u128;
        nodes[node] = winner;
        while node > 1 {
            let rival = nodes[node ^ 1];
            winner = select_unpredictable(rival < winner, rival, winner);
            node /= 2;
            nodes[node] = winner;
        }
    }

    /// The least key and its slot.
    #[inline(always)]
    pub fn first(&self) -> (u64, usize) {
        ((self.nodes[1] >> 64) as u64, self.nodes[1] as usize)
    }

    /// Times are never negative, so their bits sort as they do. An infinite time means never.
    #[inline(always)]
    pub fn schedule(&mut self, slot: usize, time: f64) {
        self.set(slot, time.to_bits());
    }

    /// The earliest time and its slot.
    #[inline(always)]
    pub fn earliest(&self) -> (f64, usize) {
        let (key, slot) = self.first();
        (f64::from_bits(key.min(f64::INFINITY.to_bits())), slot)
    }

    pub fn time(&self, slot: usize) -> f64 {
        f64::from_bits((self.nodes[self.nodes.len() / 2 + slot] >> 64) as u64)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::solve::sim::random::streams;

    #[test]
    fn the_least_key_wins_and_the_lower_slot_breaks_ties_as_it_grows() {
        let mut random = streams(1).next().unwrap();
        let (mut tournament, mut keys) = (Tournament::new(1), [ABSENT; 50]);
        for step in 0..2000 {
            let slot = random.random_range(0..keys.len().min(1 + step / 10));
            keys[slot] = random.random_range(0..20);
            tournament.reserve(slot);
            tournament.set(slot, keys[slot]);
            assert_eq!(Some(tournament.first()), keys.into_iter().zip(0..).min());
        }
    }
}
