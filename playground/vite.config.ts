export default {
  // Relative addresses, so that the built folder works under any path.
  base: "./",
  worker: { format: "es" },
  // Only the worker imports these, so the dev server would find them late, and reload the page.
  optimizeDeps: { entries: ["index.html", "worker/main.ts"] },
};
