use std::{
    collections::BTreeMap,
    fmt,
    hash::{Hash, Hasher},
    sync::Arc,
};

/// What a marker carries, such as a chest's `LootTable`: values by key. Clones share storage.
///
/// It is kept as it was written, so a direction or a position within it does not turn with the stamp.
///
/// ```
/// let data: struct_model::MarkerData = [("loot", "rare")].into_iter().collect();
/// assert_eq!(data.text("loot"), Some("rare"));
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct MarkerData(Option<Arc<BTreeMap<String, MarkerValue>>>);

/// One value of [`MarkerData`]. Two floats are equal if their bits are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum MarkerValue {
    /// True or false. Minecraft's files use the integers 1 and 0 instead.
    Bool(bool),
    /// A whole number.
    Int(i64),
    /// A number with a fraction.
    Float(f64),
    /// Text.
    Text(String),
    /// Values in order.
    List(Vec<MarkerValue>),
    /// Values by key.
    Map(MarkerData),
}

impl MarkerData {
    /// The value of a key.
    pub fn get(&self, key: &str) -> Option<&MarkerValue> {
        self.0.as_ref()?.get(key)
    }

    /// The value of a key, if it is text.
    pub fn text(&self, key: &str) -> Option<&str> {
        match self.get(key)? {
            MarkerValue::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The value of a key, if it is a whole number.
    pub fn int(&self, key: &str) -> Option<i64> {
        match self.get(key)? {
            &MarkerValue::Int(number) => Some(number),
            _ => None,
        }
    }

    /// Each key with its value, in the order of the keys.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &MarkerValue)> {
        self.0.iter().flat_map(|map| map.iter()).map(|(key, value)| (key.as_str(), value))
    }

    /// Whether it has no keys.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The same data with one key set.
    #[must_use]
    pub fn with(mut self, key: impl Into<String>, value: impl Into<MarkerValue>) -> Self {
        Arc::make_mut(self.0.get_or_insert_default()).insert(key.into(), value.into());
        self
    }
}

impl<K: Into<String>, V: Into<MarkerValue>> FromIterator<(K, V)> for MarkerData {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        pairs.into_iter().fold(Self::default(), |data, (key, value)| data.with(key, value))
    }
}

impl fmt::Debug for MarkerData {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

/// A value in a form that can be compared and hashed, which a float cannot.
#[derive(PartialEq, Hash)]
enum Exact<'a> {
    Bool(bool),
    Int(i64),
    Float(u64),
    Text(&'a str),
    List(&'a [MarkerValue]),
    Map(&'a MarkerData),
}

impl MarkerValue {
    fn exact(&self) -> Exact<'_> {
        match self {
            Self::Bool(value) => Exact::Bool(*value),
            Self::Int(value) => Exact::Int(*value),
            Self::Float(value) => Exact::Float(value.to_bits()),
            Self::Text(value) => Exact::Text(value),
            Self::List(value) => Exact::List(value),
            Self::Map(value) => Exact::Map(value),
        }
    }
}

impl PartialEq for MarkerValue {
    fn eq(&self, other: &Self) -> bool {
        self.exact() == other.exact()
    }
}

impl Eq for MarkerValue {}

impl Hash for MarkerValue {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.exact().hash(state);
    }
}

macro_rules! value_from {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<$type> for MarkerValue {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
value_from!(bool => Bool, i64 => Int, f64 => Float, &str => Text, String => Text);
value_from!(Vec<MarkerValue> => List, MarkerData => Map);
