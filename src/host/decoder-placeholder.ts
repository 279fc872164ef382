// AssemblyScript's loader constructs a TextDecoder as it loads, and uses it only for strings, which the kernels
// never return. On a host without one, a placeholder stands in from the import of this file until it is removed.

const isMissing = typeof TextDecoder === "undefined";
if (isMissing) Reflect.set(globalThis, "TextDecoder", class {});

export function removeDecoderPlaceholder(): void {
  if (isMissing) Reflect.deleteProperty(globalThis, "TextDecoder");
}
