//! Tests that load their tables at run time. They share one program, so that the engine is compiled once.

mod assertions;
mod compiled;
mod conflicts;
mod context;
mod deciding;
mod differential;
mod examples;
mod import;
mod keywords;
mod lexing;
mod messages;
mod notation;
mod oracles;
mod parts;
mod patterns;
mod protocols;
mod recipes;
mod shape;
mod specs;
