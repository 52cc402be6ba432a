//! Physical quantities as people write them: "20 um", "169GPa", "1.5e-6 m".

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Refusal;
use crate::refusal::{quoted, rounded};

/// A number with its unit, such as "20 um" or "169 GPa".
#[derive(Debug, Clone, PartialEq, Serialize, ToSchema)]
#[schema(value_type = String)]
pub struct Quantity(serde_json::Value);

/// Takes any value, so that a bare number can be refused for what it lacks.
impl<'de> Deserialize<'de> for Quantity {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        serde_json::Value::deserialize(deserializer).map(Self)
    }
}

pub struct Dimension {
    name: &'static str,
    example: &'static str,
    /// Spelt without spaces, dots, carets or brackets, with their sizes in SI units.
    units: &'static [(&'static str, f64)],
}

pub const LENGTH: Dimension = Dimension {
    name: "a length",
    example: "20 um",
    units: &[
        ("m", 1.0),
        ("cm", 1e-2),
        ("mm", 1e-3),
        ("um", 1e-6),
        ("nm", 1e-9),
        ("pm", 1e-12),
        ("Å", 1e-10),
        ("in", 0.0254),
        ("mil", 2.54e-5),
        ("ft", 0.3048),
    ],
};

pub const PRESSURE: Dimension = Dimension {
    name: "a pressure",
    example: "50 MPa",
    units: &[
        ("Pa", 1.0),
        ("kPa", 1e3),
        ("MPa", 1e6),
        ("GPa", 1e9),
        ("TPa", 1e12),
        ("N/m2", 1.0),
        ("N/mm2", 1e6),
        ("bar", 1e5),
        ("mbar", 100.0),
        ("atm", 101_325.0),
        ("Torr", 101_325.0 / 760.0),
        ("psi", 6_894.757_293_168),
        ("ksi", 6_894_757.293_168),
    ],
};

/// A pressure for each unit of speed.
pub const DAMPING: Dimension = Dimension {
    name: "a damping coefficient",
    example: "2e4 Pa s/m",
    units: &[("Pas/m", 1.0), ("kPas/m", 1e3), ("MPas/m", 1e6), ("Ns/m3", 1.0), ("kg/m2s", 1.0), ("kg/m2/s", 1.0)],
};

pub const STRESS_GRADIENT: Dimension = Dimension {
    name: "a stress gradient",
    example: "10 MPa/um",
    units: &[
        ("Pa/m", 1.0),
        ("Pa/um", 1e6),
        ("kPa/um", 1e9),
        ("MPa/um", 1e12),
        ("GPa/um", 1e15),
        ("MPa/nm", 1e15),
        ("MPa/mm", 1e9),
    ],
};

/// In metres a second squared.
pub const GRAVITY: f64 = 9.806_65;

pub const ACCELERATION: Dimension =
    Dimension { name: "an acceleration", example: "500 g", units: &[("m/s2", 1.0), ("g", GRAVITY), ("G", GRAVITY)] };

pub const DENSITY: Dimension = Dimension {
    name: "a density",
    example: "2330 kg/m^3",
    units: &[("kg/m3", 1.0), ("g/cm3", 1e3), ("g/cc", 1e3), ("kg/um3", 1e18)],
};

pub const VISCOSITY: Dimension = Dimension {
    name: "a viscosity",
    example: "1.83e-5 Pa s",
    units: &[
        ("Pas", 1.0),
        ("mPas", 1e-3),
        ("uPas", 1e-6),
        ("cP", 1e-3),
        ("Ns/m2", 1.0),
        ("kg/ms", 1.0),
        ("kg/m/s", 1.0),
    ],
};

