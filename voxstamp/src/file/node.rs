//! Typed reads of TOML values. Each value knows its key, so each mistake does.

use std::{
    hash::{Hash, Hasher},
    ops::RangeInclusive,
};

use struct_model::{Facing, MarkerData, MarkerValue};
use struct_prune::{Key, UnknownName};
use toml::de::{DeTable, DeValue};

use crate::{DefinitionError, error::Cause};

pub(super) type Result<T> = std::result::Result<T, DefinitionError>;

#[derive(Clone)]
pub(super) struct Node<'a> {
    value: &'a DeValue<'a>,
    key: Key,
}

pub(super) struct Table<'a> {
    table: &'a DeTable<'a>,
    key: Key,
}

impl<'a> Node<'a> {
    pub(super) fn root(value: &'a DeValue<'a>) -> Self {
        Self { value, key: Key::default() }
    }

    pub(super) fn fault(&self, cause: impl Into<Cause>) -> DefinitionError {
        DefinitionError::new(self.key.clone(), cause)
    }

    fn expected(&self, what: &str) -> DefinitionError {
        self.fault(format!("this is of type {}; give {what}", self.value.type_str()))
    }

    pub(super) fn read<T: Read>(&self) -> Result<T> {
        T::read(self)
    }

    /// Reads a value, and makes something of it that may fail.
    pub(super) fn checked<T: Read, U, E: Into<Cause>>(
        &self,
        make: impl FnOnce(T) -> std::result::Result<U, E>,
    ) -> Result<U> {
        make(self.read()?).map_err(|error| self.fault(error))
    }

    /// Whether the value is text, for a key that has a short form and a long one.
    pub(super) fn is_text(&self) -> bool {
        self.value.is_str()
    }

    /// The choice that the value names.
    pub(super) fn choice<T: Copy>(&self, what: &'static str, choices: &[(&str, T)]) -> Result<T> {
        self.checked(|name: String| {
            let unknown = || UnknownName::new(what, &name, choices.iter().map(|choice| choice.0));
            let found = choices.iter().find(|choice| choice.0 == name);
            found.map(|choice| choice.1).ok_or_else(unknown)
        })
    }

    pub(super) fn items(&self) -> Result<Vec<Self>> {
        let items = self.value.as_array().ok_or_else(|| self.expected("a list, in [brackets]"))?;
        let item = |(i, item): (usize, &'a toml::Spanned<_>)| Self {
            value: item.get_ref(),
            key: self.key.item(i),
        };
        Ok(items.iter().enumerate().map(item).collect())
    }

    /// The items of a list, or else the value alone.
    pub(super) fn one_or_more(&self) -> Vec<Self> {
        self.items().unwrap_or_else(|_| vec![self.clone()])
    }

    pub(super) fn any_table(&self) -> Result<Table<'a>> {
        let table = self.value.as_table().ok_or_else(|| self.expected("a table of keys"))?;
        Ok(Table { table, key: self.key.clone() })
    }

    /// A table that has no keys but these.
    pub(super) fn table(&self, known: &[&str]) -> Result<Table<'a>> {
        let table = self.any_table()?;
        match table.fields().into_iter().find(|(name, _)| !known.contains(name)) {
            Some((name, node)) => {
                Err(node.fault(UnknownName::new("key", name, known.iter().copied())))
            }
            None => Ok(table),
        }
    }

    /// A table whose `kind` says which keys it may have beside the common ones.
    pub(super) fn table_of_kind(
        &self,
        what: &'static str,
        common: &[&str],
        kinds: &[(&'static str, &[&str])],
    ) -> Result<(&'static str, Table<'a>)> {
        let table = self.any_table()?;
        let choices: Vec<_> = kinds.iter().map(|&kind| (kind.0, kind)).collect();
        // The kind is judged first, since a wrong one makes its keys look wrong.
        let Some((kind, own)) = table.choice("kind", what, &choices)? else {
            let names: Vec<_> = kinds.iter().map(|kind| format!("\"{}\"", kind.0)).collect();
            return Err(table.missing("kind", &format!("add `kind =` {}", names.join(" or "))));
        };
        let known = [&["kind"], common, own].concat();
        for (name, _) in table.fields().into_iter().filter(|(name, _)| !known.contains(name)) {
            let owners = kinds.iter().filter(|(_, keys)| keys.contains(&name));
            let owners: Vec<_> = owners.map(|(owner, _)| format!("`{owner}`")).collect();
            if !owners.is_empty() {
                table.refuse(&[name], &format!("the kind {}", owners.join(" or ")))?;
            }
        }
        Ok((kind, self.table(&known)?))
    }
}

/// Only the value counts, and not where it stands in the file.
impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.type_str().hash(state);
        match self.value {
            DeValue::String(text) => text.hash(state),
            DeValue::Integer(number) => (number.as_str(), number.radix()).hash(state),
            DeValue::Float(number) => number.as_str().hash(state),
            DeValue::Boolean(flag) => flag.hash(state),
            DeValue::Datetime(time) => time.to_string().hash(state),
            DeValue::Array(_) => self.items().ok().hash(state),
            DeValue::Table(_) => self.any_table().map(|table| table.fields()).ok().hash(state),
        }
    }
}

