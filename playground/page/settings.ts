// The form that says what to fit.
import type { FitOptions } from "sreda";
import type { Opened } from "../worker/files.ts";
import { byId, create } from "./dom.ts";
import { METHODS, type Method, methodKey } from "./methods.ts";

const LIKELY_LABEL = /^(label|class|target|outcome|y)$/i;
/** With fewer rows, a fifth of them says little, and may take a whole class with it. */
const ROWS_TO_HOLD_OUT = 100;

const input = (id: string) => byId<HTMLInputElement>(id);
const select = (id: string) => byId<HTMLSelectElement>(id);

export function listMethods(): void {
  for (const method of METHODS) {
    const box = create("input", {
      type: "checkbox",
      id: `method-${method.name}`,
      checked: Boolean(method.chosen),
    });
    byId("methods").append(create("label", { className: "check" }, box, methodKey(method)));
  }
}

export function adaptSettings({ rows, names = [] }: Opened): void {
  const label = select("label");
  label.replaceChildren(...names.map((name) => new Option(name, name)));
  label.value = names.find((name) => LIKELY_LABEL.test(name)) ?? names[names.length - 1];
  byId("label-field").hidden = names.length === 0;
  input("hold-out").checked = rows >= ROWS_TO_HOLD_OUT;
}

export function readSettings(): { methods: Method[]; options: FitOptions; holdOut: boolean } {
  return {
    methods: METHODS.filter(({ name }) => input(`method-${name}`).checked),
    holdOut: input("hold-out").checked,
    options: {
      label: select("label").value || undefined,
      loss: select("loss").value as FitOptions["loss"],
      robustness: input("robustness").value ? input("robustness").valueAsNumber : undefined,
      regularizer: { kind: select("regularizer").value as "l2" | "nonconvex" },
      maxEpochs: input("epochs").valueAsNumber,
      tolerance: input("tolerance").valueAsNumber,
    },
  };
}
