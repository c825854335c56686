//! Property tests of the engine through its public interface.

mod blocks;
mod cases;
mod model;
mod panel;
mod region;
mod search;
mod tracker;
