// The kinds of column. A new one is a file in this folder, and a line in each of the two lists.
import { type CategoryInput, categoryKind, categoryLearner } from "./category.ts";
import type { ColumnKind, ColumnLearner } from "./kind.ts";
import { type NumberInput, numberKind, numberLearner } from "./number.ts";
import { type SplineInput, splineKind, splineLearner } from "./spline.ts";
import { textLearner } from "./text/learner.ts";
import { type TextInput, textKind } from "./text/text.ts";
import { type VectorInput, vectorKind, vectorLearner } from "./vector.ts";

export type Input = NumberInput | CategoryInput | TextInput | VectorInput | SplineInput;

export const kinds = {
  number: numberKind,
  category: categoryKind,
  text: textKind,
  vector: vectorKind,
  spline: splineKind,
};

/** In the order in which they are asked to recognise a column. */
export const learners = {
  spline: splineLearner,
  number: numberLearner,
  category: categoryLearner,
  vector: vectorLearner,
  text: textLearner,
};

export function kindOf({ kind }: Input): ColumnKind<Input> {
  return kinds[kind];
}

export function learnerOf({ kind }: Input): ColumnLearner<Input> {
  return learners[kind];
}
