//! Property tests of the engine through its public interface.

mod blocks;
mod cases;
mod decide;
mod fit;
mod model;
mod panel;
mod plain;
mod region;
mod regret;
mod rounds;
mod search;
mod smooth;
mod tracker;
