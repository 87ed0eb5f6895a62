/// A value at the corners of triangles, stored as compactly as the file stored it.
#[derive(Clone, Debug)]
pub(crate) struct Attribute<T> {
    pub values: Vec<T>,
    pub indexing: Indexing,
}

#[derive(Clone, Debug)]
pub(crate) enum Indexing {
    Vertex,
    Triangle,
    /// An index past the values marks a corner that has none.
    Corner(Vec<[u32; 3]>),
}

impl<T: Copy> Attribute<T> {
    pub fn per_vertex(values: Vec<T>) -> Option<Self> {
        Self::new(values, Indexing::Vertex)
    }

    pub fn new(values: Vec<T>, indexing: Indexing) -> Option<Self> {
        (!values.is_empty()).then_some(Self { values, indexing })
    }

    #[inline]
    pub fn at_corners(&self, triangle: usize, vertices: [u32; 3]) -> [Option<T>; 3] {
        let indices = match &self.indexing {
            Indexing::Vertex => vertices,
            Indexing::Triangle => [triangle as u32; 3],
            Indexing::Corner(indices) => indices[triangle],
        };
        indices.map(|index| self.values.get(index as usize).copied())
    }

    pub fn at_vertex(&self, vertex: u32) -> Option<T> {
        match self.indexing {
            Indexing::Vertex => self.values.get(vertex as usize).copied(),
            Indexing::Triangle | Indexing::Corner(_) => None,
        }
    }
}
