// Devices that several suites solve.

/** It pulls in at 61 V. Its gap is not given in its unit of length. */
export const DRUM = {
  geometry: { outer: { circle: { radius: 20 } } },
  edges: { outer: "clamped" },
  device: {
    length_unit: "um",
    youngs_modulus: "160 GPa",
    poisson_ratio: 0.22,
    density: "2330 kg/m^3",
    thickness: "1 um",
    gap: "200 nm",
    dielectric: { thickness: "0.15 um", relative_permittivity: 3.9 },
  },
  solver: { tolerance: 1e-3 },
};
