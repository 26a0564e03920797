//! An order of materials that decides ties in place of their ids.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
    ops::Deref,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicU64, Ordering},
    },
};

use map_format::Material;

use crate::PlaceError;

/// The most different priorities, 0 among them. Each needs a class, and class 0 is for what is not solid.
pub(crate) const MAX_PRIORITIES: usize = 127;

/// Where one material stands among the others.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Standing {
    /// Its priority's place among the priorities, from 1.
    pub(crate) class: u8,
    /// Its place among the materials. Air has 0.
    pub(crate) rank: u16,
    /// How often the id falls from one rank to the next, up to this one. So sorting by run and then by
    /// id gives the order of the ranks.
    pub(crate) run: u16,
}

/// The standing of every id. Ids that it was not told of have priority 0, and rank last by id.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Table {
    /// By id, up to the highest that it was told of.
    pub(crate) standings: Vec<Standing>,
    /// By rank.
    pub(crate) ids: Vec<Material>,
    /// The class and the run of the ids beyond. Each is its own rank.
    pub(crate) beyond: Standing,
    /// How many ids it was told of. They have the lowest ranks.
    pub(crate) known: usize,
    pub(crate) highest_class: u8,
}

/// A [`Table`] with a number that no other has had, by which orders compare quickly.
#[derive(Clone)]
pub(crate) struct Order {
    serial: u64,
    table: Arc<Table>,
}

impl Order {
    /// Ranks materials by priority, and then as they are listed. Of an id's mentions, the first counts.
    pub(crate) fn new(listed: impl Iterator<Item = (Material, i32)>) -> Result<Self, PlaceError> {
        static SERIALS: AtomicU64 = AtomicU64::new(0);
        let mut seen = BTreeSet::new();
        let listed = listed.chain([(Material::AIR, 0)]);
        let mut ranked: Vec<_> = listed.filter(|&(id, _)| seen.insert(id)).collect();
        ranked.sort_by_key(|&(id, priority)| (id != Material::AIR, priority));
        let known = ranked.len();
        let highest = seen.last().map_or(0, |id| id.id().into());
        let unlisted = (0..highest).map(Material::from_bits).filter(|id| !seen.contains(id));
        ranked.extend(unlisted.map(|id| (id, 0)));

        let priorities: BTreeSet<_> = ranked.iter().map(|row| row.1).chain([0]).collect();
        let priorities = Vec::from_iter(priorities);
        if priorities.len() > MAX_PRIORITIES {
            return Err(PlaceError::TooManyPriorities(priorities.len()));
        }
        let class_of = |priority| priorities.partition_point(|&other| other <= priority) as u8;
        let mut standings = vec![Standing::default(); ranked.len()];
        let (mut run, mut previous) = (0, Material::AIR);
        for (rank, &(id, priority)) in (0..).zip(&ranked) {
            run += u16::from(id < previous);
            previous = id;
            standings[usize::from(id.id())] = Standing { class: class_of(priority), rank, run };
        }
        let table = Arc::new(Table {
            standings,
            ids: ranked.into_iter().map(|(id, _)| id).collect(),
            beyond: Standing { class: class_of(0), rank: 0, run },
            known,
            highest_class: priorities.len() as u8,
        });
        Ok(Self { serial: SERIALS.fetch_add(1, Ordering::Relaxed), table })
    }

    /// An equal order that lasts until the process ends. Each different table is kept once, at 8 bytes an id.
    pub(crate) fn immortal(&self) -> &'static Self {
        static KEPT: Mutex<BTreeMap<Arc<Table>, &Order>> = Mutex::new(BTreeMap::new());
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        kept.entry(self.table.clone()).or_insert_with(|| Box::leak(Box::new(self.clone())))
    }

    #[inline]
    pub(crate) fn serial(&self) -> u64 {
        self.serial
    }
}

impl Table {
    #[inline]
    pub(crate) fn standing(&self, material: Material) -> Standing {
        let beyond = Standing { rank: material.id(), ..self.beyond };
        self.standings.get(usize::from(material.id())).copied().unwrap_or(beyond)
    }

    /// The material of a rank.
    #[inline]
    pub(crate) fn material(&self, rank: u32) -> Material {
        self.ids.get(rank as usize).copied().unwrap_or(Material::from_bits(rank))
    }
}

impl Deref for Order {
    type Target = Table;

    #[inline]
    fn deref(&self) -> &Table {
        &self.table
    }
}

impl PartialEq for Order {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Order {}

impl fmt::Debug for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Order({} materials, {} priorities)", self.known, self.highest_class)
    }
}
