// Stands in for the `pipeline` of transformers.js, so that embeddings.mjs runs with no download.
// It hashes each text's runs of three characters, so it knows spelling but not meaning.
const LENGTH = 384;

function encode(text) {
  const padded = ` ${text.toLowerCase()} `;
  // Real embeddings have a large common mean too.
  const vector = new Array(LENGTH).fill(0.5);
  for (let i = 0; i + 3 <= padded.length; i++) {
    const hash = [...padded.slice(i, i + 3)].reduce((sum, letter) => 131 * sum + letter.codePointAt(0), 0);
    vector[hash % LENGTH]++;
  }
  const size = Math.hypot(...vector);
  return vector.map((entry) => entry / size);
}

export async function pipeline() {
  return async (texts) => ({ data: Float32Array.from(texts.flatMap(encode)), dims: [texts.length, LENGTH] });
}
