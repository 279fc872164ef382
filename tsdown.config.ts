import { defineConfig } from "tsdown";

// One output file a source file, so that a user's bundler drops whole modules, the Wasm among them.
const shared = { unbundle: true, target: "es2020", fixedExtension: false, logLevel: "warn" } as const;
const library = ["src/index.ts", "src/node.ts", "src/kernels.ts"];

export default defineConfig([
  { ...shared, entry: [...library, "src/cli/main.ts"], format: "esm", dts: true, copy: ["build/sreda.wasm"] },
  { ...shared, entry: library, format: "cjs", dts: true },
]);
