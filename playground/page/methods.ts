import type { FitOptions } from "sreda";
import { create } from "./dom.ts";

export interface Method {
  name: NonNullable<FitOptions["method"]>;
  title: string;
  colour: string;
  chosen?: boolean;
}

/** The colours show on light and on dark. */
export const METHODS: Method[] = [
  { name: "auto", title: "auto", colour: "#1a9e6e", chosen: true },
  { name: "sreda", title: "SREDA", colour: "#2b7bd6", chosen: true },
  { name: "sgda", title: "SGDA", colour: "#e0730f", chosen: true },
  { name: "gda", title: "GDA", colour: "#c2559f", chosen: true },
  { name: "sgdmax", title: "SGDmax", colour: "#b39a00" },
  { name: "gdmax", title: "GDmax", colour: "#8a6be0" },
  { name: "minimax-ppa", title: "Minimax-PPA", colour: "#d8453c" },
  { name: "newton", title: "Newton", colour: "#7d8894" },
];

/** The method's name, after a stroke of its colour in the chart. */
export function methodKey({ title, colour }: Method): HTMLElement {
  const stroke = create("i", { className: "key-line" });
  stroke.style.color = colour;
  return create("span", {}, stroke, title);
}
