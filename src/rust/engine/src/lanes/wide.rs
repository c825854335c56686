//! A block of draws in vector registers: one cache line, which is one AVX-512 register, two of AVX2
//! or four of NEON.
//!
//! Each instruction set has its own implementation, without loops or type parameters. The kernels
//! inline thousands of these operations, and any more general form takes far longer to compile.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use pulp::{Simd, cast};

use super::{Double, Lanes, Number, math};

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Block<N, S, const WIDTH: usize> {
    values: [N; WIDTH],
    simd: S,
}

pub type Wide<S> = Block<f64, S, 8>;
pub type Narrow<S> = Block<f32, S, 16>;

impl<N: Number, S, const WIDTH: usize> Block<N, S, WIDTH> {
    pub fn zero(simd: S) -> Self {
        Self { values: [N::default(); WIDTH], simd }
    }
}

/// Applies one of pulp's operations to the registers with these numbers.
macro_rules! by_register {
    ($register:ty, [$($k:literal)*], $operation:ident($a:ident $(, $other:ident)*)) => {{
        type Registers = [$register; [$($k),*].len()];
        let (simd, x) = ($a.simd, [cast::<_, Registers>($a.values) $(, cast($other.values))*]);
        Self { values: cast(by_register!(simd.$operation, x, [$($k)*] $($other)*)), simd }
    }};
    ($simd:ident.$operation:ident, $x:ident, [$($k:literal)*]) => {
        [$($simd.$operation($x[0][$k])),*]
    };
    ($simd:ident.$operation:ident, $x:ident, [$($k:literal)*] $b:ident) => {
        [$($simd.$operation($x[0][$k], $x[1][$k])),*]
    };
    ($simd:ident.$operation:ident, $x:ident, [$($k:literal)*] $b:ident $c:ident) => {
        [$($simd.$operation($x[0][$k], $x[1][$k], $x[2][$k])),*]
    };
}

/// Defines a kind of lanes from pulp's names for its numbers.
macro_rules! lanes {
    (
        $name:ty: [$number:ty; $width:literal] from $convert:ident, $smallest:literal, $math:path;
        $register:ty, $all:tt, $long:ident; $($operator:ident, $method:ident, $operation:ident;)*
        => $splat:ident, $neg:ident, $plus:ident, $minus:ident, $min:ident, $max:ident, $abs:ident,
        $sqrt:ident
    ) => {
        $(
            impl $operator for $name {
                type Output = Self;
                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    by_register!($register, $all, $operation(self, other))
                }
            }

            impl $operator<f64> for $name {
                type Output = Self;
                #[inline(always)]
                fn $method(self, other: f64) -> Self {
                    self.$method(self.splat(other))
                }
            }
        )*

        impl Neg for $name {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                by_register!($register, $all, $neg(self))
            }
        }

        impl AddAssign for $name {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl Lanes for $name {
            const WIDTH: usize = $width;
            const SMALLEST_RATIO: f64 = $smallest;
            type Number = $number;

            #[inline(always)]
            fn vectorised<T>(self, kernel: impl FnOnce() -> T) -> T {
                Simd::vectorize(self.simd, kernel)
            }
            #[inline(always)]
            fn splat(self, value: impl Number) -> Self {
                let register = self.simd.$splat(value.$convert());
                let values = cast([register; size_of::<$name>() / size_of::<$register>()]);
                Self { values, ..self }
            }
            #[inline(always)]
            fn lanes(&self) -> &[$number] {
                &self.values
            }
            #[inline(always)]
            fn lanes_mut(&mut self) -> &mut [$number] {
                &mut self.values
            }
            #[inline(always)]
            fn plus(self, a: Self, b: Self) -> Self {
                by_register!($register, $all, $plus(a, b, self))
            }
            #[inline(always)]
            fn minus(self, a: Self, b: Self) -> Self {
                by_register!($register, $all, $minus(a, b, self))
            }
            #[inline(always)]
            fn min(self, other: Self) -> Self {
                by_register!($register, $all, $min(self, other))
            }
            #[inline(always)]
            fn max(self, other: Self) -> Self {
                by_register!($register, $all, $max(self, other))
            }
            #[inline(always)]
            fn abs(self) -> Self {
                by_register!($register, $all, $abs(self))
            }
            #[inline(always)]
            fn sqrt(self) -> Self {
                by_register!($register, $all, $sqrt(self))
            }
            #[inline($long)]
            fn exp(self) -> Self {
                use $math as functions;
                functions::exp(self)
            }
            #[inline($long)]
            fn ln(self) -> Self {
                use $math as functions;
                functions::ln(self)
            }
        }
    };
}

/// `$long` says whether `exp` and `ln` are inlined, which only vector instructions need.
macro_rules! wide {
    ($simd:ty, $all:tt, $long:ident) => {
        lanes! {
            Wide<$simd>: [f64; 8] from double, 1e-9, math;
            <$simd as Simd>::f64s, $all, $long;
            Add, add, add_f64s; Sub, sub, sub_f64s; Mul, mul, mul_f64s; Div, div, div_f64s;
            => splat_f64s, neg_f64s, mul_add_e_f64s, negate_mul_add_e_f64s,
            min_f64s, max_f64s, abs_f64s, sqrt_f64s
        }
    };
}

/// Both precisions for a set of vector instructions.
macro_rules! wide_and_narrow {
    ($simd:ty, $all:tt) => {
        wide!($simd, $all, always);
        lanes! {
            Narrow<$simd>: [f32; 16] from single, 1e-3, math::single;
            <$simd as Simd>::f32s, $all, always;
            Add, add, add_f32s; Sub, sub, sub_f32s; Mul, mul, mul_f32s; Div, div, div_f32s;
            => splat_f32s, neg_f32s, mul_add_e_f32s, negate_mul_add_e_f32s,
            min_f32s, max_f32s, abs_f32s, sqrt_f32s
        }

        impl Double for Wide<$simd> {
            type Single = Narrow<$simd>;
            const HALVES: bool = true;

            fn single(self) -> Self::Single {
                Block::zero(self.simd)
            }
        }
    };
}

#[cfg(all(target_arch = "x86_64", feature = "avx512"))]
wide_and_narrow!(pulp::x86::V4, [0]);
#[cfg(target_arch = "x86_64")]
wide_and_narrow!(pulp::x86::V3, [0 1]);
#[cfg(target_arch = "aarch64")]
wide_and_narrow!(pulp::aarch64::Neon, [0 1 2 3]);
wide!(pulp::Scalar, [0 1 2 3 4 5 6 7], never);

/// Without vector instructions, single precision is no faster.
impl Double for Wide<pulp::Scalar> {
    type Single = Self;
    const HALVES: bool = false;

    fn single(self) -> Self {
        self
    }
}
