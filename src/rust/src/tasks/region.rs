//! Tasks on a region.

use mixchoice_engine::{Result, Stream};

use crate::input::Job;
use crate::value::Value;

/// Points are sampled this many at a time, between looks at the monitor.
const BATCH: usize = 1024;

/// The least and the most of each pseudocomponent.
pub fn reach(job: Job<'_>) -> Result<Value> {
    Ok(job.region()?.reach().iter().flat_map(|&(low, high)| [low, high]).collect())
}

/// In pseudocomponents; none if there are more than `most`.
pub fn vertices(job: Job<'_>) -> Result<Value> {
    let vertices = job.region()?.vertices(job.args.count("most")?, job.monitor)?;
    Ok(vertices.unwrap_or_default().concat().into())
}

pub fn sample(job: Job<'_>) -> Result<Value> {
    let region = job.region()?;
    let mut points = vec![0.0; job.args.count("n")? * region.n_coordinates()];
    let mut stream = Stream::new(job.seed()?, 0);
    for batch in points.chunks_mut(BATCH * region.n_coordinates()) {
        job.monitor.check()?;
        region.sample(&mut stream, batch);
    }
    job.decoded(points)
}

pub fn project(job: Job<'_>) -> Result<Value> {
    let mut points = job.points("at")?;
    job.region()?.move_inside(&mut points);
    job.decoded(points)
}
