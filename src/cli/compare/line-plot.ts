// Line plots as SVG: panels side by side over one legend.
import { plainText, short } from "../format.ts";

export interface Axis {
  label: string;
  log?: boolean;
  /** Whether a linear axis may leave out 0. */
  tight?: boolean;
}

export interface Panel {
  x: Axis;
  y: Axis;
  /** One line for each series, in their order. Points that an axis cannot show are passed over. */
  lines: [x: number, y: number][][];
}

export interface Figure {
  title: string;
  /** `style` picks one of eight; by default, the series' position does. */
  series: { name: string; style?: number }[];
  panels: Panel[];
  /** Whether each point gets a dot. */
  dots?: boolean;
}

/** Okabe and Ito's colours, which stay apart for colour-blind readers, less their yellow. */
const COLOURS = ["#000000", "#d55e00", "#cc79a7", "#0072b2", "#009e73", "#56b4e9", "#e69f00", "#777777"];
const DASHES = ["none", "none", "none", "6 3", "6 3", "2 3", "2 3", "8 3 2 3"];
const PLOT = { left: 70, top: 40, width: 370, height: 260 };
const PANEL_WIDTH = 460;
const LEGEND = { top: 365, width: 205, height: 20 };
const MOST_TICKS = 8;

interface Scale {
  ticks: number[];
  /** From 0 to 1 along the axis. */
  place(value: number): number;
}

function escapeXml(text: string): string {
  return plainText(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Runs from tick to tick: powers of ten on a log axis, and multiples of 1, 2 or 5 from 0 on a linear one. */
function makeScale({ log, tight }: Axis, values: number[]): Scale {
  const transform = log ? Math.log10 : (value: number) => value;
  const spots = values.map(transform).concat((log || tight) && values.length > 0 ? [] : [0]);
  const [least, most] = [Math.min, Math.max].map((extreme) => spots.reduce((a, b) => extreme(a, b)));
  const rough = Math.max((most - least) / (MOST_TICKS - 2) || 1, log ? 1 : 0);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const first = Math.floor(least / step);
  const count = Math.max(1, Math.ceil(most / step) - first);
  return {
    ticks: Array.from({ length: count + 1 }, (_, i) =>
      log ? 10 ** ((first + i) * step) : (first + i) * step,
    ),
    place: (value) => (transform(value) / step - first) / count,
  };
}

function text(x: number, y: number, content: string, attributes = 'text-anchor="middle"'): string {
  return `<text x="${x}" y="${y}" ${attributes}>${escapeXml(content)}</text>`;
}

function stroke(path: string, style: number, width = 2): string {
  const k = style % COLOURS.length;
  const pen = `stroke="${COLOURS[k]}" stroke-dasharray="${DASHES[k]}"`;
  return `<path d="${path}" fill="none" stroke-width="${width}" stroke-linecap="round" stroke-linejoin="round" ${pen}/>`;
}

function drawPanel({ x, y, lines: given }: Panel, left: number, styles: number[], dots = false): string[] {
  const shows = ({ log }: Axis, value: number) => Number.isFinite(value) && (!log || value > 0);
  const lines = given.map((line) => line.filter((point) => shows(x, point[0]) && shows(y, point[1])));
  const [across, up] = [x, y].map((axis, k) =>
    makeScale(
      axis,
      lines.flat().map((point) => point[k]),
    ),
  );
  const { top, width, height } = PLOT;
  const column = (value: number) => Math.round(left + width * across.place(value));
  const row = (value: number) => Math.round(top + height * (1 - up.place(value)));
  const grid = [
    ...across.ticks.map((tick) => `M${column(tick)} ${top}v${height}`),
    ...up.ticks.map((tick) => `M${left} ${row(tick)}h${width}`),
  ];
  const curves = lines.flatMap((line, k) => {
    const pixels = line.map((point) => `${column(point[0])},${row(point[1])}`);
    const distinct = pixels.filter((pixel, i) => pixel !== pixels[i - 1]);
    // The empty last step makes a lone point show.
    const curve = distinct.length > 0 ? [stroke(`M${distinct.join(" ")}h0`, styles[k])] : [];
    return dots ? [...curve, stroke(distinct.map((pixel) => `M${pixel}h0`).join(""), styles[k], 8)] : curve;
  });
  return [
    `<path d="${grid.join("")}" stroke="#ddd"/>`,
    ...across.ticks.map((tick) => text(column(tick), top + height + 17, short(tick))),
    ...up.ticks.map((tick) => text(left - 6, row(tick) + 4, short(tick), 'text-anchor="end"')),
    text(left + width / 2, top + height + 37, x.label),
    text(-top - height / 2, left - 50, y.label, 'text-anchor="middle" transform="rotate(-90)"'),
    ...curves,
  ];
}

export function linePlot({ title, series, panels, dots }: Figure): string {
  const styles = series.map(({ style }, k) => style ?? k);
  const width = PANEL_WIDTH * panels.length;
  const perRow = Math.floor((width - PLOT.left / 2) / LEGEND.width);
  const height = LEGEND.top + LEGEND.height * Math.ceil(series.length / perRow);
  const legend = series.flatMap(({ name }, k) => {
    const x = PLOT.left + LEGEND.width * (k % perRow);
    const y = LEGEND.top + LEGEND.height * Math.floor(k / perRow);
    return [stroke(`M${x} ${y - 4}h28`, styles[k]), text(x + 34, y, name, 'text-anchor="start"')];
  });
  const size = `width="${width}" height="${height}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" role="img" ${size} viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12">`,
    `<title>${escapeXml(title)}</title>`,
    `<rect ${size} fill="#fff"/>`,
    text(width / 2, 22, title, 'text-anchor="middle" font-size="14"'),
    ...panels.flatMap((panel, k) => drawPanel(panel, PLOT.left + k * PANEL_WIDTH, styles, dots)),
    ...legend,
    "</svg>\n",
  ].join("\n");
}
