/**
 * The decimal prefix that suits values up to the highest, and its size.
 * @param {number} highest
 */
export function prefixFor(highest) {
  const step = Math.min(Math.max(Math.floor(Math.log10(highest * 1.0005) / 3), 0), 4);
  return { prefix: ["", "k", "M", "G", "T"][step], size: 1000 ** step };
}

/**
 * @param {number} value
 * @param {string} unit
 */
export function quantity(value, unit) {
  const { prefix, size } = prefixFor(value);
  return `${size === 1 ? Math.round(value) : (value / size).toPrecision(3)} ${prefix}${unit}`;
}

/** @param {number} bitsPerSecond */
export const rate = (bitsPerSecond) => quantity(bitsPerSecond, "bit/s");

/** @param {number} fraction */
export const percent = (fraction) => `${Number((100 * fraction).toPrecision(3))}%`;
