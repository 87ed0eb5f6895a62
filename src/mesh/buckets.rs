/// A counting sort of `0..count` by key. Items without a key are left out.
pub struct Buckets {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Buckets {
    pub fn new(key_count: usize, count: usize, key: impl Fn(u32) -> Option<u32>) -> Self {
        let mut starts = vec![0u32; key_count + 1];
        for key in (0..count as u32).filter_map(&key) {
            starts[key as usize] += 1;
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut items = vec![0; starts[key_count] as usize];
        for (item, key) in (0..count as u32).rev().filter_map(|item| Some((item, key(item)?))) {
            starts[key as usize] -= 1;
            items[starts[key as usize] as usize] = item;
        }
        Self { starts, items }
    }

    pub fn get(&self, key: u32) -> &[u32] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }
}
