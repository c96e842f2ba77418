//! Tests that load their tables at run time. They share one program, so that the engine is compiled once.

mod deciding;
mod notation;
mod oracles;
mod shape;
mod specs;
