//! Arithmetic on numbers with units.

use std::array::from_fn;

use crate::Amount;
use crate::device::dimensions::{DIMENSIONS, Dimension};
use crate::refusal::rounded;

/// Fewer than would show the rounding of a few steps of arithmetic.
const DIGITS: usize = 14;
const PURE: [f64; 6] = [0.0; 6];

#[derive(Debug, Clone)]
pub struct Measure {
    /// In SI units.
    value: f64,
    /// As a `Dimension` has them.
    powers: [f64; 6],
    /// That of its first term. The result is written in it, if it still fits.
    unit: String,
}

impl From<Amount> for Measure {
    fn from(Amount { number, unit }: Amount) -> Self {
        let dimension = Dimension::of_unit(&unit).filter(|_| !unit.is_empty());
        let powers = dimension.map_or(PURE, |dimension| dimension.powers.map(f64::from));
        Self { value: number * Amount::size_of_unit(&unit), powers, unit }
    }
}

impl Measure {
    fn dimension(&self) -> Option<&'static Dimension> {
        DIMENSIONS.iter().find(|dimension| dimension.powers.map(f64::from) == self.powers)
    }

    fn noun(&self) -> &'static str {
        let other = if self.powers == PURE { "a bare number" } else { "a product of units" };
        self.dimension().map_or(other, |dimension| dimension.name)
    }

    pub fn negated(self) -> Self {
        Self { value: -self.value, ..self }
    }

    pub fn plus(self, other: Self) -> Result<Self, String> {
        if self.powers != other.powers {
            return Err(format!(
                "adds {} to {}. Give both a unit of one kind or scale, or neither",
                other.noun(),
                self.noun()
            ));
        }
        Ok(Self { value: self.value + other.value, ..self })
    }

    pub fn times(self, other: Self) -> Self {
        let powers = from_fn(|base| self.powers[base] + other.powers[base]);
        Self {
            value: self.value * other.value,
            powers,
            unit: if self.unit.is_empty() { other.unit } else { self.unit },
        }
    }

    pub fn inverse(self) -> Self {
        Self { value: self.value.recip(), powers: self.powers.map(|power| -power), ..self }
    }

    pub fn raised(self, exponent: Self) -> Result<Self, String> {
        if exponent.powers != PURE {
            return Err(format!("has {} as a power. Give a bare number there", exponent.noun()));
        }
        let powers = self.powers.map(|power| power * exponent.value);
        Ok(Self { value: self.value.powf(exponent.value), powers, ..self })
    }

    pub fn amount(&self) -> Result<Amount, String> {
        if !self.value.is_finite() {
            return Err("has no finite value. Check for a division by 0, or a root of a negative number".into());
        }
        if self.powers == PURE {
            return Ok(Amount { number: rounded(self.value, DIGITS), unit: String::new() });
        }
        let dimension = self.dimension().ok_or("gives a product of units that no field takes. Check its terms")?;
        let own = dimension.size_of(&self.unit).filter(|_| !self.unit.is_empty()).map(|size| (&*self.unit, size));
        let (unit, size) = own.unwrap_or(dimension.units[0]);
        Ok(Amount { number: rounded(self.value / size, DIGITS), unit: unit.into() })
    }
}
