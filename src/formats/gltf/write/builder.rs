//! A glTF document and its one buffer, as they grow.

use serde_json::{Map, Value, json};

#[derive(Default)]
pub struct Builder {
    /// An array is made with its first item, because glTF forbids empty ones.
    document: Map<String, Value>,
    binary: Vec<u8>,
}

fn push_onto(array: &mut Value, item: Value) -> usize {
    let mut items = if let Value::Array(items) = array.take() {
        items
    } else {
        Vec::new()
    };
    items.push(item);
    let place = items.len() - 1;
    *array = items.into();
    place
}

impl Builder {
    pub fn set(&mut self, key: &str, value: Value) {
        self.document.insert(key.into(), value);
    }

    /// Returns the item's index.
    pub fn push(&mut self, array: &str, item: Value) -> usize {
        push_onto(self.document.entry(array).or_insert(Value::Null), item)
    }

    pub fn add_child(&mut self, parent: usize, child: usize) {
        push_onto(&mut self.document["nodes"][parent]["children"], child.into());
    }

    /// Appends bytes to the buffer, and completes `view` with where they are.
    pub fn view(&mut self, bytes: impl IntoIterator<Item = u8>, mut view: Value) -> usize {
        let start = self.binary.len().next_multiple_of(4);
        self.binary.resize(start, 0);
        self.binary.extend(bytes);
        view["buffer"] = 0.into();
        view["byteOffset"] = start.into();
        view["byteLength"] = (self.binary.len() - start).into();
        self.push("bufferViews", view)
    }

    /// The two chunks, padded.
    pub fn finish(mut self) -> (Vec<u8>, Vec<u8>) {
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.push("buffers", json!({"byteLength": self.binary.len()}));
        let mut json = Value::Object(self.document).to_string().into_bytes();
        json.resize(json.len().next_multiple_of(4), b' ');
        (json, self.binary)
    }
}
