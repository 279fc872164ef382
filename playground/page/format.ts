export const whole = (value: number) => Math.round(value).toLocaleString("en");
export const percent = (share: number, digits = 1) => `${(100 * share).toFixed(digits)}%`;
export const figures = (value: number, digits = 3) => String(Number(value.toPrecision(digits)));
export const scientific = (value: number, digits = 1) => value.toExponential(digits).replace("e+", "e");

export function duration(seconds: number): string {
  return seconds < 1 ? `${figures(1000 * seconds, 2)} ms` : `${figures(seconds)} s`;
}
