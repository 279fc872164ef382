// Trains a classifier over sentence embeddings, with the calls of transformers.js.
// For a real encoder, install @huggingface/transformers and import `pipeline` from there. Nothing else changes.
import { fit, Model } from "sreda";
import { pipeline } from "./stand-in-encoder.mjs";

const MESSAGES = {
  card: [
    "My card was stolen last night",
    "I have lost my card",
    "Please block my card",
    "The machine swallowed my card",
    "When will the new card arrive?",
  ],
  refund: [
    "I would like a refund",
    "How long does a refund take?",
    "I was charged twice, please refund me",
    "The shop says that it refunded me",
    "Can I get my money back?",
  ],
  login: [
    "I forgot my password",
    "I cannot log in to the app",
    "The app will not take my password",
    "How do I reset my password?",
    "My login is locked",
  ],
};

const extractor = await pipeline("feature-extraction", "Xenova/all-MiniLM-L6-v2");
/** A tensor with a row for each text. */
const embed = (texts) => extractor(texts, { pooling: "mean", normalize: true });

const texts = Object.values(MESSAGES).flat();
const intent = Object.entries(MESSAGES).flatMap(([name, examples]) => examples.map(() => name));

// As a column of vectors, the embeddings are centred and scaled to suit the default regulariser.
const trained = await fit(
  { embedding: await embed(texts), intent },
  { label: "intent", vector: ["embedding"] },
);

// The saved model holds that centre and scale, so a page that loads it passes embeddings as they come.
const model = Model.fromJSON(JSON.stringify(trained));
const questions = ["Someone stole my card", "Where is my refund?", "I need a new password"];
const embedding = await embed(questions);
const probabilities = model.predictProba({ embedding });
for (const [i, answer] of model.predict({ embedding }).entries())
  console.log(`${questions[i]} → ${answer} (${Math.max(...probabilities[i]).toFixed(2)})`);
