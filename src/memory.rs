//! Allocation that can fail. Rust's own aborts the process, and an interpreter with it.
//!
//! Whatever a caller can make large, or numerous, is allocated here.

use std::alloc::{Layout, handle_alloc_error};
use std::collections::hash_map::{Entry, HashMap};
use std::hash::Hash;

use crate::error::Error;

#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfMemory {
    bytes: usize,
}

pub(crate) type Fallible<T> = Result<T, OutOfMemory>;

impl OutOfMemory {
    fn for_items<T>(count: usize) -> Self {
        Self { bytes: count.saturating_mul(size_of::<T>()) }
    }
}

impl From<OutOfMemory> for Error {
    fn from(OutOfMemory { bytes }: OutOfMemory) -> Self {
        Self::OutOfMemory { bytes }
    }
}

/// For the public functions that return no `Result`, which end as the standard library's do.
pub(crate) fn or_abort<T>(outcome: Fallible<T>) -> T {
    outcome.unwrap_or_else(|OutOfMemory { bytes }| {
        handle_alloc_error(Layout::array::<u8>(bytes).unwrap_or(Layout::new::<u8>()))
    })
}

pub(crate) fn with_capacity<T>(len: usize) -> Fallible<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(len).map_err(|_| OutOfMemory::for_items::<T>(len))?;
    Ok(items)
}

/// Whether so much could be had just now.
#[cfg(feature = "python")]
pub(crate) fn check_room(bytes: usize) -> Fallible<()> {
    // Or the optimiser would take an allocation that is never used to succeed.
    std::hint::black_box(with_capacity::<u8>(bytes)).map(drop)
}

#[cfg(feature = "python")]
pub(crate) fn boxed<T>(item: T) -> Fallible<Box<[T; 1]>> {
    Ok(collected([item])?.try_into().unwrap_or_else(|_| unreachable!("it has one item")))
}

pub(crate) fn filled<T: Copy>(item: T, len: usize) -> Fallible<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.resize(len, item);
    Ok(items)
}

pub(crate) fn copied<T: Copy>(items: &[T]) -> Fallible<Vec<T>> {
    let mut copy = with_capacity(items.len())?;
    copy.extend_from_slice(items);
    Ok(copy)
}

pub(crate) fn collected<T>(items: impl IntoIterator<Item = T>) -> Fallible<Vec<T>> {
    let items = items.into_iter();
    let mut all = with_capacity(items.size_hint().0)?;
    all.try_extend(items)?;
    Ok(all)
}

/// With room to insert it.
pub(crate) fn entry<K: Eq + Hash, V>(map: &mut HashMap<K, V>, key: K) -> Fallible<Entry<'_, K, V>> {
    map.try_reserve(1).map_err(|_| OutOfMemory::for_items::<(K, V)>(2 * map.len()))?;
    Ok(map.entry(key))
}

pub(crate) trait Growing<T> {
    fn try_push(&mut self, item: T) -> Fallible<()>;

    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Fallible<()> {
        items.into_iter().try_for_each(|item| self.try_push(item))
    }
}

impl<T> Growing<T> for Vec<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Fallible<()> {
        self.try_reserve(1).map_err(|_| OutOfMemory::for_items::<T>(2 * self.len()))?;
        self.push(item);
        Ok(())
    }
}

pub(crate) trait TryClone: Sized {
    fn try_clone(&self) -> Fallible<Self>;
}
