//! The arrays that travel beside the JSON of a call, in both directions.

use std::{any::Any, collections::VecDeque};

use bytemuck::Pod;
use serde_json::{Value, json};
use voxstamp::Word;

use crate::fault::{Result, bad};

#[derive(Default)]
pub(crate) struct Arrays {
    inputs: VecDeque<Vec<u8>>,
    /// What the last reply points to.
    outputs: Vec<Box<dyn Any>>,
}

impl Arrays {
    /// Makes room for the caller to fill.
    pub(crate) fn add_input(&mut self, length: usize) -> Option<*mut u8> {
        self.outputs.clear();
        let mut bytes = Vec::new();
        if bytes.try_reserve_exact(length).is_err() {
            self.forget_inputs();
            return None;
        }
        bytes.resize(length, 0);
        self.inputs.push_back(bytes);
        self.inputs.back_mut().map(Vec::as_mut_ptr)
    }

    pub(crate) fn forget_inputs(&mut self) {
        self.inputs.clear();
    }

    /// The next input.
    pub(crate) fn take(&mut self) -> Vec<u8> {
        self.inputs.pop_front().expect("the package sends each request with its arrays")
    }

    /// The next input, which must be this many words.
    pub(crate) fn take_words(&mut self, needed: u128) -> Result<Vec<Word>> {
        let bytes = self.take();
        let (words, _) = bytes.as_chunks();
        if words.len() as u128 != needed {
            return Err(bad(format!("there are {} words; give {needed}", words.len())));
        }
        Ok(words.iter().map(|&word| Word::from_bits(u32::from_le_bytes(word))).collect())
    }

    /// Keeps an array until the next call, and tells where it lies.
    pub(crate) fn give<T: Pod>(&mut self, array: Vec<T>) -> Value {
        let span = span(&array);
        self.outputs.push(Box::new(array));
        span
    }
}

/// The address and the bytes of an array, which must stay there until the next call.
pub(crate) fn span<T: Pod>(array: &[T]) -> Value {
    json!([array.as_ptr().expose_provenance(), size_of_val(array)])
}