pub const TIME: Dimension = Dimension {
    name: "a time",
    example: "2 us",
    units: &[("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9), ("ps", 1e-12)],
};

/// The two scales differ by more than a factor, so neither is turned into the other but by `read_kelvin`.
const KELVIN: Dimension = Dimension { name: "a temperature", example: "85 degC", units: &[("K", 1.0)] };
const CELSIUS: Dimension = Dimension { units: &[("degC", 1.0), ("°C", 1.0), ("℃", 1.0), ("C", 1.0)], ..KELVIN };
const ZERO_CELSIUS: f64 = 273.15;

pub const EXPANSION: Dimension = Dimension {
    name: "a coefficient of expansion",
    example: "14.2 ppm/K",
    units: &[
        ("ppm/K", 1e-6),
        ("ppm/degC", 1e-6),
        ("ppm/°C", 1e-6),
        ("um/mK", 1e-6),
        ("1/K", 1.0),
        ("/K", 1.0),
        ("K-1", 1.0),
    ],
};

pub const WORK_PER_AREA: Dimension = Dimension {
    name: "a work for each unit of area",
    example: "1 mJ/m^2",
    units: &[
        ("J/m2", 1.0),
        ("mJ/m2", 1e-3),
        ("uJ/m2", 1e-6),
        ("nJ/m2", 1e-9),
        ("N/m", 1.0),
        ("mN/m", 1e-3),
        ("erg/cm2", 1e-3),
    ],
};

pub const FORCE: Dimension = Dimension {
    name: "a force",
    example: "0.5 uN",
    units: &[("N", 1.0), ("mN", 1e-3), ("uN", 1e-6), ("nN", 1e-9), ("pN", 1e-12)],
};

/// A voltage may be a bare number.
pub const VOLTAGE: Dimension = Dimension {
    name: "a voltage",
    example: "45 V",
    units: &[("V", 1.0), ("mV", 1e-3), ("kV", 1e3), ("v", 1.0), ("", 1.0)],
};

const FREQUENCY: Dimension = Dimension {
    name: "a frequency",
    example: "100 kHz",
    units: &[("Hz", 1.0), ("kHz", 1e3), ("MHz", 1e6), ("GHz", 1e9)],
};

const SPEED: Dimension =
    Dimension { name: "a speed", example: "0.1 m/s", units: &[("m/s", 1.0), ("cm/s", 1e-2), ("mm/s", 1e-3)] };

const CAPACITANCE: Dimension = Dimension {
    name: "a capacitance",
    example: "20 fF",
    units: &[("F", 1.0), ("nF", 1e-9), ("pF", 1e-12), ("fF", 1e-15), ("aF", 1e-18)],
};

const DIMENSIONS: [Dimension; 17] = [
    LENGTH,
    PRESSURE,
    DAMPING,
    STRESS_GRADIENT,
    ACCELERATION,
    DENSITY,
    VISCOSITY,
    TIME,
    VOLTAGE,
    FREQUENCY,
    CAPACITANCE,
    KELVIN,
    CELSIUS,
    EXPANSION,
    WORK_PER_AREA,
    FORCE,
    SPEED,
];

/// Files write their size with few digits, so a millimetre may come out as 1.00001 mm.
const SAME_UNIT: f64 = 1e-4;

const SPELLINGS: [(&str, &str); 16] = [
    ("µ", "u"),
    ("μ", "u"),
    ("\u{212B}", "Å"),
    ("²", "2"),
    ("³", "3"),
    ("metres", "m"),
    ("meters", "m"),
    ("metre", "m"),
    ("meter", "m"),
    ("microns", "um"),
    ("micron", "um"),
    ("micro", "u"),
    ("milli", "m"),
    ("nano", "n"),
    ("inches", "in"),
    ("inch", "in"),
];

impl Dimension {
    fn size_of(&self, unit: &str) -> Option<f64> {
        let plain = SPELLINGS.iter().fold(unit.to_owned(), |unit, (long, short)| unit.replace(long, short));
        let plain: String = plain.chars().filter(|&c| !c.is_whitespace() && !"·⋅*.^()".contains(c)).collect();
        self.units.iter().find(|(name, _)| *name == plain).map(|&(_, size)| size)
    }
}

impl Quantity {
    /// If it was written as a bare number.
    pub fn number(&self) -> Option<f64> {
        self.0.as_f64()
    }

    /// In SI units.
    pub fn read(&self, field: &str, dimension: &Dimension) -> Result<f64, Refusal> {
        self.parse(field, dimension, None).map_err(|message| Refusal::new(message).within(field))
    }

    pub fn read_positive(&self, field: &str, dimension: &Dimension) -> Result<f64, Refusal> {
        positive(field, self.read(field, dimension)?)
    }

    /// A temperature on either scale.
    pub fn read_kelvin(&self, field: &str) -> Result<f64, Refusal> {
        let in_celsius = || self.read(field, &CELSIUS).map(|degrees| degrees + ZERO_CELSIUS);
        match self.read(field, &KELVIN).or_else(|_| in_celsius())? {
            kelvin if kelvin >= 0.0 => Ok(kelvin),
            _ => Err(Refusal::new(format!("`{field}` is below absolute zero. Check its unit.")).within(field)),
        }
    }

    /// A unit of length, bare or with a factor: "um" or "0.5 mm".
    pub fn read_unit(&self, field: &str) -> Result<f64, Refusal> {
        positive(field, self.parse(field, &LENGTH, Some(1.0)).map_err(|message| Refusal::new(message).within(field))?)
    }

    fn parse(&self, field: &str, dimension: &Dimension, default: Option<f64>) -> Result<f64, String> {
        let Dimension { name, example, .. } = dimension;
        let written = self.0.as_str().map_or_else(|| self.0.to_string(), str::to_owned);
        let (text, shown) = (written.trim().replace('−', "-"), quoted(&written));
        let refuse = |fault: &str| Err(format!("`{field}` is {shown}, {fault}. Give {name}, such as \"{example}\"."));
        let (number, unit) = number_and_unit(&text);
        let Some(number) = (if number.is_empty() { default } else { number.parse().ok() }) else {
            return refuse("which does not start with a number");
        };
        if unit.starts_with(',') {
            return refuse("whose comma could be a decimal point or part thousands");
        }
        let Some(size) = dimension.size_of(unit) else {
            let known = dimension.units.iter().map(|(unit, _)| *unit).collect::<Vec<_>>().join(", ");
            return match DIMENSIONS.iter().find(|other| other.size_of(unit).is_some()) {
                _ if unit.trim().is_empty() => refuse("which has no unit"),
                Some(other) => refuse(&format!("which is {}", other.name)),
                None => refuse(&format!("whose unit is none of {known} (case matters)")),
            };
        };
        if (number * size).is_finite() { Ok(number * size) } else { refuse("which is too large") }
    }
}

fn number_and_unit(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c)).unwrap_or(text.len()))
}

