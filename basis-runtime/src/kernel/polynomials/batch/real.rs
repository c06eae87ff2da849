//! The two kinds of number that batches come in.

pub(super) trait Real: Copy + From<u8> + Into<f64> + 'static {
    /// The nearest number of this kind.
    fn narrow(value: f64) -> Self;

    /// The shuffle indices that pick one lane of a vector, as the bits of a number.
    fn bytes_of_lane(lane: usize) -> Self;
}

impl Real for f64 {
    #[inline(always)]
    fn narrow(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn bytes_of_lane(lane: usize) -> Self {
        Self::from_bits(u64::from_ne_bytes([0, 1, 2, 3, 4, 5, 6, 7]) + lane as u64 * 0x0808_0808_0808_0808)
    }
}

impl Real for f32 {
    #[inline(always)]
    fn narrow(value: f64) -> Self {
        value as Self
    }

    #[inline(always)]
    fn bytes_of_lane(lane: usize) -> Self {
        Self::from_bits(u32::from_ne_bytes([0, 1, 2, 3]) + lane as u32 * 0x0404_0404)
    }
}
