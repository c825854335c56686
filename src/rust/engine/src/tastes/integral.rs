//! The probability of one person's answers, and its derivatives, with nodes in the lanes.
//!
//! With `hₙ` a node's posterior weight, `eₙ` the score of the features' coefficients there, `Mₙ`
//! their information and `Dₙ` their derivative in `θ`, the score is `s = Σ hₙ Dₙ' eₙ` and the
//! Hessian `Σ hₙ Dₙ' (eₙ eₙ' - Mₙ) Dₙ - s s'`.

use faer::{ColRef, Mat};

use super::answered::Answered;
use super::nodes::Nodes;
use super::population::{Loading, Tastes};
use super::proposal::{Proposal, TRUST};
use crate::lanes::instructions::{Instructions, WithLanes};
use crate::lanes::packed::by_tiles;
use crate::lanes::{Double, packed, vectorised};
use crate::vector::add_multiple;

/// A rejected option's utility advantage is capped at this, so that the odds of several sets can be
/// multiplied without overflow.
const MOST_LEAD: f64 = 80.0;
const SETS_AT_ONCE: usize = 8;
/// Where answers narrow the posterior, its tails stay as wide as the prior's. So a node `ε` is
/// moved out to `ε + t ε³`, where `t` is at most this constant over the number of deviates. A
/// larger `t` would make the weights uneven.
const TAIL: f64 = 0.4;
/// The log weight of a lane that holds no node.
const ABSENT: f64 = -1e100;

/// The results of the integral for one person.
#[derive(Default)]
pub struct Person {
    pub log_likelihood: f64,
    pub score: Vec<f64>,
    /// The posterior mean of each factor.
    pub factors: Vec<f64>,
}

pub trait Integral {
    /// Integrates over one person's tastes. The person counts `weight` times towards the
    /// [`hessian`](Self::hessian).
    fn of(
        &mut self,
        answered: &Answered,
        proposal: &Proposal,
        nodes: &Nodes,
        weight: f64,
    ) -> &Person;
    /// The weighted sum of the Hessians of all people so far.
    fn hessian(&self) -> Mat<f64>;
}

pub fn integral<'a>(tastes: &'a Tastes, theta: ColRef<'_, f64>) -> Box<dyn Integral + 'a> {
    let at =
        At { tastes, theta: theta.iter().copied().collect(), log_shares: tastes.log_shares(theta) };
    Instructions::fastest().dispatch(at)
}

struct At<'a> {
    tastes: &'a Tastes,
    theta: Vec<f64>,
    log_shares: Vec<f64>,
}

impl<'a> WithLanes for At<'a> {
    type Output = Box<dyn Integral + 'a>;

    fn with_lanes<L: Double>(self, zero: L) -> Self::Output {
        let (m, size) = (self.tastes.n_features(), self.tastes.n_parameters());
        Box::new(InLanes {
            zero,
            person: Person::default(),
            logs: Vec::new(),
            kept: Vec::new(),
            coefficients: vec![zero; m],
            sums: vec![zero; size + self.tastes.n_factors()],
            inner: vec![zero; packed::size(m + 1)],
            curvature: Vec::new(),
            squares: Vec::new(),
            n_curved: 0.0,
            at: self,
        })
    }
}

struct InLanes<'a, L> {
    zero: L,
    at: At<'a>,
    person: Person,
    /// For each block of nodes: the log of their weight times their likelihood.
    logs: Vec<L>,
    /// For each block of nodes: their factors, their `e`, and each rejected option's probability.
    kept: Vec<L>,
    coefficients: Vec<L>,
    /// The score, and then the factors.
    sums: Vec<L>,
    /// The packed `e e' - M`.
    inner: Vec<L>,
    curvature: Vec<L>,
    /// The packed sum of `s s'`.
    squares: Vec<f64>,
    n_curved: f64,
}

