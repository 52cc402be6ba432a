// The fields that belong to no run.
import { frequency, load, number } from "../format.js";

/** In m/s². */
const GRAVITY = 9.80665;

/** @param {RampState} state @param {string} [moved] the load, unless it is the voltage */
function loadOf({ voltage, value = 0 }, moved) {
  if (moved === "acceleration") return `${number(value / GRAVITY)} g`;
  return moved ? `${number(value)} Pa` : `${number(voltage)} V`;
}

/**
 * Every shape that the result has so far, with the route of its files.
 * @param {Result} result
 * @returns {{path: string, label: string, stress?: number}[]}
 */
export function shapesOf({ pull_in: pullIn, ramp, modes = [] }) {
  const states = ramp?.states.map((state, index) => ({
    path: `ramp/states/${index}`,
    label: `${loadOf(state, ramp.of)}, state ${index} of the ramp`,
    stress: state.peak_stress?.pascals_clear_of_corners,
  }));
  const vibrations = modes.flatMap((bias, position) =>
    bias.hertz.map((hertz, index) => ({
      path: `modes/${position}/${index}`,
      label: `${number(bias.voltage)} V, mode ${index + 1}, ${frequency(hertz)}`,
    })),
  );
  const stress = pullIn?.peak_stress?.pascals_clear_of_corners;
  return [
    ...(pullIn?.has_field ? [{ path: "pull_in", label: `pull-in, ${load(pullIn)}`, stress }] : []),
    ...(states ?? []),
    ...vibrations,
  ];
}
