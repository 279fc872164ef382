import { columnMap } from "../../data/column-map.ts";
import type { Encoding } from "../../data/encoding.ts";
import type { ModelParts } from "../../model/saved.ts";
import type { Coefficients } from "../../predictors/linear/coordinates.ts";

/** A warm start's coefficients for the data's columns. A column that the model lacks starts at 0. */
export function alignCoefficients(model: ModelParts, encoding: Encoding, intercept: boolean): Coefficients {
  const outputs = model.intercepts.length;
  const places = columnMap(model.encoding, encoding);
  const weights = new Float64Array(outputs * encoding.columns);
  for (let k = 0; k < outputs; k++) {
    for (let j = 0; j < places.length; j++)
      if (places[j] >= 0) weights[k * encoding.columns + places[j]] = model.weights[k * places.length + j];
  }
  return { weights, intercepts: intercept ? model.intercepts : new Float64Array(outputs) };
}