impl<'a> Table<'a> {
    /// The value of each of these fields, if it has one.
    pub(super) fn nodes<'f>(
        &self,
        fields: impl IntoIterator<Item = &'f str>,
    ) -> Vec<Option<Node<'a>>> {
        fields.into_iter().map(|field| self.node(field)).collect()
    }

    pub(super) fn node(&self, field: &str) -> Option<Node<'a>> {
        Some(Node { value: self.table.get(field)?.get_ref(), key: self.key.field(field) })
    }

    /// Sorted by name, since a feature of the TOML crate changes its order.
    fn fields(&self) -> Vec<(&'a str, Node<'a>)> {
        let mut names: Vec<&str> = self.table.keys().map(|name| &**name.get_ref()).collect();
        names.sort_unstable();
        names.into_iter().filter_map(|name| Some((name, self.node(name)?))).collect()
    }

    pub(super) fn get<T: Read>(&self, field: &str) -> Result<Option<T>> {
        self.node(field).map(|node| node.read()).transpose()
    }

    pub(super) fn missing(&self, field: &str, cure: &str) -> DefinitionError {
        DefinitionError::new(self.key.field(field), format!("this key is missing; {cure}"))
    }

    pub(super) fn required<T: Read>(&self, field: &str, cure: &str) -> Result<T> {
        self.get(field)?.ok_or_else(|| self.missing(field, cure))
    }

    /// Passes a field to a builder's method, if it is there.
    pub(super) fn set<B, T: Read>(
        &self,
        builder: B,
        field: &str,
        with: impl FnOnce(B, T) -> B,
    ) -> Result<B> {
        Ok(match self.get(field)? {
            Some(value) => with(builder, value),
            None => builder,
        })
    }

    pub(super) fn choice<T: Copy>(
        &self,
        field: &str,
        what: &'static str,
        choices: &[(&str, T)],
    ) -> Result<Option<T>> {
        self.node(field).map(|node| node.choice(what, choices)).transpose()
    }

    /// The items of a list that may be absent.
    pub(super) fn list(&self, field: &str) -> Result<Vec<Node<'a>>> {
        self.node(field).map_or(Ok(Vec::new()), |node| node.items())
    }

    /// The fields of a table that may be absent, and whose keys are the user's names.
    pub(super) fn named(&self, field: &str) -> Result<Vec<(&'a str, Node<'a>)>> {
        self.node(field).map_or(Ok(Vec::new()), |node| Ok(node.any_table()?.fields()))
    }

    /// Fails if it has any of these fields, which are only for `owner`.
    pub(super) fn refuse(&self, fields: &[&str], owner: &str) -> Result<()> {
        match fields.iter().find_map(|field| self.node(field)) {
            Some(node) => Err(node.fault(format!("this key is only for {owner}; remove it"))),
            None => Ok(()),
        }
    }
}

pub(super) trait Read: Sized {
    fn read(node: &Node) -> Result<Self>;
}

fn integer(node: &Node, min: i128, max: i128) -> Result<i128> {
    let text = node.value.as_integer().ok_or_else(|| node.expected("a whole number"))?;
    let value = i128::from_str_radix(text.as_str(), text.radix()).ok();
    let out = || node.fault(format!("{text} is out of range; use {min} to {max}"));
    value.filter(|value| (min..=max).contains(value)).ok_or_else(out)
}

