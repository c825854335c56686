//! A known formula, as `formula_args()` in R gives it.

use mixchoice_engine::decide::formula::{Formula, Operation, Step};
use mixchoice_engine::error::Result;

use crate::read::{Read, invalid};
use crate::value::Value;

/// In the order of `formula_steps` in R/decide-formula.R, after the constant and the column.
const OPERATIONS: [Operation; 10] = [
    Operation::Add,
    Operation::Subtract,
    Operation::Multiply,
    Operation::Divide,
    Operation::Power,
    Operation::Least,
    Operation::Most,
    Operation::Above,
    Operation::Exp,
    Operation::Log,
];

/// Three numbers for each step: its kind, and then its value, its column, or two earlier steps. All
/// places are counted from zero.
pub struct FormulaArgs(pub Formula);

impl Read for FormulaArgs {
    fn read(value: Value, name: &str) -> Result<Self> {
        let step = |(place, own): (usize, &[f64])| match own
            .iter()
            .map(|&x| x as usize)
            .collect::<Vec<_>>()[..]
        {
            [0, _, _] => Ok(Step::Constant(own[1])),
            [1, column, _] => Ok(Step::Column(column)),
            [kind, a, b] if a.max(b) < place && kind - 2 < OPERATIONS.len() => {
                Ok(Step::Apply(OPERATIONS[kind - 2], a, b))
            }
            _ => invalid(name),
        };
        let steps =
            Vec::<f64>::read(value, name)?.chunks(3).enumerate().map(step).collect::<Result<_>>();
        Ok(Self(Formula(steps?)))
    }
}
