export const whole = (value: number) => Math.round(value).toLocaleString("en");
export const percent = (share: number, digits = 1) => `${(100 * share).toFixed(digits)}%`;
export const figures = (value: number, digits = 3) => String(Number(value.toPrecision(digits)));
export const scientific = (value: number, digits = 1) => value.toExponential(digits).replace("e+", "e");

/** Keeps trailing zeros, so that a column lines up, and takes an exponent when very large or small. */
export function significant(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size >= 1e7 || (size > 0 && size < 1e-4)) return scientific(value, digits - 1);
  return size >= 10 ** (digits - 1) ? whole(value) : value.toPrecision(digits);
}

export function duration(seconds: number): string {
  return seconds < 1 ? `${figures(1000 * seconds, 2)} ms` : `${figures(seconds)} s`;
}

export const fileSize = (bytes: number) =>
  bytes < 1e6 ? `${figures(bytes / 1e3, 3)} kB` : `${figures(bytes / 1e6, 3)} MB`;
