//! Asking for as much memory as a file says. Where there is not enough, that is an error and not an abort.

use crate::error::Parsed;

pub fn reserve<T>(list: &mut Vec<T>, more: u64) -> Parsed<()> {
    let count = usize::try_from(more).map_err(|_| not_enough_for::<T>(more))?;
    list.try_reserve(count).map_err(|_| not_enough_for::<T>(more))
}

/// Whether so many more bytes could be had now.
pub fn check_room(bytes: u64) -> Parsed<()> {
    let mut trial: Vec<u8> = Vec::new();
    let outcome = reserve(&mut trial, bytes);
    // Otherwise the compiler leaves out an allocation that nothing uses.
    std::hint::black_box(&trial);
    outcome
}

pub fn zeroed<T: bytemuck::Zeroable>(count: usize) -> Parsed<Vec<T>> {
    bytemuck::try_zeroed_vec(count).map_err(|()| not_enough_for::<T>(count as u64))
}

fn not_enough_for<T>(count: u64) -> String {
    let megabytes = count.saturating_mul(size_of::<T>() as u64) >> 20;
    format!("there is not enough memory for {megabytes} MB of it")
}