impl<L: Double> Integral for InLanes<'_, L> {
    fn of(
        &mut self,
        answered: &Answered,
        proposal: &Proposal,
        nodes: &Nodes,
        weight: f64,
    ) -> &Person {
        let (tastes, n_blocks) = (self.at.tastes, nodes.count().div_ceil(L::WIDTH));
        let n_contrasts = answered.contrasts.len() / tastes.n_features();
        let stride = tastes.n_factors() + tastes.n_features() + 1 + n_contrasts;
        self.logs.resize(n_blocks, self.zero);
        self.kept.resize(n_blocks * stride, self.zero);
        if weight > 0.0 {
            self.curvature.resize(packed::size(tastes.n_parameters()), self.zero);
            self.squares.resize(self.curvature.len(), 0.0);
            self.n_curved += weight;
        }
        vectorised!(self.zero, {
            let mut control = self.zero;
            for block in 0..n_blocks {
                control += self.place_nodes(block, stride, proposal, nodes);
                self.weigh(block, stride, answered);
            }
            self.person.log_likelihood = self.normalise();
            if tastes.n_deviates > 0 {
                self.person.log_likelihood -= control.sum().ln() + proposal.log_precision;
            }
            self.sums.fill(self.zero);
            for block in 0..n_blocks {
                self.add_scores(block, stride);
                if weight > 0.0 {
                    self.add_curvature(block, stride, answered, weight);
                }
            }
            self.collect(weight);
        });
        &self.person
    }

    fn hessian(&self) -> Mat<f64> {
        let (tastes, size) = (self.at.tastes, self.at.tastes.n_parameters());
        let entry = |k: usize| self.curvature.get(k).map_or(0.0, |sum| sum.sum() - self.squares[k]);
        let mut matrix = Mat::from_fn(size, size, |p, q| entry(packed::index(p, q)));
        let share = |p: usize| self.at.log_shares[tastes.loadings[p].factor].exp();
        for p in tastes.first_share()..size {
            for q in tastes.first_share()..size {
                matrix[(p, q)] -= self.n_curved * share(p) * (f64::from(p == q) - share(q));
            }
        }
        matrix
    }
}

