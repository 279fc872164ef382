import { expect, test } from "vitest";
import { fit, fitSync } from "../../../src/index.ts";
import { total } from "../../references/linear.ts";
import { expectError, generate } from "../../support.ts";

const data = generate();
const kl = { uncertainty: { kind: "kl" } };

test.each([
  [{ robustnes: 1 }, "INVALID_OPTION", /unknown option robustnes/],
  [{ robustness: -1 }, "INVALID_OPTION", /robustness must be/],
  [{ tolerance: NaN }, "INVALID_OPTION", /tolerance/],
  [{ maxEpochs: 0 }, "INVALID_OPTION", /maxEpochs/],
  [{ threads: 1.5 }, "INVALID_OPTION", /threads/],
  [{ method: "adam" }, "INVALID_OPTION", /method must be one of "auto"/],
  [{ uncertainty: "kl" }, "INVALID_OPTION", /uncertainty must be an object/],
  [{ uncertainty: { kind: "cvar", tail: 0 } }, "INVALID_OPTION", /uncertainty.tail/],
  [{ regularizer: { kind: "l2", alpha: 1 } }, "INVALID_OPTION", /regularizer.alpha/],
  [{ schedule: { step: 1 } }, "INVALID_OPTION", /schedule.step/],
  [{ method: "newton", schedule: {} }, "INVALID_OPTION", /takes no schedule/],
  [{ method: "gda", maximizer: "exact" }, "INVALID_OPTION", /maximizer belongs/],
  [{ classWeights: { 7: 2 } }, "INVALID_OPTION", /names "7"/],
  [{ classWeights: [1, 2] }, "INVALID_OPTION", /classWeights must be/],
  [{ classWeights: "balanced", loss: "squared" }, "INVALID_OPTION", /needs classes/],
  [{ warmStart: {} }, "INVALID_OPTION", /warmStart must be a Model/],
  [{ ...kl, method: "sgda" }, "UNSUPPORTED", /"sgda".*"kl"/],
  [{ ...kl, maximizer: "recursive" }, "UNSUPPORTED", /recursive.*"kl"/],
  [{ loss: "auc", robustness: 1 }, "UNSUPPORTED", /"auc"/],
  [{ loss: "auc", maximizer: "exact" }, "UNSUPPORTED", /"auc"/],
  [null, "INVALID_OPTION", /options must be an object/],
])("%j is refused", (options, code, message) => {
  expectError(() => fitSync(data, options), code, message);
});

test("fit rejects rather than throws", async () => {
  await expect(fit(data, { seed: {} })).rejects.toMatchObject({ code: "INVALID_OPTION" });
});

test("the model records every default", () => {
  expect(fitSync(data).objective).toEqual({
    loss: "logistic",
    robustness: 1,
    uncertainty: { kind: "chi2" },
    regularizer: { kind: "l2", strength: 1 / 60 },
    intercept: true,
  });
  expect(
    fitSync(data, { uncertainty: { kind: "cvar" }, regularizer: { kind: "nonconvex" } }).objective,
  ).toMatchObject({
    uncertainty: { tail: 0.1 },
    regularizer: { strength: 1e-3, alpha: 10 },
  });
});

test("the squared loss's default robustness is 1/var(targets)", () => {
  const numeric = generate({ classes: 0 });
  const variance = total(numeric.labels.map((t) => t * t)) / 60 - (total(numeric.labels) / 60) ** 2;
  expect(fitSync(numeric, { loss: "squared" }).objective.robustness).toBeCloseTo(1 / variance, 12);
});
