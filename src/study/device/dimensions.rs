//! What a quantity can measure, and the units of each.

pub struct Dimension {
    /// Of the metre, the kilogram, the second, the volt, the kelvin and the degree Celsius.
    pub powers: [i8; 6],
    pub name: &'static str,
    pub example: &'static str,
    /// Spelt without spaces, dots, carets or brackets, with their sizes in SI units.
    pub units: &'static [(&'static str, f64)],
}

pub const LENGTH: Dimension = Dimension {
    powers: [1, 0, 0, 0, 0, 0],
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
    powers: [-1, 1, -2, 0, 0, 0],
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
    powers: [-2, 1, -1, 0, 0, 0],
    name: "a damping coefficient",
    example: "2e4 Pa s/m",
    units: &[("Pas/m", 1.0), ("kPas/m", 1e3), ("MPas/m", 1e6), ("Ns/m3", 1.0), ("kg/m2s", 1.0), ("kg/m2/s", 1.0)],
};

pub const STRESS_GRADIENT: Dimension = Dimension {
    powers: [-2, 1, -2, 0, 0, 0],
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

pub const ACCELERATION: Dimension = Dimension {
    powers: [1, 0, -2, 0, 0, 0],
    name: "an acceleration",
    example: "500 g",
    units: &[("m/s2", 1.0), ("g", GRAVITY), ("G", GRAVITY)],
};

pub const DENSITY: Dimension = Dimension {
    powers: [-3, 1, 0, 0, 0, 0],
    name: "a density",
    example: "2330 kg/m^3",
    units: &[("kg/m3", 1.0), ("g/cm3", 1e3), ("g/cc", 1e3), ("kg/um3", 1e18)],
};

pub const VISCOSITY: Dimension = Dimension {
    powers: [-1, 1, -1, 0, 0, 0],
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
    powers: [0, 0, 1, 0, 0, 0],
    name: "a time",
    example: "2 us",
    units: &[("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9), ("ps", 1e-12)],
};

/// The two scales differ by more than a factor, so neither is turned into the other but by `read_kelvin`.
pub const KELVIN: Dimension =
    Dimension { powers: [0, 0, 0, 0, 1, 0], name: "a temperature", example: "85 degC", units: &[("K", 1.0)] };
pub const CELSIUS: Dimension =
    Dimension { powers: [0, 0, 0, 0, 0, 1], units: &[("degC", 1.0), ("°C", 1.0), ("℃", 1.0), ("C", 1.0)], ..KELVIN };
pub const ZERO_CELSIUS: f64 = 273.15;

pub const EXPANSION: Dimension = Dimension {
    powers: [0, 0, 0, 0, -1, 0],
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
    powers: [0, 1, -2, 0, 0, 0],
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
    powers: [1, 1, -2, 0, 0, 0],
    name: "a force",
    example: "0.5 uN",
    units: &[("N", 1.0), ("mN", 1e-3), ("uN", 1e-6), ("nN", 1e-9), ("pN", 1e-12)],
};

/// A voltage may be a bare number.
pub const VOLTAGE: Dimension = Dimension {
    powers: [0, 0, 0, 1, 0, 0],
    name: "a voltage",
    example: "45 V",
    units: &[("V", 1.0), ("mV", 1e-3), ("kV", 1e3), ("v", 1.0), ("", 1.0)],
};

pub const FREQUENCY: Dimension = Dimension {
    powers: [0, 0, -1, 0, 0, 0],
    name: "a frequency",
    example: "100 kHz",
    units: &[("Hz", 1.0), ("kHz", 1e3), ("MHz", 1e6), ("GHz", 1e9)],
};

pub const SPEED: Dimension = Dimension {
    powers: [1, 0, -1, 0, 0, 0],
    name: "a speed",
    example: "0.1 m/s",
    units: &[("m/s", 1.0), ("cm/s", 1e-2), ("mm/s", 1e-3)],
};

pub const CAPACITANCE: Dimension = Dimension {
    powers: [2, 1, -2, -2, 0, 0],
    name: "a capacitance",
    example: "20 fF",
    units: &[("F", 1.0), ("nF", 1e-9), ("pF", 1e-12), ("fF", 1e-15), ("aF", 1e-18)],
};

pub const ELECTRIC_FIELD: Dimension = Dimension {
    powers: [-1, 0, 0, 1, 0, 0],
    name: "an electric field",
    example: "10 MV/cm",
    units: &[("V/m", 1.0), ("MV/m", 1e6), ("V/um", 1e6), ("V/nm", 1e9), ("kV/cm", 1e5), ("MV/cm", 1e8), ("kV/mm", 1e6)],
};

pub const DIMENSIONS: [Dimension; 18] = [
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
    ELECTRIC_FIELD,
];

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
    /// That which a `unit` measures.
    pub fn of_unit(unit: &str) -> Option<&'static Self> {
        DIMENSIONS.iter().find(|dimension| dimension.size_of(unit).is_some())
    }

    pub fn size_of(&self, unit: &str) -> Option<f64> {
        let plain = SPELLINGS.iter().fold(unit.to_owned(), |unit, (long, short)| unit.replace(long, short));
        let plain: String = plain.chars().filter(|&c| !c.is_whitespace() && !"·⋅*.^()".contains(c)).collect();
        self.units.iter().find(|(name, _)| *name == plain).map(|&(_, size)| size)
    }
}
