import { writeFileSync } from "node:fs";

const [LEFT, WIDTH, TOP, ROW] = [350, 400, 34, 22];
const TICKS = [0.5, 1, 2, 5, 10, 20];

const place = (ratio) => {
  const share = Math.log(ratio / TICKS[0]) / Math.log(TICKS.at(-1) / TICKS[0]);
  return Math.round(LEFT + WIDTH * Math.max(0, Math.min(1, share)));
};
const text = (x, y, content, anchor) => `<text x="${x}" y="${y}" text-anchor="${anchor}">${content}</text>`;

/** A bar for each fit that was timed against scikit-learn, on a log axis. */
export function writePlot(path, allRows) {
  const rows = allRows.filter(({ plotted }) => plotted);
  const bottom = TOP + ROW * rows.length;
  const grid = TICKS.map(
    (tick) =>
      `<path d="M${place(tick)} ${TOP}V${bottom}" stroke="#ddd"/>${text(place(tick), bottom + 16, `${tick}×`, "middle")}`,
  );
  const bars = rows.map(({ work, ours, against, theirs }, k) => {
    const [ratio, y] = [theirs / ours, TOP + ROW * (k + 0.5)];
    return [
      text(LEFT - 8, y + 4, `${work.replace("robust fit, ", "")} (${against.replaceAll("`", "")})`, "end"),
      `<path d="M${place(1)} ${y}H${place(ratio)}" stroke-width="12" stroke="${ratio < 1 ? "#d55e00" : "#0072b2"}"/>`,
      text(place(Math.max(1, ratio)) + 6, y + 4, `${Number(ratio.toPrecision(3))}×`, "start"),
    ].join("");
  });
  const [width, height] = [LEFT + WIDTH + 50, bottom + 26];
  const title = "Time of scikit-learn's plain fit over that of sreda's robust fit";
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12">`,
    `<title>${title}</title><rect width="100%" height="100%" fill="#fff"/>`,
    text(width / 2, 20, title, "middle"),
    ...grid,
    ...bars,
    "</svg>\n",
  ];
  writeFileSync(path, svg.join("\n"));
}