macro_rules! read_integers {
    ($($type:ty),*) => {$(
        impl Read for $type {
            fn read(node: &Node) -> Result<Self> {
                integer(node, Self::MIN.into(), Self::MAX.into()).map(|value| value as Self)
            }
        }
    )*};
}
read_integers!(u8, u32, i32, i64);

/// Any 64 bits, written with or without a sign.
pub(super) struct Seed(pub(super) u64);

impl Read for Seed {
    fn read(node: &Node) -> Result<Self> {
        integer(node, i64::MIN.into(), u64::MAX.into()).map(|value| Self(value as u64))
    }
}

impl Read for f64 {
    fn read(node: &Node) -> Result<Self> {
        match node.value {
            DeValue::Integer(_) => {
                integer(node, i64::MIN.into(), i64::MAX.into()).map(|n| n as f64)
            }
            DeValue::Float(text) => text.as_str().parse().map_err(|error| node.fault(error)),
            _ => Err(node.expected("a number")),
        }
    }
}

impl Read for bool {
    fn read(node: &Node) -> Result<Self> {
        node.value.as_bool().ok_or_else(|| node.expected("true or false"))
    }
}

impl Read for String {
    fn read(node: &Node) -> Result<Self> {
        node.value.as_str().map(str::to_owned).ok_or_else(|| node.expected("text, in \"quotes\""))
    }
}

impl<T: Read> Read for Vec<T> {
    fn read(node: &Node) -> Result<Self> {
        node.items()?.iter().map(Node::read).collect()
    }
}

impl<T: Read, const N: usize> Read for [T; N] {
    fn read(node: &Node) -> Result<Self> {
        let wrong = |list: Vec<T>| format!("this list has {} items; give {N}", list.len());
        node.checked(|list: Vec<T>| list.try_into().map_err(wrong))
    }
}

/// `[low, high]`, or one number for both.
impl<T: Read + Copy + PartialOrd> Read for RangeInclusive<T> {
    fn read(node: &Node) -> Result<Self> {
        let [low, high] = if node.value.is_array() { node.read()? } else { [node.read()?; 2] };
        let backwards = || node.fault("this range runs backwards; write [low, high]");
        (low <= high).then_some(low..=high).ok_or_else(backwards)
    }
}

impl Read for Facing {
    fn read(node: &Node) -> Result<Self> {
        let unknown = |name: &str| UnknownName::new("facing", name, Self::ALL.map(Self::name));
        node.checked(|name: String| Self::from_name(&name).ok_or_else(|| unknown(&name)))
    }
}

impl Read for MarkerData {
    fn read(node: &Node) -> Result<Self> {
        let fields = node.any_table()?.fields();
        fields.iter().map(|(key, node)| Ok((*key, node.read::<MarkerValue>()?))).collect()
    }
}

impl Read for MarkerValue {
    fn read(node: &Node) -> Result<Self> {
        match node.value {
            DeValue::Boolean(_) => node.read().map(Self::Bool),
            DeValue::Integer(_) => node.read().map(Self::Int),
            DeValue::Float(_) => node.read().map(Self::Float),
            DeValue::Array(_) => node.read().map(Self::List),
            DeValue::Table(_) => node.read().map(Self::Map),
            _ => node.read().map(Self::Text),
        }
    }
}

/// `"#rrggbb"`.
pub(super) struct Color(pub(super) [u8; 3]);

impl Read for Color {
    fn read(node: &Node) -> Result<Self> {
        node.checked(|text: String| {
            let is_hex = |digits: &&str| digits.len() == 6 && !digits.starts_with('+');
            let bits =
                text.strip_prefix('#').filter(is_hex).map(|hex| u32::from_str_radix(hex, 16));
            match bits.and_then(|bits| bits.ok()).map(u32::to_be_bytes) {
                Some([_, red, green, blue]) => Ok(Self([red, green, blue])),
                None => Err(format!("`{text}` is not a colour; write one like \"#7f6a4e\"")),
            }
        })
    }
}
