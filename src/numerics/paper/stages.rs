//! One quantity at the three stages of a step, laid out to fill one vector register.

use std::ops::{Add, Div, Mul, Sub};

/// The fourth lane repeats the third.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub struct Stages([f64; 4]);

impl Stages {
    #[inline(always)]
    pub fn new([first, second, third]: [f64; 3]) -> Self {
        Self([first, second, third, third])
    }

    #[inline(always)]
    pub fn all(value: f64) -> Self {
        Self([value; 4])
    }

    #[inline(always)]
    pub fn values(self) -> [f64; 3] {
        [self.0[0], self.0[1], self.0[2]]
    }

    /// The value at the end of the step.
    #[inline(always)]
    pub fn last(self) -> f64 {
        self.0[2]
    }

    #[inline(always)]
    pub fn dot(self, weights: Self) -> f64 {
        let Self([first, second, third, _]) = self * weights;
        first + second + third
    }

    /// The product with the matrix that has these columns.
    #[inline(always)]
    pub fn mapped_by(self, columns: &[Self; 3]) -> Self {
        columns[0] * self.0[0] + columns[1] * self.0[1] + columns[2] * self.0[2]
    }
}

macro_rules! lane_by_lane {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Stages {
            type Output = Self;

            #[inline(always)]
            fn $method(self, Self(other): Self) -> Self {
                let [a, b, c, d] = self.0;
                Self([a.$method(other[0]), b.$method(other[1]), c.$method(other[2]), d.$method(other[3])])
            }
        }

        impl $operator<f64> for Stages {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::all(other))
            }
        }
    )*};
}

lane_by_lane!(Add add, Sub sub, Mul mul, Div div);
