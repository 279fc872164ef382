import { createRandom } from "../../../src/random.ts";

/** Generated customers. `churn` follows spend and city, `plan` has three classes, `value` is a number. */
export function customers(count, seed = 1) {
  const random = createRandom(seed);
  const oneOf = (choices) => choices[Math.floor(random() * choices.length)];
  return Array.from({ length: count }, () => {
    const spend = Math.round(random() * 400_000) / 100;
    const city = oneOf(["Zürich", "São Paulo", "Köln"]);
    const visits = Math.floor(random() * 9);
    const risk = spend / 1000 + (city === "Köln" ? 1 : 0) + random();
    return {
      spend,
      city,
      visits,
      plan: risk < 2 ? "basic" : risk < 3.5 ? "plus" : "pro",
      value: Math.round(100 * (risk + visits)) / 100,
      churn: risk > 2.8 ? "yes" : "no",
    };
  });
}

export function toCsv(records, names = Object.keys(records[0])) {
  const rows = [names, ...records.map((record) => names.map((name) => record[name] ?? ""))];
  return `${rows.map((row) => row.join(",")).join("\n")}\n`;
}
