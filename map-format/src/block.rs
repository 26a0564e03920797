use std::{collections::BTreeMap, fmt, str::FromStr};

use crate::MapError;

/// A block's name with its properties, such as `minecraft:oak_log[axis=x]`.
///
/// Properties are kept in alphabetical order, so equal states have equal text. That text is the name of
/// the state's material.
///
/// ```
/// let state: map_format::BlockState = "oak_stairs[half=top, facing=east]".parse()?;
/// assert_eq!((state.name(), state.property("facing")), ("oak_stairs", Some("east")));
/// assert_eq!(state.as_str(), "oak_stairs[facing=east,half=top]");
/// # Ok::<(), map_format::MapError>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockState {
    text: String,
    name_len: usize,
}

/// The characters that divide a state's text.
const SEPARATORS: [char; 4] = ['[', ']', ',', '='];

impl BlockState {
    /// A block with these properties. Of two with one key the later holds. In a key or a value, each of
    /// `[`, `]`, `,` and `=` becomes `_`, so that the text can be read again.
    pub fn new<K: AsRef<str>, V: AsRef<str>>(
        name: &str,
        properties: impl IntoIterator<Item = (K, V)>,
    ) -> Self {
        let plain = |word: &str| word.trim().replace(SEPARATORS, "_");
        let sorted: BTreeMap<_, _> = (properties.into_iter())
            .map(|(key, value)| (plain(key.as_ref()), plain(value.as_ref())))
            .collect();
        let mut text = name.to_owned();
        for (index, (key, value)) in sorted.iter().enumerate() {
            text.extend([if index == 0 { "[" } else { "," }, key, "=", value]);
        }
        if !sorted.is_empty() {
            text.push(']');
        }
        Self { text, name_len: name.len() }
    }

    /// The state that a material's name spells. Any other text is a block without properties.
    pub fn of_material(name: &str) -> Self {
        let parsed = name.ends_with(']').then(|| name.parse().ok()).flatten();
        parsed.unwrap_or_else(|| Self { text: name.to_owned(), name_len: name.len() })
    }

    /// The block's name without properties, such as `minecraft:oak_log`.
    pub fn name(&self) -> &str {
        &self.text[..self.name_len]
    }

    /// The value of a property.
    pub fn property(&self, key: &str) -> Option<&str> {
        self.properties().find(|&(other, _)| other == key).map(|(_, value)| value)
    }

    /// Each key with its value, in the order of the keys.
    pub fn properties(&self) -> impl Iterator<Item = (&str, &str)> + Clone {
        let list = self.text[self.name_len..].trim_matches(['[', ']']);
        list.split(',').filter_map(|property| property.split_once('='))
    }

    /// The same state with one property set.
    #[must_use]
    pub fn with_property(&self, key: &str, value: &str) -> Self {
        Self::new(self.name(), self.properties().chain([(key, value)]))
    }

    /// The whole text.
    pub fn as_str(&self) -> &str {
        &self.text
    }
}

impl FromStr for BlockState {
    type Err = MapError;

    /// Reads `name` or `name[key=value,…]`, with the properties in any order.
    fn from_str(text: &str) -> Result<Self, MapError> {
        let invalid = || MapError::BlockState(text.to_owned());
        let (name, list) = match text.trim().split_once('[') {
            Some((name, rest)) => (name.trim(), rest.strip_suffix(']').ok_or_else(invalid)?),
            None => (text.trim(), ""),
        };
        let is_word = |word: &str| !word.trim().is_empty() && !word.contains(SEPARATORS);
        let properties = (list.split(',').filter(|property| !property.trim().is_empty()))
            .map(|property| property.split_once('=').filter(|&(k, v)| is_word(k) && is_word(v)))
            .collect::<Option<Vec<_>>>();
        Ok(Self::new(name, properties.filter(|_| is_word(name)).ok_or_else(invalid)?))
    }
}

impl fmt::Display for BlockState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for BlockState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("BlockState").field(&self.text).finish()
    }
}
