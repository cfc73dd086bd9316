//! Sorting by real numbers, as fast as by whole ones.

/// Bits that sort like the number.
#[inline]
pub fn sortable(value: f64) -> u64 {
    let bits = value.to_bits();
    bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
}

/// The same for a short one.
#[inline]
pub fn sortable_f32(value: f32) -> u32 {
    let bits = value.to_bits();
    bits ^ ((bits as i32 >> 31) as u32 | 1 << 31)
}

/// The number that has these sortable bits.
#[inline]
pub fn unsorted_f32(bits: u32) -> f32 {
    f32::from_bits(bits ^ ((!bits as i32 >> 31) as u32 | 1 << 31))
}

/// The items by rising key, and the lower first among equals.
pub fn sorted_by(items: impl Iterator<Item = u32>, key: impl Fn(u32) -> f64) -> Vec<u32> {
    let mut keyed: Vec<_> = items.map(|item| u128::from(sortable(key(item))) << 32 | u128::from(item)).collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|key| key as u32).collect()
}
