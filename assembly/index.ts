export * from "./adversary/index";
export * from "./l1/index";
export * from "./linear/index";
export * from "./math/index";
export * from "./network/index";
export * from "./objective/index";
export * from "./oracle/index";
export * from "./parsing/index";

/** Where the constants end and the host's arrays may begin. */
export function heapStart(): usize {
  return __heap_base;
}

/** Writes a zero to each page in one part of a stretch of unused memory, so that threads share the page faults. */
export function touchPass(start: usize, part: i32, partBytes: usize): void {
  const first = start + (part as usize) * partBytes;
  for (let offset: usize = 0; offset < partBytes; offset += 4096) store<u8>(first + offset, 0);
}
