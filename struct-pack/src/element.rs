//! A pool's elements, as pieces.

use std::collections::btree_map::Entry;

use map_format::Materials;
use serde_json::Value;
use struct_assemble::{BlockRule, Blocks, Part, Piece, Processor};
use struct_model::{Facing, Stamp, Structure, Voxel};

use crate::{
    Limit, PackError, Reading, blocks, feature,
    id::Id,
    json::Lenient,
    pool::Pools,
    template::{FIRST_FREE_LAYER, anchored, bytes_of, jigsaw},
    terms::Terms,
};

#[derive(Clone)]
pub(crate) enum Element {
    Piece(Piece),
    /// Ends the search for a child.
    Empty,
    /// Never attaches, and the search goes on.
    Absent,
}

/// A template or a feature of an element. A list element has several, one over the other.
struct Layer {
    name: Id,
    stamps: Vec<Stamp>,
    processors: Vec<Processor>,
    /// The offset of its `gravity` processor.
    gravity: Option<i32>,
    is_feature: bool,
    /// Whether its processors see blocks that they never leave.
    has_stand_ins: bool,
}

impl Pools<'_> {
    pub(crate) fn element(&mut self, pool: &Id, json: &Value) -> Result<Element, PackError> {
        let text = json.to_string();
        if let Some(known) = self.elements.get(&text) {
            return Ok(known.clone());
        }
        self.reader.memory.spend(512 + text.len(), pool)?;
        let mut layers = Vec::new();
        self.layers(pool, json, &mut layers)?;
        let element = match layers.first() {
            None => Element::Empty,
            // Only the first layer's jigsaws count, so without it the rest cannot attach.
            Some(None) => Element::Absent,
            Some(Some(first)) => {
                let given = self
                    .features
                    .get(&first.name)
                    .filter(|_| first.is_feature && layers.len() == 1);
                let piece = match given.map(|structure| feature::piece(&first.name, structure)) {
                    Some(piece) => piece.map_err(|_| PackError::TooLarge {
                        place: first.name.to_string(),
                        limit: Limit::TemplateBlocks,
                    })?,
                    None => self.piece(json, layers.into_iter().flatten())?,
                };
                let Terms { most, group, .. } = self.terms(json);
                // No name of a pack's has a space.
                let group = group.unwrap_or_else(|| format!("element {}", self.elements.len()));
                Element::Piece(
                    most.into_iter().fold(piece, |piece, most| piece.with_quota(&group, most)),
                )
            }
        };
        self.elements.insert(text, element.clone());
        Ok(element)
    }

    /// The limits and guarantees of an element, of which the basic reading knows none.
    pub(crate) fn terms(&mut self, json: &Value) -> Terms {
        if self.reader.reading == Reading::Basic {
            return Terms::default();
        }
        for key in Terms::ignored(json) {
            self.reader.warnings.unknown("key of an element", key, "it has no effect");
        }
        Terms::read(json)
    }

    /// Adds an element's layers, with `None` for one that cannot be had.
    ///
    /// A mod's own type mostly adds keys to one of the game's, so the keys decide what it is.
    fn layers(
        &mut self,
        pool: &Id,
        json: &Value,
        layers: &mut Vec<Option<Layer>>,
    ) -> Result<(), PackError> {
        const OWN: [&str; 5] = ["single", "legacy_single", "list", "feature", "empty"];
        let kind = json["element_type"].id();
        let own = kind.as_ref().and_then(|kind| kind.vanilla()?.strip_suffix("_pool_element"));
        let effect = if own == Some("empty") {
            return Ok(());
        } else if let Some(location) = json["location"].id() {
            let is_legacy = kind.as_ref().is_some_and(|kind| kind.as_str().contains("legacy"));
            layers.push(self.template_layer(location, json, is_legacy)?);
            "it is read as a single element"
        } else if let Some(inner) = json.get("elements").or(json.get("delegate")) {
            inner.items().iter().try_for_each(|inner| self.layers(pool, inner, layers))?;
            "it is read as the elements in it"
        } else if let Some(feature) = json.get("feature") {
            let name = feature.id().unwrap_or_else(|| Id::new("feature"));
            self.met_features.insert(name.clone());
            layers.push(Some(feature_layer(name)));
            "it is read as a feature"
        } else {
            if own.is_some() || kind.is_none() {
                let fault = "an element that names nothing to place is left out";
                self.reader.warnings.damaged("pool", pool, fault);
            }
            layers.push(None);
            "it is left out"
        };
        let is_known = |kind| {
            own.is_some_and(|own| OWN.contains(&own))
                || self.reader.reading == Reading::Full && Terms::covers(kind)
        };
        if let Some(kind) = kind.as_ref().filter(|kind| !is_known(kind)) {
            self.reader.warnings.unknown("element type", kind, effect);
        }
        Ok(())
    }

    fn template_layer(
        &mut self,
        name: Id,
        json: &Value,
        is_legacy: bool,
    ) -> Result<Option<Layer>, PackError> {
        let Some(template) = self.reader.template(&name)? else { return Ok(None) };
        let (list, has_stand_ins) = (&json["processors"], self.reader.reading == Reading::Full);
        let (processors, gravity) = if has_stand_ins {
            let chain = match self.full_chains.entry(list.to_string()) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(slot) => slot.insert(self.reader.full_chain(list)?),
            };
            (self.reader.fitted(chain, &template, is_legacy, name.as_str())?, chain.gravity)
        } else {
            let (mut processors, gravity) = match self.basic_chains.entry(list.to_string()) {
                Entry::Occupied(known) => known.get().clone(),
                Entry::Vacant(slot) => slot.insert(self.reader.basic_chain(list)?).clone(),
            };
            let no_air =
                Processor::new(Materials::new(), [BlockRule::skip(Blocks::named(["air"]))]);
            processors.extend(is_legacy.then_some(no_air));
            (processors, gravity)
        };
        let stamps = template.stamps.clone();
        self.reader.memory.spend(512 + 32 * (processors.len() + stamps.len()), &name)?;
        Ok(Some(Layer { name, stamps, processors, gravity, is_feature: false, has_stand_ins }))
    }

    fn piece(
        &mut self,
        json: &Value,
        mut layers: impl Iterator<Item = Layer>,
    ) -> Result<Piece, PackError> {
        let mut first = layers.next().expect("the element has a first layer");
        let projection = json["projection"].name().or(json["delegate"]["projection"].name());
        let matches_terrain =
            projection.is_some_and(|name| name.eq_ignore_ascii_case("terrain_matching"));
        // Gravity puts a template's layer `-offset` in the first free voxel, as a drape does its anchor's.
        if let Some(offset) =
            first.gravity.filter(|&offset| !matches_terrain && offset != -FIRST_FREE_LAYER)
        {
            self.reader.memory.spend(first.stamps.iter().map(bytes_of).sum(), &first.name)?;
            first.stamps = first.stamps.into_iter().map(|stamp| anchored(stamp, -offset)).collect();
        }
        let drapes = matches_terrain || first.gravity.is_some();
        let (name, stamp, is_feature) =
            (first.name.clone(), first.stamps[0].clone(), first.is_feature);

        let mut piece = if self.is_hollowed && !drapes && !is_feature {
            Piece::from_part(name.as_str(), self.hollow(&name, &stamp)?).with_overlay(first.part())
        } else {
            Piece::from_part(name.as_str(), first.part())
        };
        piece = layers.map(Layer::part).fold(piece, Piece::with_overlay).with_drape(drapes);
        if self.is_aquatic {
            piece = piece.with_water_depth(0..=u32::MAX);
        }
        if is_feature {
            return Ok(piece.with_connector(-stamp.anchor(), Facing::Down, feature::foot()));
        }
        for marker in stamp.markers() {
            let Some((mut connector, pool)) = jigsaw(marker) else { continue };
            let names =
                ["name", "target", "pool"].map(|key| marker.data().text(key).map_or(0, str::len));
            self.reader.memory.spend(256 + names.iter().sum::<usize>(), &name)?;
            if !pool.is_empty() {
                self.lead_to(&pool)?;
                connector = connector.with_pool(pool.as_str());
            }
            piece = piece.with_connector(marker.at() - stamp.anchor(), marker.facing(), connector);
        }
        Ok(piece)
    }

    /// A part that clears the terrain from a stamp's box, above its lowest layer. It spares the blocks
    /// of the piece that it may lie in.
    fn hollow(&mut self, name: &Id, like: &Stamp) -> Result<Part, PackError> {
        let size = like.size().as_ivec3();
        let volume = usize::try_from(size.as_i64vec3().element_product()).unwrap_or(usize::MAX);
        Limit::TemplateBlocks.check(volume, name)?;
        let mut air = Stamp::builder();
        air.include([0; 3]).include(size - 1).anchor(like.anchor());
        for (x, y) in (0..size.x).flat_map(|x| (FIRST_FREE_LAYER..size.y).map(move |y| (x, y))) {
            (0..size.z).for_each(|z| _ = air.set([x, y, z], Voxel::AIR));
        }
        let too_large =
            |_| PackError::TooLarge { place: name.to_string(), limit: Limit::TemplateBlocks };
        let air = air.build().map_err(too_large)?;
        self.reader.memory.spend(bytes_of(&air), name)?;
        let rules = [
            BlockRule::replace(Blocks::ANY, Voxel::AIR).with_existing(blocks::ground()),
            BlockRule::skip(Blocks::ANY),
        ];
        Ok(Part::new(air).with_processor(Processor::new(Materials::new(), rules)))
    }
}

/// The templates that reading an element will ask for.
pub(crate) fn locations(json: &Value) -> Vec<Id> {
    if json["element_type"].id().is_some_and(|kind| kind.vanilla() == Some("empty_pool_element")) {
        return Vec::new();
    }
    let inner = json.get("elements").or(json.get("delegate")).map_or(&[][..], Value::items);
    json["location"].id().map_or_else(|| inner.iter().flat_map(locations).collect(), |id| vec![id])
}

impl Layer {
    fn part(self) -> Part {
        let part =
            Part::new(Structure::from_variants(self.stamps)).with_stand_ins(self.has_stand_ins);
        self.processors.into_iter().fold(part, Part::with_processor)
    }
}

fn feature_layer(name: Id) -> Layer {
    let stamps = vec![feature::marker(&name)];
    Layer {
        name,
        stamps,
        processors: Vec::new(),
        gravity: None,
        is_feature: true,
        has_stand_ins: false,
    }
}
