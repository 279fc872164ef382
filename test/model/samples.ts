import { createRandom } from "../../src/random.ts";

const PHRASES = {
  cards: ["my card was lost", "a new card please", "the card is blocked"],
  payments: ["I cannot pay", "pay my bill", "the payment failed twice"],
  transfers: ["send money abroad", "my transfer is late", "a transfer to a friend"],
};

/** Generated messages, beside a number and a category. `topic` follows the message. */
export function reviews(count, seed = 1) {
  const random = createRandom(seed);
  const oneOf = (choices) => choices[Math.floor(random() * choices.length)];
  return Array.from({ length: count }, (_, i) => {
    const topic = Object.keys(PHRASES)[i % 3];
    return {
      message: [
        oneOf(["Hello,", "Help!", ""]),
        PHRASES[topic][Math.floor(i / 3) % 3],
        oneOf(["today", "again", ""]),
      ].join(" "),
      stars: Math.round(50 * random()) / 10,
      channel: oneOf(["web", "phone", "app"]),
      topic,
    };
  });
}
