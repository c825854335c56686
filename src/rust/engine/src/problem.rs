//! A model together with its response and its prior.

use std::ops::Range;
use std::sync::Arc;

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Col, ColRef, Mat, MatRef, Par, Side};

use crate::design::Design;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::conversion::Conversion;
use crate::monitor::{self, Monitor};
use crate::prior::covariance_root;
use crate::random::Stream;
use crate::response::Response;
use crate::response::block_effects::BlockEffects;
use crate::response::options::Options;
use crate::tastes::nodes::Nodes;
use crate::tastes::panel::Panel;

/// A mean over people takes about this many of them, and at least so many for each draw.
const PEOPLE: (usize, usize) = (1 << 14, 64);
/// The information of a few sets has a low rank, so draws are taken together until they have so
/// many sets between them.
const SETS_AT_ONCE: usize = 128;

/// A model, how it is observed, and the prior of its parameters.
#[derive(Clone, Debug)]
pub struct Problem {
    pub model: Arc<Model>,
    pub response: Response,
    /// One column for each draw: the coefficients of the working terms, or a panel's parameters.
    pub draws: Mat<f64>,
    /// None if everyone has the same tastes.
    pub panel: Option<Panel>,
    /// For measured runs whose blocks shift the response.
    pub block_effects: Option<BlockEffects>,
    /// For a model whose fit will use a prior.
    pub known: Option<Known>,
}

/// A normal prior, which adds its precision to a design's information.
#[derive(Clone, Debug)]
pub struct Known {
    pub mean: Col<f64>,
    /// A root of the precision over `repeats`, since the information is that of one answer to each
    /// set.
    root: Mat<f64>,
    /// The answers to each set that tell of one surface.
    pub repeats: f64,
    /// Their share of all answers, which is below one where there are segments.
    pub share: f64,
}

impl Known {
    /// Every set is answered `repeats` times in all.
    pub fn new(
        mean: Col<f64>,
        covariance: MatRef<'_, f64>,
        repeats: f64,
        share: f64,
    ) -> Result<Self> {
        let cholesky = covariance.llt(Side::Lower).map_err(|_| Error::Indefinite)?;
        let (mut inverse, repeats) = (Mat::zeros(mean.nrows(), mean.nrows()), repeats * share);
        invert_lower_triangular(inverse.as_mut(), cholesky.L(), Par::Seq);
        Ok(Self { mean, root: inverse.transpose() / repeats.sqrt(), repeats, share })
    }

    /// On the scale of one answer to each set.
    pub fn precision(&self) -> Mat<f64> {
        &self.root * self.root.transpose()
    }

    /// The same prior, against `factor` times as many answers.
    pub fn against_more(&self, factor: f64) -> Self {
        Self { root: &self.root / factor.sqrt(), repeats: self.repeats * factor, ..self.clone() }
    }
}

impl Problem {
    /// A problem in which people are alike and blocks play no part.
    pub fn new(model: Arc<Model>, response: Response, draws: Mat<f64>) -> Self {
        Self { model, response, draws, panel: None, block_effects: None, known: None }
    }

    /// The terms of a design's options, less what any block effects would take up.
    pub fn options(&self, design: &Design) -> Options {
        let mut options =
            Options::new(&self.model, design, self.response.n_options(design.n_alts()));
        if let Some(effects) = &self.block_effects {
            options.terms = effects.project(&options.terms);
        }
        options
    }

    /// The block of each set, if the information depends on that.
    pub fn block_of(&self, set: usize) -> Option<usize> {
        match &self.panel {
            Some(panel) => panel.blocks.iter().position(|sets| sets.contains(&set)),
            None => self.block_effects.as_ref().map(|effects| effects.labels[set]),
        }
    }

    /// Vectors of terms that span all that a design can show.
    pub fn contrasts(&self, design: &Design) -> Vec<Vec<f64>> {
        let zero = Col::zeros(self.model.n_terms());
        let (root, _) = self.response.root(&self.options(design), zero.as_ref());
        root.col_iter().map(|column| column.iter().copied().collect()).collect()
    }

    pub fn n_parameters(&self) -> usize {
        self.draws.nrows()
    }

