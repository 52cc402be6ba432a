// The fields that belong to no run.
import { frequency, load, number } from "../format.js";

/**
 * Every shape that the result has so far, with the route of its files.
 * @param {Result} result
 */
export function shapesOf({ pull_in: pullIn, ramp, modes = [] }) {
  const states = ramp?.states.map((state, index) => ({
    path: `ramp/states/${index}`,
    label: `${number(state.voltage)} V, state ${index} of the ramp`,
  }));
  const vibrations = modes.flatMap((bias, position) =>
    bias.hertz.map((hertz, index) => ({
      path: `modes/${position}/${index}`,
      label: `${number(bias.voltage)} V, mode ${index + 1}, ${frequency(hertz)}`,
    })),
  );
  return [
    ...(pullIn?.has_field ? [{ path: "pull_in", label: `pull-in, ${load(pullIn)}` }] : []),
    ...(states ?? []),
    ...vibrations,
  ];
}
