//! A block of draws in vector registers: one cache line, which is one AVX-512 register, two of AVX2
//! or four of NEON.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use pulp::Simd;

use super::{Double, Lanes, Number, math};

/// Applies one of pulp's operations register by register.
macro_rules! by_register {
    ($operation:ident($first:expr $(, $rest:expr)*)) => {{
        let mut result = $first;
        for k in 0..Self::REGISTERS {
            let value = result.simd.$operation($first.register(k) $(, $rest.register(k))*);
            result.set_register(k, value);
        }
        result
    }};
}

/// Defines a kind of lanes from pulp's names for its numbers.
macro_rules! lanes {
    (
        $name:ident: [$number:ty; $width:literal] from $convert:ident, $smallest:literal, $math:path;
        $register:ident, $per_register:ident, $view:ident, $view_mut:ident, $splat:ident;
        $($operator:ident, $method:ident, $operation:ident;)*
        => $neg:ident, $plus:ident, $minus:ident, $min:ident, $max:ident, $abs:ident
    ) => {
        #[derive(Clone, Copy)]
        #[repr(C, align(64))]
        pub struct $name<S: Simd> {
            values: [$number; $width],
            simd: S,
        }

        impl<S: Simd> $name<S> {
            const REGISTERS: usize = $width / S::$per_register;

            pub fn zero(simd: S) -> Self {
                Self { values: [0.0; $width], simd }
            }

            #[inline(always)]
            fn register(&self, k: usize) -> S::$register {
                S::$view(&self.values).0[k]
            }

            #[inline(always)]
            fn set_register(&mut self, k: usize, value: S::$register) {
                S::$view_mut(&mut self.values).0[k] = value;
            }
        }

        $(
            impl<S: Simd> $operator for $name<S> {
                type Output = Self;
                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    by_register!($operation(self, other))
                }
            }

            impl<S: Simd> $operator<f64> for $name<S> {
                type Output = Self;
                #[inline(always)]
                fn $method(self, other: f64) -> Self {
                    self.$method(self.splat(other))
                }
            }
        )*

        impl<S: Simd> Neg for $name<S> {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                by_register!($neg(self))
            }
        }

        impl<S: Simd> AddAssign for $name<S> {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl<S: Simd> Lanes for $name<S> {
            const WIDTH: usize = $width;
            const SMALLEST_RATIO: f64 = $smallest;
            type Number = $number;

            #[inline(always)]
            fn vectorised<T>(self, kernel: impl FnOnce() -> T) -> T {
                self.simd.vectorize(kernel)
            }
            #[inline(always)]
            fn splat(mut self, value: impl Number) -> Self {
                let register = self.simd.$splat(value.$convert());
                for k in 0..Self::REGISTERS {
                    self.set_register(k, register);
                }
                self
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
                by_register!($plus(a, b, self))
            }
            #[inline(always)]
            fn minus(self, a: Self, b: Self) -> Self {
                by_register!($minus(a, b, self))
            }
            #[inline(always)]
            fn min(self, other: Self) -> Self {
                by_register!($min(self, other))
            }
            #[inline(always)]
            fn max(self, other: Self) -> Self {
                by_register!($max(self, other))
            }
            #[inline(always)]
            fn abs(self) -> Self {
                by_register!($abs(self))
            }
            #[inline(always)]
            fn exp(self) -> Self {
                use $math as functions;
                functions::exp(self)
            }
            #[inline(always)]
            fn ln(self) -> Self {
                use $math as functions;
                functions::ln(self)
            }
        }
    };
}

lanes! {
    Wide: [f64; 8] from double, 1e-9, math;
    f64s, F64_LANES, as_simd_f64s, as_mut_simd_f64s, splat_f64s;
    Add, add, add_f64s; Sub, sub, sub_f64s; Mul, mul, mul_f64s; Div, div, div_f64s;
    => neg_f64s, mul_add_e_f64s, negate_mul_add_e_f64s, min_f64s, max_f64s, abs_f64s
}

lanes! {
    Narrow: [f32; 16] from single, 1e-3, math::single;
    f32s, F32_LANES, as_simd_f32s, as_mut_simd_f32s, splat_f32s;
    Add, add, add_f32s; Sub, sub, sub_f32s; Mul, mul, mul_f32s; Div, div, div_f32s;
    => neg_f32s, mul_add_e_f32s, negate_mul_add_e_f32s, min_f32s, max_f32s, abs_f32s
}

impl<S: Simd> Double for Wide<S> {
    type Single = Narrow<S>;
    /// Without vector instructions, single precision is no faster.
    const HALVES: bool = S::F64_LANES > 1;

    fn single(self) -> Narrow<S> {
        Narrow::zero(self.simd)
    }
}