impl<L: Double> InLanes<'_, L> {
    /// Sets a block's factors, and its log weights up to a constant. Returns a control variate: the
    /// weights that the nodes would have if the posterior were normal. That integral is known, so
    /// dividing by it removes the nodes' error.
    #[inline(always)]
    fn place_nodes(
        &mut self,
        block: usize,
        stride: usize,
        proposal: &Proposal,
        nodes: &Nodes,
    ) -> L {
        let (tastes, zero, first) = (self.at.tastes, self.zero, block * L::WIDTH);
        let factors = &mut self.kept[block * stride..][..tastes.n_factors()];
        let (mut log, mut control) = (zero, zero);
        if tastes.n_deviates == 0 {
            factors.fill(zero);
            for lane in 0..L::WIDTH {
                log.set_lane(lane, self.at.log_shares.get(first + lane).copied().unwrap_or(ABSENT));
                if let Some(indicator) = factors.get_mut(first + lane) {
                    indicator.set_lane(lane, 1.0);
                }
            }
        } else {
            for (k, factor) in factors.iter_mut().enumerate() {
                *factor = zero.load(&nodes.factors.col_as_slice(k)[first..]);
            }
            let z = &mut factors[1..];
            let (mut stretch, mut squares, most) = (zero.splat(1.0), zero, TAIL / z.len() as f64);
            for (i, z) in z.iter_mut().enumerate() {
                let (square, tail) =
                    (*z * *z, most * (1.0 - proposal.root[packed::index(i, i)].powi(2)));
                *z = *z * zero.splat(1.0).plus_scaled(square, tail);
                stretch = stretch * zero.splat(1.0).plus_scaled(square, 3.0 * tail);
                (log, squares) = (log.plus_scaled(square, 0.5), squares.plus(*z, *z));
            }
            log += stretch.ln();
            control = log.plus_scaled(squares, -0.5 / TRUST);
            for i in (0..z.len()).rev() {
                let row = &proposal.root[packed::size(i)..][..=i];
                let deviation = z[i] * row[i];
                for (z, &entry) in z.iter_mut().zip(&row[..i]) {
                    *z = z.plus_scaled(deviation, -entry);
                }
                control = control.plus(deviation * (0.5 / TRUST - 0.5), deviation);
                z[i] = deviation + proposal.mode[i];
                log = log.minus(z[i] * 0.5, z[i]);
            }
        }
        self.logs[block] = log;
        control.exp()
    }

    /// Adds a block's log-likelihoods to its log weights, and keeps its probabilities and its `e`.
    #[inline(always)]
    fn weigh(&mut self, block: usize, stride: usize, answered: &Answered) {
        let (tastes, zero, m) = (self.at.tastes, self.zero, self.coefficients.len());
        let (factors, rest) =
            self.kept[block * stride..][..stride].split_at_mut(tastes.n_factors());
        let (e, p) = rest.split_at_mut(m + 1);
        self.coefficients.fill(zero);
        for (loading, &theta) in tastes.loadings[..tastes.first_share()].iter().zip(&self.at.theta)
        {
            let sum = &mut self.coefficients[loading.feature];
            *sum = sum.plus_scaled(factors[loading.factor], theta);
        }
        for (odds, x) in p.iter_mut().zip(answered.contrasts.chunks_exact(m)) {
            let mut lead = zero;
            for (&coefficient, &x) in self.coefficients.iter().zip(x) {
                lead = lead.plus_scaled(coefficient, x);
            }
            *odds = lead.min(zero.splat(MOST_LEAD));
        }
        for odds in p.iter_mut() {
            *odds = odds.exp();
        }
        let mut rest = &mut p[..];
        for sizes in answered.sizes.chunks(SETS_AT_ONCE) {
            let mut product = zero.splat(1.0);
            for &size in sizes {
                let (set, mut total);
                ((set, rest), total) = (rest.split_at_mut(size), zero.splat(1.0));
                for &odds in set.iter() {
                    total += odds;
                }
                let share = total.recip();
                for odds in set {
                    *odds = *odds * share;
                }
                product = product * total;
            }
            self.logs[block] = self.logs[block] - product.ln();
        }
        e[m] = zero.splat(1.0);
        by_tiles!(&mut e[..m], score_tile(zero, p, &answered.contrasts, m));
    }

    /// Turns the logs into posterior weights, and returns the log of their sum.
    #[inline(always)]
    fn normalise(&mut self) -> f64 {
        let (mut top, mut total) = (self.logs[0], self.zero);
        for &log in &self.logs {
            top = top.max(log);
        }
        let top = top.lanes().iter().copied().fold(f64::MIN, f64::max);
        for log in &mut self.logs {
            *log = (*log + -top).max(self.zero.splat(-200.0)).exp();
            total += *log;
        }
        let total = total.sum();
        for weight in &mut self.logs {
            *weight = *weight * total.recip();
        }
        top + total.ln()
    }

    #[inline(always)]
    fn add_scores(&mut self, block: usize, stride: usize) {
        let (tastes, weight) = (self.at.tastes, self.logs[block]);
        let (factors, e) = self.kept[block * stride..].split_at(tastes.n_factors());
        let (score, means) = self.sums.split_at_mut(tastes.n_parameters());
        for (sum, loading) in score.iter_mut().zip(&tastes.loadings) {
            *sum = sum.plus(weight * factors[loading.factor], e[loading.feature]);
        }
        packed::add_multiple(means, weight, factors);
    }

    #[inline(always)]
    fn add_curvature(&mut self, block: usize, stride: usize, answered: &Answered, weight: f64) {
        let (tastes, zero, m) = (self.at.tastes, self.zero, self.coefficients.len());
        let (factors, rest) = self.kept[block * stride..][..stride].split_at(tastes.n_factors());
        let (e, mut p) = rest.split_at(m + 1);
        for i in 0..=m {
            for j in 0..=i {
                self.inner[packed::size(i) + j] = e[i] * e[j];
            }
        }
        let mut contrasts = answered.contrasts.chunks_exact(m);
        for &size in &answered.sizes {
            let (mean, set) = (&mut self.coefficients, contrasts.clone().zip(&p[..size]));
            mean.fill(zero);
            for (x, &p) in set.clone() {
                for (mean, &x) in mean.iter_mut().zip(x) {
                    *mean = mean.plus_scaled(p, x);
                }
            }
            // M = Σ p (x - mean) x'
            for (x, &p) in set {
                for i in 0..m {
                    let scaled = p * (mean[i] + -x[i]);
                    for (entry, &x) in self.inner[packed::size(i)..][..=i].iter_mut().zip(x) {
                        *entry = entry.plus_scaled(scaled, x);
                    }
                }
            }
            p = &p[size..];
            contrasts.nth(size - 1);
        }
        for (k, &Loading { feature, factor }) in tastes.loadings.iter().enumerate() {
            let (scaled, row) = (self.logs[block] * weight * factors[factor], packed::size(k));
            for (sum, other) in self.curvature[row..][..=k].iter_mut().zip(&tastes.loadings) {
                let entry = self.inner[packed::index(feature, other.feature)];
                *sum = sum.plus(scaled * factors[other.factor], entry);
            }
        }
    }

    #[inline(always)]
    fn collect(&mut self, weight: f64) {
        let (tastes, Person { score, factors, .. }) = (self.at.tastes, &mut self.person);
        score.clear();
        factors.clear();
        for (k, sum) in self.sums.iter().enumerate() {
            if k < tastes.n_parameters() {
                score.push(sum.sum());
            } else {
                factors.push(sum.sum());
            }
        }
        // The normalising constant of the shares is not in the Hessian yet, so `s s'` is taken
        // before its derivative is subtracted from the score.
        if weight > 0.0 {
            for p in 0..score.len() {
                add_multiple(&mut self.squares[packed::size(p)..][..=p], weight * score[p], score);
            }
        }
        let first = tastes.first_share();
        for (score, log) in score[first..].iter_mut().zip(&self.at.log_shares[1..]) {
            *score -= log.exp();
        }
    }
}

/// `N` entries of `e = -Σ p x`, over contrasts `x` of `m` features.
#[inline(always)]
fn score_tile<L: Double, const N: usize>(
    first: usize,
    zero: L,
    p: &[L],
    contrasts: &[f64],
    m: usize,
) -> [L; N] {
    let mut sums = [zero; N];
    for (k, &p) in p.iter().enumerate() {
        for (sum, &x) in sums.iter_mut().zip(&contrasts[k * m + first..][..N]) {
            *sum = sum.minus(p, zero.splat(x));
        }
    }
    sums
}
