// What Node loads for "sreda". A bundler may drop the call below, which only a few old versions need.
import { createRequire } from "node:module";
import { setBuiltinLoader } from "./host/builtins.ts";

if (!process.getBuiltinModule) setBuiltinLoader(createRequire(process.execPath));

export * from "./index.ts";
