type Attributes = Record<string, number | string>;

export function setAttributes(element: Element, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
}

export function shape(tag: string, attributes: Attributes, ...children: Node[]): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

/** The `points` of a polyline or a polygon. */
export const pointList = (points: number[][]) =>
  points.map((point) => point.map((value) => value.toFixed(2))).join(" ");
