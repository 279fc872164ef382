import { defineConfig } from "tsdown";

const shared = {
  target: "es2020",
  fixedExtension: false,
  // Members marked @internal have types that a project without the DOM's lacks.
  dts: { compilerOptions: { stripInternal: true } },
  // Inlining leaves bare imports behind, which esbuild warns about where the package is linked.
  inputOptions: { optimization: { inlineConst: false } },
  checks: { pluginTimings: false },
};
const library = ["src/index.ts", "src/index.node.ts", "src/node.ts", "src/kernels.ts"];

export default defineConfig([
  // One output file a source file, so that a user's bundler drops whole modules, the Wasm among them.
  { ...shared, entry: [...library, "src/cli/main.ts"], format: "esm", unbundle: true },
  // A file requires its packages before it runs its own code, and the placeholder has to run before the loader.
  { ...shared, entry: [...library, "src/host/decoder-placeholder.ts"], format: "cjs" },
]);
