import type { Lesson, LessonSettings } from "../worker/lesson.ts";
import { byId, latestOnly, tableRow } from "./dom.ts";
import { duration, figures, percent } from "./format.ts";
import { drawScatter } from "./scatter.ts";
import { lazySolver } from "./solver.ts";

/** The slider's first stop is 0, and the rest rise by equal factors from 0.1 to 100. */
function robustnessAt(stop: number): number {
  return stop === 0 ? 0 : Number(figures(10 ** (stop / 10 - 1), 2));
}

function describe({ points, ordinary, robust, strength, seconds }: Lesson): void {
  const rows = (["minority", "majority"] as const).flatMap((group) => {
    const metrics = [ordinary[group], robust[group]];
    return [
      tableRow(
        `${group} accuracy`,
        metrics.map(({ accuracy = NaN }) => percent(accuracy)),
      ),
      tableRow(
        `${group} log loss`,
        metrics.map(({ logLoss = NaN }) => logLoss.toFixed(3)),
      ),
    ];
  });
  byId("lesson-metrics").replaceChildren(...rows);

  const minority = points.filter((point) => point.minority);
  const share = (count: number) => percent(count / points.length, 0);
  const weight = minority.reduce((total, point) => total + point.weight, 0);
  byId("lesson-status").textContent =
    `The minority is ${share(minority.length)} of the rows, and holds ${share(weight)} of the weight.`;
  byId("lesson-note").textContent =
    `${points.length} rows, generated to show the effect. Both fits have L2 strength ${strength}, ` +
    `and the robust one took ${duration(seconds)}.`;
}

export function startLesson(): void {
  const slider = byId<HTMLInputElement>("slider");
  const uncertainty = byId<HTMLSelectElement>("uncertainty");
  const weighs = byId<HTMLSelectElement>("weighs");
  const errorBox = byId("lesson-error");
  const solver = lazySolver(errorBox);
  let seed = 1;

  const refit = latestOnly(errorBox, async () => {
    const robustness = robustnessAt(slider.valueAsNumber);
    byId("slider-value").textContent = String(robustness);
    slider.setAttribute("aria-valuetext", String(robustness));
    const lesson = await solver().solveLesson({
      seed,
      robustness,
      byGroup: weighs.value === "groups",
      uncertainty: uncertainty.value as LessonSettings["uncertainty"],
    });
    drawScatter(lesson);
    describe(lesson);
  });

  slider.oninput = refit;
  weighs.onchange = refit;
  uncertainty.onchange = refit;
  byId("resample").onclick = () => {
    seed++;
    refit();
  };
  refit();
}