    pub fn conversion(&self) -> Conversion<'_> {
        match &self.panel {
            Some(panel) => panel.tastes.conversion(&self.model),
            None => self.model.conversion(),
        }
    }

    /// The share of each class. Its coefficients, or their means, come first in a draw.
    pub fn shares(&self, draw: usize) -> Vec<f64> {
        self.panel.as_ref().map_or(vec![1.0], |panel| panel.tastes.shares(self.draws.col(draw)))
    }

    pub fn mean(&self, draw: usize, class: usize) -> ColRef<'_, f64> {
        self.draws.col(draw).subrows(class * self.model.n_terms(), self.model.n_terms())
    }

    /// A matrix on the parameters with `w(class)` for the coefficients of each class, times its
    /// share.
    pub fn by_class<'a>(&self, draw: usize, w: impl Fn(usize) -> &'a Mat<f64>) -> Mat<f64> {
        let (r, shares) = (self.model.n_terms(), self.shares(draw));
        let mut whole = Mat::zeros(r * shares.len(), r * shares.len());
        for (class, share) in shares.into_iter().enumerate() {
            whole.submatrix_mut(class * r, class * r, r, r).copy_from(w(class) * share);
        }
        whole
    }

    /// A matrix `R` and a number `c` such that one draw's information is `exp(2c) R R'`.
    pub fn root(
        &self,
        options: &Options,
        draw: usize,
        threads: usize,
        monitor: &Monitor,
    ) -> Result<(Mat<f64>, f64)> {
        if let Some(known) = &self.known {
            let (own, log_scale) = self.response.root(options, self.draws.col(draw));
            return Ok((faer::concat![[own * log_scale.exp(), known.root]], 0.0));
        }
        let Some(panel) = &self.panel else {
            return Ok(self.response.root(options, self.draws.col(draw)));
        };
        let information = panel.information(options, &self.draws, draw, threads, monitor)?;
        Ok((covariance_root(information.as_ref())?, 0.0))
    }

    /// Work on the draws side by side leaves these threads to each.
    pub fn threads_each(&self, threads: usize) -> usize {
        (threads / self.draws.ncols()).max(1)
    }

    /// The sum of the information under some draws of people who are alike.
    fn summed_information(&self, options: &Options, draws: Range<usize>) -> Mat<f64> {
        let (r, mut roots) = (self.n_parameters(), Vec::new());
        for draw in draws {
            let (root, log_scale) = self.response.root(options, self.draws.col(draw));
            let factor = log_scale.exp();
            for k in 0..root.ncols() {
                roots.extend(root.col_as_slice(k).iter().map(|x| x * factor));
            }
        }
        let roots = MatRef::from_column_major_slice(&roots, r, roots.len() / r);
        roots * roots.transpose()
    }

    /// The information matrix of the working parameters, averaged over the draws.
    pub fn mean_information(
        &self,
        design: &Design,
        threads: usize,
        monitor: &Monitor,
    ) -> Result<Mat<f64>> {
        let (options, (size, n)) = (self.options(design), self.draws.shape());
        let together =
            if self.panel.is_some() { 1 } else { SETS_AT_ONCE.div_ceil(design.n_sets()) };
        let part = |first: usize| match &self.panel {
            Some(panel) => {
                panel.information(&options, &self.draws, first, self.threads_each(threads), monitor)
            }
            None => Ok(self.summed_information(&options, first..n.min(first + together))),
        };
        let mut mean = Mat::<f64>::zeros(size, size);
        for firsts in Vec::from_iter((0..n).step_by(together)).chunks(threads) {
            monitor.check()?;
            let parts = monitor::map(firsts.len(), threads, |k| part(firsts[k]))?;
            parts.into_iter().for_each(|part| mean += part / n as f64);
        }
        Ok(Mat::from_fn(size, size, |i, j| mean[(i.max(j), i.min(j))]))
    }

    /// The coefficients of at least `n` people, in a column each, and their weights. Together they
    /// stand for the population of one draw. A seed gives the same people under every draw.
    pub fn people(
        &self,
        draw: usize,
        n: usize,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<(Mat<f64>, Vec<f64>)> {
        let theta = self.draws.col(draw);
        let Some(Panel { tastes, .. }) = &self.panel else {
            return Ok((theta.as_mat().to_owned(), vec![1.0]));
        };
        let nodes = Nodes::new(tastes, n, seed, monitor)?;
        Ok((tastes.betas(theta, nodes.factors.as_ref()), nodes.weights(tastes, theta)))
    }

    /// Random people, who take the draws in turn: their coefficients in a column each, and their
    /// classes.
    pub fn sample_people(
        &self,
        n: usize,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<(Mat<f64>, Vec<usize>)> {
        let (mut betas, mut classes) = (Mat::zeros(self.model.n_terms(), n), vec![0; n]);
        let mut stream = Stream::new(seed, 0);
        for (person, class) in classes.iter_mut().enumerate() {
            monitor.check()?;
            let theta = self.draws.col(person % self.draws.ncols());
            let Some(Panel { tastes, .. }) = &self.panel else {
                betas.col_mut(person).copy_from(theta);
                continue;
            };
            let factors = tastes.draw(theta, &mut stream);
            *class = factors.iter().position(|&factor| factor == 1.0).unwrap_or(0);
            let beta = tastes.betas(theta, factors.as_mat().transpose());
            betas.col_mut(person).copy_from(beta.col(0));
        }
        Ok((betas, classes))
    }

    /// The same problem for at least `n` random people, as if each were a draw of people who are
    /// alike.
    pub fn pooled(self, n: usize, monitor: &Monitor) -> Result<Self> {
        if self.panel.is_none() {
            return Ok(self);
        }
        let (draws, _) = self.sample_people(n.max(self.draws.ncols()), 0, monitor)?;
        Ok(Self { draws, panel: None, ..self })
    }

    /// The precision of any prior, on the scale of the information.
    pub fn known_precision(&self) -> Mat<f64> {
        let size = self.n_parameters();
        self.known.as_ref().map_or_else(|| Mat::zeros(size, size), Known::precision)
    }

    /// Calls `each` with every option's log probability, and a weight, for all draws and people.
    pub fn for_all_people(
        &self,
        design: &Design,
        monitor: &Monitor,
        mut each: impl FnMut(&[f64], f64),
    ) -> Result<()> {
        let (options, n) = (self.options(design), self.draws.ncols());
        for draw in 0..n {
            let (betas, weights) =
                self.people(draw, (PEOPLE.0 / n).max(PEOPLE.1), draw as u64, monitor)?;
            for (beta, weight) in betas.col_iter().zip(weights) {
                monitor.check()?;
                each(&self.response.log_probabilities(&options, beta)?, weight / n as f64);
            }
        }
        Ok(())
    }

    /// Each option's choice probability, averaged over the draws and the people.
    pub fn probabilities(&self, design: &Design, monitor: &Monitor) -> Result<Vec<f64>> {
        let mut means = vec![0.0; design.n_sets() * self.response.n_options(design.n_alts())];
        self.for_all_people(design, monitor, |log_p, weight| {
            means.iter_mut().zip(log_p).for_each(|(mean, log_p)| *mean += weight * log_p.exp());
        })?;
        Ok(means)
    }
}
