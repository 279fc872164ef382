import { seeded } from "./random.ts";

const ROWS = 20_000;
const BUSINESS_SHARE = 0.05;
const PLANS = ["basic", "plus", "family"];

/**
 * A generated table as people have them: an identifier, categories, numbers and gaps. Complaints foretell
 * leaving for everyone, and the youngest and oldest leave most. Home customers also log in less before they leave, but businesses log in more.
 */
export function exampleFile(): File {
  const { uniform, normal } = seeded("example");
  const rows = Array.from({ length: ROWS }, (_, id) => {
    const isBusiness = uniform() < BUSINESS_SHARE;
    const leaves = Number(uniform() < 0.4);
    const plan = Math.floor(uniform() * PLANS.length);
    const spread = leaves ? uniform() : (uniform() + uniform()) / 2;
    const age = uniform() < 0.03 ? "" : Math.round(18 + 55 * spread);
    const months = Math.max(1, Math.round(36 - 12 * leaves + 11 * normal()));
    const bill = Math.round(30 + 15 * plan + 4 * leaves + 5 * normal());
    const complaints = Math.max(0, Math.round(1.5 + 2.5 * leaves + 1.3 * normal()));
    const logins = Math.max(0, Math.round(22 + (isBusiness ? 16 : -16) * (leaves - 0.5) + 6 * normal()));
    const segment = isBusiness ? "business" : "home";
    return [
      id + 1,
      segment,
      age,
      PLANS[plan],
      months,
      bill,
      complaints,
      logins,
      leaves ? "left" : "stayed",
    ].join();
  });
  const header = "id,segment,age,plan,months,bill,complaints,logins,outcome";
  return new File([[header, ...rows].join("\n")], "generated-customers.csv");
}
