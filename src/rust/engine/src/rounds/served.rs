//! What choices among sets of batches show of those batches' utilities.

use faer::{ColRef, Mat};

use crate::error::Result;
use crate::prior::principal_axes;
use crate::random::Stream;
use crate::response::logit::log_softmax;

#[derive(Clone, Copy)]
pub struct Served<'a> {
    /// The batches of each set in turn, from zero.
    pub sets: &'a [usize],
    pub set_size: usize,
    pub has_none: bool,
    /// An answer is a sequence of choices, each among the options that are left. This is 1 for each
    /// choice of the best, and -1 for one of the worst.
    pub picks: &'a [f64],
}

impl Served<'_> {
    /// A root of the information in one answer to each set. What is left for a later choice depends on
    /// the earlier ones, which are simulated.
    pub fn root(&self, utilities: ColRef<'_, f64>, stream: &mut Stream) -> Result<Mat<f64>> {
        let m = utilities.nrows();
        let (mut information, mut left, mut p) =
            (Mat::<f64>::zeros(m + 1, m + 1), Vec::new(), Vec::new());
        let utility = |option: usize| if option < m { utilities[option] } else { 0.0 };
        for set in self.sets.chunks(self.set_size) {
            left.clear();
            left.extend(set.iter().copied().chain(self.has_none.then_some(m)));
            for sign in self.picks {
                p.clear();
                p.extend(left.iter().map(|&option| sign * utility(option)));
                log_softmax(&mut p);
                p.iter_mut().for_each(|own| *own = own.exp());
                for (&a, p_a) in left.iter().zip(&p) {
                    information[(a, a)] += p_a;
                    left.iter().zip(&p).for_each(|(&b, p_b)| information[(a, b)] -= p_a * p_b);
                }
                left.swap_remove(stream.category(&p));
            }
        }
        principal_axes(&information.submatrix(0, 0, m, m).to_owned(), 0.5, 1e-10)
    }
}
