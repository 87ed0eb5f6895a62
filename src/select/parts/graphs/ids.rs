//! The ids of nodes and edges. Each kind has a type of its own, so that a cell cannot be taken for a patch.

/// A value for each node of a graph.
pub type PerNode<N, T> = typed_index_collections::TiVec<N, T>;

pub trait NodeId: Copy + Ord + Send + Sync + From<usize> + Into<usize> {
    #[inline]
    fn index(self) -> usize {
        self.into()
    }
}

macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl From<usize> for $name {
            #[inline]
            fn from(index: usize) -> Self {
                Self(index as u32)
            }
        }

        impl From<$name> for usize {
            #[inline]
            fn from(id: $name) -> Self {
                id.0 as Self
            }
        }
    };
}

id_type! {
    /// A few connected triangles, or in a small model, one.
    CellId
}
id_type! {
    /// Connected cells that face about the same way.
    PatchId
}
id_type! {
    /// A node of a graph that was made for some chosen triangles or patches, by its place among them.
    MemberId
}
id_type! {
    /// The border between two nodes.
    EdgeId
}

impl NodeId for CellId {}
impl NodeId for PatchId {}
impl NodeId for MemberId {}