/// A number in the unit that it was written in, whatever it measures.
#[derive(Debug, Clone, PartialEq)]
pub struct Amount {
    pub number: f64,
    /// Empty for a bare number.
    pub unit: String,
}

impl Amount {
    /// `None` unless it is a number, or a text of a number and a known unit.
    pub fn of(value: &serde_json::Value) -> Option<Self> {
        let Some(text) = value.as_str() else { return Some(Self { number: value.as_f64()?, unit: String::new() }) };
        let text = text.trim().replace('−', "-");
        let (number, unit) = number_and_unit(&text);
        let number = number.parse().ok().filter(|number: &f64| number.is_finite())?;
        let is_known = DIMENSIONS.iter().any(|dimension| dimension.size_of(unit).is_some());
        (is_known && !unit.is_empty())
            .then(|| Self { number, unit: unit.split_whitespace().collect::<Vec<_>>().join(" ") })
    }

    /// `None` if that unit measures something else.
    pub fn in_unit(&self, unit: &str) -> Option<f64> {
        /// Fewer than would show the rounding of a ratio of units.
        const DIGITS: usize = 15;
        let ratio = |dimension: &Dimension| Some(dimension.size_of(&self.unit)? / dimension.size_of(unit)?);
        DIMENSIONS.iter().find_map(ratio).map(|ratio| rounded(self.number * ratio, DIGITS))
    }

    /// In SI units; 1 for one that is unknown.
    pub fn size_of_unit(unit: &str) -> f64 {
        DIMENSIONS.iter().find_map(|dimension| dimension.size_of(unit)).unwrap_or(1.0)
    }

    /// As a request has it.
    pub fn written(number: f64, unit: &str) -> serde_json::Value {
        if unit.is_empty() { number.into() } else { format!("{number} {unit}").into() }
    }
}

/// Zero if it is left out.
pub fn or_zero(quantity: Option<&Quantity>, field: &str, dimension: &Dimension) -> Result<f64, Refusal> {
    quantity.map_or(Ok(0.0), |quantity| quantity.read(field, dimension))
}

pub fn zero_or_more(quantity: Option<&Quantity>, field: &str, dimension: &Dimension) -> Result<f64, Refusal> {
    match or_zero(quantity, field, dimension)? {
        ..0.0 => Err(Refusal::new(format!("`{field}` is below 0. Give 0 or more.")).within(field)),
        value => Ok(value),
    }
}

pub fn optional_positive(
    quantity: Option<&Quantity>,
    field: &str,
    dimension: &Dimension,
) -> Result<Option<f64>, Refusal> {
    quantity.map(|quantity| quantity.read_positive(field, dimension)).transpose()
}

/// A length in metres, as a device's `length_unit`.
pub fn length_unit_name(metres: f64) -> String {
    let named = LENGTH.units.iter().find(|(_, size)| (metres / size - 1.0).abs() < SAME_UNIT);
    named.map_or_else(|| format!("{} mm", rounded(metres * 1e3, 10)), |(name, _)| (*name).to_owned())
}

/// Metres in a unit that is written as a device's `length_unit` is.
pub fn read_length_unit(field: &str, text: &str) -> Result<f64, Refusal> {
    Quantity(text.into()).read_unit(field)
}

/// Gives a device a file's unit, unless it names another.
pub fn adopt_length_unit(device: &mut serde_json::Map<String, serde_json::Value>, metres: f64) -> Result<(), Refusal> {
    let (field, name) = ("length_unit", length_unit_name(metres));
    match device.get(field).filter(|given| !given.is_null()) {
        None => _ = device.insert(field.into(), name.into()),
        Some(given) if (Quantity(given.clone()).read_unit(field)? / metres - 1.0).abs() < SAME_UNIT => {}
        Some(_) => {
            let message = format!(
                "The file's unit is \"{name}\", and `{field}` differs. Remove it, or set `outline.unit` if the file's is wrong."
            );
            return Err(Refusal::new(message).within(field));
        }
    }
    Ok(())
}

fn positive(field: &str, value: f64) -> Result<f64, Refusal> {
    match value > 0.0 {
        true => Ok(value),
        false => Err(Refusal::new(format!("`{field}` is not above 0. Give a positive quantity.")).within(field)),
    }
}
