//! Changes to an assembly that a generator or a data pack has made.

use std::{
    collections::{BTreeSet, HashMap},
    ops::RangeInclusive,
    sync::Arc,
};

use struct_model::MarkerData;

use super::Site;
use crate::{AssembleError, Assembly, Connector, Flaw, Member, Part, Piece, Subject};

/// What to change about every piece of one name. What it does not set stays.
#[derive(Clone, Debug, Default)]
pub struct Amendment {
    count: Option<RangeInclusive<u32>>,
    weight: Option<u32>,
    biomes: Option<Vec<String>>,
    marker_data: Vec<(String, MarkerData)>,
}

impl Amendment {
    /// One that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how many of them every layout has.
    #[must_use]
    pub fn with_count(self, count: RangeInclusive<u32>) -> Self {
        Self { count: Some(count), ..self }
    }

    /// Sets their weight in every pool.
    #[must_use]
    pub fn with_weight(self, weight: u32) -> Self {
        Self { weight: Some(weight), ..self }
    }

    /// Limits them to the named biomes.
    #[must_use]
    pub fn with_biomes(self, biomes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { biomes: Some(biomes.into_iter().map(Into::into).collect()), ..self }
    }

    /// Adds to the data of their markers of one name.
    #[must_use]
    pub fn with_marker_data(mut self, marker: impl Into<String>, data: MarkerData) -> Self {
        self.marker_data.push((marker.into(), data));
        self
    }
}

impl Assembly {
    /// Adds a member to one of its pools. A piece that has no connector joins by its `door` markers.
    pub fn with_member_in(mut self, pool: &str, mut member: Member) -> Result<Self, AssembleError> {
        let subject = Subject::Setting("amend");
        if !self.pools.contains_key(pool) {
            return Err(subject.fault(Flaw::UnknownPool(pool.into())));
        }
        if let Some(piece) = member.piece.as_mut().filter(|piece| piece.0.connectors.is_empty()) {
            let has_door = |stamp: &struct_model::Stamp| {
                stamp.markers().iter().any(|marker| marker.name() == Site::DOOR)
            };
            if !piece.structure().variants().iter().any(has_door) {
                return Err(subject.fault(Flaw::NoWayToJoin(piece.name().into())));
            }
            let doors = self.kinds_wanted_of(pool).into_iter().map(Connector::new);
            Arc::make_mut(&mut piece.0).connectors.extend(doors.map(|door| (Site::Doors, door)));
        }
        self.pools.entry(pool.into()).or_default().members.push(member);
        Ok(self)
    }

    /// Changes every piece of one name.
    pub fn with_amendment(self, piece: &str, change: &Amendment) -> Result<Self, AssembleError> {
        if !self.pieces().any(|own| own.name() == piece) {
            return Err(Subject::Setting("amend").fault(Flaw::UnknownPiece(piece.into())));
        }
        let mut assembly = self.with_each_piece(|mut own| {
            if own.name() == piece {
                let content = Arc::make_mut(&mut own.0);
                content.biomes = change.biomes.clone().or(content.biomes.take());
                content.marker_data.extend(change.marker_data.iter().cloned());
                // A pack's own limit would overrule the new count.
                content.quota = content.quota.take().filter(|_| change.count.is_none());
            }
            own
        });
        let members = assembly.pools.values_mut().flat_map(|pool| &mut pool.members);
        for member in members.filter(|own| own.piece().is_some_and(|own| own.name() == piece)) {
            member.count = change.count.clone().or(member.count.take());
            member.weight = change.weight.unwrap_or(member.weight);
        }
        Ok(assembly)
    }

    /// Changes each part of every piece, as to give it a processor or a material set.
    #[must_use]
    pub fn with_each_part(self, change: impl Fn(Part) -> Part) -> Self {
        self.with_each_piece(|mut piece| {
            let parts = &mut Arc::make_mut(&mut piece.0).parts;
            *parts = parts.drain(..).map(&change).collect();
            piece
        })
    }

    /// A piece that serves several pools is changed once, and stays one piece.
    fn with_each_piece(mut self, change: impl Fn(Piece) -> Piece) -> Self {
        let mut done = HashMap::new();
        let of_pools = self.pools.values_mut().flat_map(|pool| {
            pool.members.iter_mut().filter_map(|member| member.piece.as_mut()).chain(&mut pool.caps)
        });
        for piece in of_pools.chain(self.locks.iter_mut().filter_map(|lock| lock.door.as_mut())) {
            // The old piece is kept, so that no new one can take its address.
            let both = || (piece.clone(), change(piece.clone()));
            *piece = done.entry(Arc::as_ptr(&piece.0)).or_insert_with(both).1.clone();
        }
        self
    }

    /// The targets of the connectors that can draw from a pool: directly, by an alias or as a fallback.
    fn kinds_wanted_of(&self, pool: &str) -> BTreeSet<String> {
        let leads_there = |name: &str| {
            let mut pools = BTreeSet::from([name]);
            self.aliases.iter().for_each(|alias| alias.add_targets(name, &mut pools));
            let fallback = |own: &str| self.pools.get(own)?.fallback.as_deref();
            pools.into_iter().any(|own| own == pool || fallback(own) == Some(pool))
        };
        let connectors = self.pieces().flat_map(|piece| &piece.0.connectors).map(|(_, own)| own);
        let drawing = connectors.filter(|own| own.pool.as_deref().is_some_and(leads_there));
        drawing.map(|own| own.target.clone()).collect()
    }
}
