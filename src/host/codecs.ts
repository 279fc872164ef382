// Jest's jsdom environment hides TextDecoder and TextEncoder, though the Node beneath it has them.
import { SredaError } from "../errors.ts";
import { builtin } from "./builtins.ts";

function codec<Name extends "TextDecoder" | "TextEncoder">(name: Name) {
  const found = globalThis[name] ?? builtin("node:util")?.[name];
  if (!found) throw new SredaError("UNSUPPORTED", `this needs ${name}, which this host does not have`);
  return found as (typeof globalThis)[Name];
}

export function textDecoder(encoding?: string, options?: TextDecoderOptions): TextDecoder {
  return new (codec("TextDecoder"))(encoding, options);
}

export function textEncoder(): TextEncoder {
  return new (codec("TextEncoder"))();
}
