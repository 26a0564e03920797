//! Lets a load take over what an earlier one made, for as long as that one's world lives. So a reload makes
//! only the stamps whose definition changed, and nothing stays in memory for a world that is gone.

use std::{
    any::{Any, TypeId},
    collections::BTreeMap,
    hash::{BuildHasher, Hash, RandomState},
    sync::{Arc, LazyLock, Mutex, Weak},
};

use super::watch::locked;

type Item = dyn Any + Send + Sync;

/// All that any shelf of this process holds, by the digest of its recipe.
static ITEMS: Mutex<BTreeMap<u64, Weak<Item>>> = Mutex::new(BTreeMap::new());

/// A digest that means nothing in another process. Its key is random, so no file can aim for a collision.
pub(super) fn digest(value: impl Hash) -> u64 {
    static STATE: LazyLock<RandomState> = LazyLock::new(RandomState::new);
    STATE.hash_one(value)
}

/// What one load made or took over. Its world holds it. Clones share storage.
#[derive(Clone, Default)]
pub(crate) struct Shelf(Arc<Mutex<Vec<Arc<Item>>>>);

impl Shelf {
    /// An empty shelf for a load that begins.
    pub(super) fn for_load() -> Self {
        locked(&ITEMS).retain(|_, item| item.strong_count() > 0);
        Self::default()
    }

    /// What `make` gives, which must depend on nothing but `recipe`. Clones of it should share storage.
    pub(super) fn take_or_make<T: Any + Clone + Send + Sync, E>(
        &self,
        recipe: impl Hash,
        make: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let key = digest((TypeId::of::<T>(), recipe));
        let found = locked(&ITEMS).get(&key).and_then(Weak::upgrade);
        let item: Arc<T> = match found.and_then(|item| item.downcast().ok()) {
            Some(item) => item,
            None => Arc::new(make()?),
        };
        let shared: Arc<Item> = item.clone();
        locked(&ITEMS).insert(key, Arc::downgrade(&shared));
        locked(&self.0).push(shared);
        Ok(T::clone(&item))
    }
}
