// A column of numbers as a piecewise-linear curve, with knots at its quantiles and flat beyond the ends.
import { arrayOf, oneOf } from "../../checks.ts";
import { descendingOrder } from "../../sort.ts";
import type { CategoryInput } from "./category.ts";
import {
  type BaseInput,
  type ColumnKind,
  type ColumnLearner,
  type Context,
  type Field,
  isFiniteNumber,
} from "./kind.ts";
import {
  learnNumeric,
  type NumberInput,
  numberLearner,
  numericReader,
  refuseNumber,
  type Spelling,
  type Summary,
  savedNumeric,
  withGaps,
} from "./number.ts";

/**
 * The features are a trend, which rises evenly from knot to knot; a hat function at each knot; and a term for a
 * missing value. The regulariser bears harder on the hats, so a curve bends only as far as its rows bear it out.
 */
export interface SplineInput extends BaseInput, Spelling {
  kind: "spline";
  /** Ascending. */
  knots: number[];
  /** The knot at the median. The trend is 0 there, and a missing value is put there. */
  median: number;
}

/** From the first knot to the last, which gives the trend a variance of about 1. */
const TREND_RISE = 3.5;
/** Of 0.3, 0.5 and 1, this had the best mean held-out score on ten tables. */
const HAT_HEIGHT = 0.5;

/** The last knot but one that is at most `value`, or else the first. */
function segmentOf(knots: number[], value: number): number {
  let low = 0;
  for (let length = knots.length - 1; length > 1; length -= length >> 1)
    low += (length >> 1) * +(knots[low + (length >> 1)] <= value);
  return low;
}

export const splineKind: ColumnKind<SplineInput> = {
  check(input, name) {
    const { knots } = input as SplineInput;
    savedNumeric({ knots: arrayOf(isFiniteNumber), median: oneOf([knots].flat()) })(input, name);
    if (knots.length < 2 || knots.some((knot, k) => knots[k - 1] >= knot))
      throw new Error("knots must ascend");
  },
  width: ({ knots }) => knots.length + 2,
  featureNames: ({ name, knots }) => [name, ...knots.map((knot) => `${name}@${knot}`), `${name}=(missing)`],
  reference: ({ knots, median }) => [1 + knots.indexOf(median), HAT_HEIGHT],
  encoder: (input) => (field) => {
    const { knots } = input;
    const middle = knots.indexOf(input.median);
    const slope = TREND_RISE / (knots.length - 1);
    const read = numericReader(input, field, Infinity);
    return {
      perRow: 3,
      write(start, end, { values, indices, stride, first, offset }) {
        const numbers = read(start, end);
        for (let i = 0, at = first; i < end - start; i++, at += stride) {
          const value = numbers[i];
          if (Number.isNaN(value)) refuseNumber(input, field, start + i, value);
          const isMissing = value === Infinity;
          const k = isMissing ? middle : segmentOf(knots, value);
          const share = isMissing
            ? 0
            : Math.min(1, Math.max(0, (value - knots[k]) / (knots[k + 1] - knots[k])));
          values[at] = slope * (k - middle + share);
          indices[at] = offset;
          values[at + 1] = HAT_HEIGHT * (1 - share);
          indices[at + 1] = offset + 1 + k;
          values[at + 2] = isMissing ? 1 : HAT_HEIGHT * share;
          indices[at + 2] = offset + 1 + (isMissing ? knots.length : k + 1);
        }
      },
    };
  },
};

/** Between these, the number of segments is the cube root of the rows, as for the bins of a histogram. */
const SEGMENTS = { fewest: 4, most: 64 };
/** This share of a segment's rows lies beyond each end, so that no outlier becomes a knot. */
const TRIMMED = 0.1;

const sum = (list: number[]) => list.reduce((total, value) => total + value);

/** The distinct values, ascending, and the weight of each. */
function distinctValues({ values, weights }: Context) {
  const distinct: number[] = [];
  const totals: number[] = [];
  const order = descendingOrder(values);
  for (let i = order.length - 1; i >= 0; i--) {
    // Adding 0 removes a −0, which JSON lacks.
    const value = values[order[i]] + 0;
    if (Number.isNaN(value)) continue;
    const weight = weights ? weights[order[i]] : 1;
    if (distinct.length > 0 && value === distinct[distinct.length - 1]) totals[totals.length - 1] += weight;
    else distinct[totals.push(weight) - 1] = value;
  }
  return { distinct, totals };
}

/** `shares` ascend. */
function quantiles(distinct: number[], totals: number[], shares: number[]): number[] {
  const total = sum(totals);
  let k = 0;
  let below = totals[0];
  return shares.map((share) => {
    while (below < share * total && k < distinct.length - 1) below += totals[++k];
    return distinct[k];
  });
}

function placeKnots(
  _: Field,
  context: Context,
  { least, most, gaps }: Summary,
): [Omit<SplineInput, "name">, number] {
  const { distinct, totals } = distinctValues(context);
  const total = sum(totals);
  const rows = Math.max(total, context.values.length - gaps);
  let segments = SEGMENTS.fewest;
  while (segments < SEGMENTS.most && (segments + 1) * (segments + 1) * (segments + 1) <= rows) segments++;

  // A value that many rows share needs only one knot, and leaves the rest to the others.
  const capped = totals.map((weight) => Math.min(weight, total / segments));
  const shares = Array.from(
    { length: segments + 1 },
    (_, k) => (TRIMMED + k * (1 - (2 * TRIMMED) / segments)) / segments,
  );
  const placed = [...new Set(quantiles(distinct, capped, shares))];
  const knots = placed.length > 1 ? placed : [least + 0, most + 0];
  const [middle] = quantiles(distinct, totals, [0.5]);
  const median = knots.reduce((best, knot) =>
    Math.abs(knot - middle) < Math.abs(best - middle) ? knot : best,
  );
  return [{ kind: "spline", knots, median }, TREND_RISE];
}

export const splineLearner: ColumnLearner<SplineInput, NumberInput | CategoryInput> = {
  roles: ["splines"],
  recognises: (field, context) =>
    field.table.roles?.splines === true && numberLearner.recognises(field, context),
  learn: (field, context) => learnNumeric(field, context, placeKnots),
  // The earlier weights mean nothing at other knots, so those stay.
  grow: (input, { column }, context) => ({ input: withGaps(input, column, context), largest: TREND_RISE }),
};
