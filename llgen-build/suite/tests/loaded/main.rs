//! Tests that load their tables at run time. They share one program, so that the engine is compiled once.

mod compiled;
mod deciding;
mod differential;
mod import;
mod keywords;
mod lexing;
mod notation;
mod oracles;
mod recipes;
mod shape;
mod specs;
