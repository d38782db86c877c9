//! Large tables of lanes, in huge pages where the system has them.

use memmap2::MmapMut;

use super::simd::Lanes;

/// Below this, a mapping of its own costs more than it saves.
const LEAST_MAPPED: usize = 1 << 20;

/// Zeroed lanes. A large table takes memory only as it is written, and far fewer page faults than the heap.
pub(crate) enum Pages {
    Heap(Vec<Lanes>),
    Mapped(MmapMut),
}

impl Pages {
    pub fn zeros(count: usize) -> Self {
        let bytes = count * size_of::<Lanes>();
        match (bytes >= LEAST_MAPPED).then(|| MmapMut::map_anon(bytes)) {
            Some(Ok(mapped)) => {
                // Only advice: without huge pages the table works all the same.
                #[cfg(target_os = "linux")]
                drop(mapped.advise(memmap2::Advice::HugePage));
                Self::Mapped(mapped)
            }
            _ => Self::Heap(vec![Lanes::splat(0.0); count]),
        }
    }

    #[inline(always)]
    pub fn lanes(&mut self) -> &mut [Lanes] {
        match self {
            Self::Heap(lanes) => lanes,
            Self::Mapped(mapped) => bytemuck::cast_slice_mut(mapped),
        }
    }
}
