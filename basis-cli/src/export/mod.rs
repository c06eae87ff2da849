//! Files for other programs.

pub mod dxf;
pub mod mesh;
