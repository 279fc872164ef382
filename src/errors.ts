export type ErrorCode =
  | "INVALID_OPTION"
  | "INVALID_DATA"
  | "INVALID_MODEL"
  | "PARSE_ERROR"
  | "FILE_ERROR"
  | "TOO_LARGE"
  | "UNSUPPORTED"
  | "ORACLE_FAILED"
  | "WASM_UNAVAILABLE"
  | "WORKER_FAILED";

/** Every error that the package raises itself. Branch on `code`; the message is for people. */
export class SredaError extends Error {
  override readonly name = "SredaError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** A user's value as it should stand in a message: quoted if text, and short. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "an array" : "an object";
}

export function invalidData(message: string): never {
  throw new SredaError("INVALID_DATA", message);
}
