// Designs a linear-phase low-pass filter whose worst error, over both bands, is as small as it can be.
// That is the equiripple filter of Parks and McClellan, and it takes no derivative and no algorithm of its own.
import { minimizeMax } from "sreda";

const TAPS = 31;
const HALF = (TAPS - 1) / 2;
// Frequencies are shares of the Nyquist frequency. An error in the stop band counts ten times.
const BANDS = [
  { from: 0, to: 0.3, gain: 1, weight: 1 },
  { from: 0.45, to: 1, gain: 0, weight: 10 },
];
const POINTS_PER_BAND = 200;

const points = BANDS.flatMap(({ from, to, ...wanted }) =>
  Array.from({ length: POINTS_PER_BAND }, (_, i) => ({
    frequency: from + ((to - from) * i) / (POINTS_PER_BAND - 1),
    ...wanted,
  })),
);

/** The taps are symmetric, so `half` holds the middle one and those to one side of it. */
const gainOf = (half, frequency) =>
  half.reduce((sum, tap, k) => sum + (k === 0 ? tap : 2 * tap * Math.cos(Math.PI * k * frequency)), 0);

const { x, value, weights, report } = await minimizeMax({
  x0: new Float64Array(HALF + 1),
  functions: (half) => points.map(({ frequency, gain, weight }) => weight * (gainOf(half, frequency) - gain)),
  absolute: true,
});

const taps = [...x.slice(1).reverse(), ...x];
const peaks = points.filter((_, i) => weights[i] > 0);
console.log(`${report.status} after ${report.evaluations} calls`);
console.log(`pass band ripple ${value.toPrecision(6)}`);
console.log(`stop band ${(20 * Math.log10(value / BANDS[1].weight)).toFixed(1)} dB`);
console.log(`the error peaks at ${peaks.length} frequencies`);
console.log(`taps ${taps.map((tap) => tap.toFixed(5)).join(" ")}`);
