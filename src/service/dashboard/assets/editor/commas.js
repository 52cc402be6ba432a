// What a comma between digits means: a decimal point, a mark of thousands, or the end of a value in a list.

/** The text in plain form, if it has one meaning. Otherwise one for each. @typedef {string[]} Meanings */

const DECIMAL_COMMA = /^[-+]?\d+,\d+(?![\d.,])/;
const THOUSANDS = /^[-+]?[1-9]\d{0,2}(,\d{3})+(?![\d,])/;

/** @param {string} text one number, perhaps with a unit @returns {Meanings} */
export function meaningsOfNumber(text) {
  const meanings = [];
  if (DECIMAL_COMMA.test(text)) meanings.push(text.replace(",", "."));
  if (THOUSANDS.test(text)) meanings.push(text.replaceAll(",", ""));
  return meanings.length > 0 ? meanings : [text];
}

/** @param {string} run digits and commas, with no space @returns {Meanings} */
function meaningsOfRun(run) {
  const parted = run.replaceAll(",", ", ");
  if (run.includes(".") || /e.*,/i.test(run)) return [parted];
  const single = meaningsOfNumber(run).filter((meaning) => meaning !== run);
  // Nobody starts a value of a list with a needless zero.
  return /,0\d/.test(run) && single.length > 0 ? single : [...single, parted];
}

/** @param {string} text numbers, each perhaps with a unit @returns {Meanings} */
export function meaningsOfList(text) {
  const meaningsOf = text.includes(";") ? meaningsOfNumber : meaningsOfRun;
  const runs = /[-+.\de]*\d(?:,\d[-+.\de]*)+/gi;
  // The first meaning of every run, the second of every run, and the last.
  const whole = [0, 1, 2].map((rank) =>
    text.replaceAll(
      runs,
      (run) =>
        meaningsOf(run)
          .slice(0, rank + 1)
          .at(-1) ?? run,
    ),
  );
  return [...new Set(whole)];
}
