import { seeded } from "./random.ts";

const ROWS = 20_000;
const PLANS = ["basic", "plus", "family", "business"];
const REGIONS = ["north", "east", "south", "west", "abroad"];

/** A generated table as people have them: an identifier, categories, related numbers and gaps. */
export function exampleFile(): File {
  const { uniform, normal } = seeded("example");
  const pick = (choices: string[]) => Math.floor(uniform() * choices.length);
  const rows = Array.from({ length: ROWS }, (_, id) => {
    const [plan, region] = [pick(PLANS), pick(REGIONS)];
    const months = Math.ceil(60 * uniform());
    const bill = Math.round(30 + 15 * plan + 5 * normal());
    const complaints = Math.floor(-Math.log(1 - uniform()));
    const age = uniform() < 0.03 ? "" : Math.round(18 + months / 4 + 45 * uniform());
    const risk = bill / 15 - plan - months / 20 + complaints + (region === 4 ? 1 : 0) - 3;
    const churned = uniform() < 1 / (1 + Math.exp(-risk)) ? "yes" : "no";
    return [id + 1, age, PLANS[plan], REGIONS[region], months, bill, complaints, churned].join();
  });
  const header = "id,age,plan,region,months,bill,complaints,churned";
  return new File([[header, ...rows].join("\n")], "generated-customers.csv");
}
