//! The tools that go by the mesh's own edges, polygons and objects.

pub(crate) mod cad_face;
pub(crate) mod connected;
pub(crate) mod creases;
pub(crate) mod fill;
pub(crate) mod flood;
pub(crate) mod grow;
pub(crate) mod object;
pub(crate) mod part;
pub(crate) mod patch;
pub(crate) mod polygon;
