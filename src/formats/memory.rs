//! Growing with the input, where running out of memory must be an error and not an abort.

use crate::base::error::{Error, ErrorKind, Result};

pub(super) fn out_of_memory<E>(_: E) -> Error {
    Error::new(ErrorKind::TooLarge, "the input does not fit in memory")
}

#[inline]
pub(super) fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<()> {
    crate::base::memory::reserve(list, more, "the input")
}

#[inline]
pub(super) fn push<T>(list: &mut Vec<T>, item: T) -> Result<()> {
    reserve(list, 1)?;
    list.push(item);
    Ok(())
}

pub(super) fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut list = Vec::new();
    reserve(&mut list, items.len())?;
    list.extend(items);
    Ok(list)
}

/// Fails unless so many bytes are to be had, before a step that cannot fail gently.
pub(super) fn make_sure_of(bytes: usize) -> Result<()> {
    // The compiler may drop an allocation that nothing uses.
    reserve(std::hint::black_box(&mut Vec::<u8>::new()), bytes)
}
