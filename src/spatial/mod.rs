//! Points in space: norms, a k-d tree and Delaunay triangulations. They are the fast way to find neighbours.

mod approximate;
mod delaunay;
mod kdtree;
mod nearest;
mod norm;

pub use approximate::{bridges, clustered_order, near_neighbours};
pub use delaunay::Plane;
pub use kdtree::KdTree;
pub use kdtree::boxes;
pub use nearest::Nearest;
pub use norm::{Norm, Point, bounding_box, gaps};
