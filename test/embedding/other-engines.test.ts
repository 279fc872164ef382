// Runtimes and browsers that Playwright does not drive. Between them they have all three JavaScript engines.
import { spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { findProgram, folderOf, hostPath, installed, root, run, surveyInNode } from "./consumer.ts";
import { ON_THREADS, SURVEY } from "./programs.ts";

let expected;

beforeAll(async () => {
  expected = await surveyInNode();
});

const RUNTIMES = {
  // Bun's own build, since conda-forge's 1.3.11 crashes whenever any worker ends.
  Bun: [[hostPath("@oven/bun-linux-x64/bin/bun")].find(existsSync), ["--no-install"], { DO_NOT_TRACK: "1" }],
  Deno: [
    findProgram("deno"),
    ["run", "--allow-read", "--allow-env", "--cached-only"],
    { DENO_NO_UPDATE_CHECK: "1" },
  ],
};

for (const [name, [program, flags, env]] of Object.entries(RUNTIMES)) {
  test.skipIf(!program)(`${name} gives Node's bits, reads a file and fits on two threads`, async () => {
    const source = `
      import * as sreda from "sreda";
      import { readDataset } from "sreda/node";
      const { fit } = sreda;
      ${SURVEY}
      ${ON_THREADS}
      const { labels } = await readDataset("rows.csv", { label: "b" });
      const { threads } = (await onThreads(generate(9000, 40))).report;
      console.log(JSON.stringify({ ...(await survey(sreda)), labels, threads }));`;
    const project = folderOf({ "main.mjs": source, "rows.csv": "a,b\n1,x\n2,y\n" });
    const found = JSON.parse(await run(program, [...flags, "main.mjs"], project, env));
    expect(found).toMatchObject({ ...expected, labels: ["x", "y"], threads: 2 });
  });
}

const PAGE = `<!doctype html><meta charset="utf-8"><script type="module">
  import * as sreda from "/sreda.js";
  ${SURVEY}
  const found = await survey(sreda).catch((error) => ({ error: String(error) }));
  fetch("/found", { method: "POST", body: JSON.stringify(found) });
</script>`;

/** Serves the page, starts the command that `launch` gives for its port, and resolves to what the page posts back. */
async function surveyIn(launch) {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  const { port } = server.address();
  const [command, ...args] = launch(port);
  const env = { ...process.env, HOME: folderOf({}, root) };
  // A group of its own, so that the browser's child processes end with it.
  const browser = spawn(command, [...args, `http://127.0.0.1:${port}/`], {
    env,
    stdio: "ignore",
    detached: true,
  });
  onTestFinished(() => void (browser.exitCode === null && process.kill(-browser.pid, "SIGTERM")));

  return new Promise((resolve, reject) => {
    browser.on("error", reject).on("exit", (code) => reject(new Error(`${command} ended with ${code}`)));
    server.on("request", async (request, response) => {
      if (request.url === "/") return response.setHeader("Content-Type", "text/html").end(PAGE);
      if (request.url === "/sreda.js")
        return response
          .setHeader("Content-Type", "text/javascript")
          .end(readFileSync(installed("dist/sreda.min.js")));
      if (request.url === "/found") resolve(JSON.parse(await text(request)));
      response.writeHead(204).end();
    });
  });
}

test.skipIf(!findProgram("firefox", "firefox-esr"))("Firefox gives Node's bits", async () => {
  const found = await surveyIn((port) => {
    // With the test's server as its proxy, Firefox's background requests never leave the machine.
    const preferences = {
      "network.proxy.type": 1,
      "network.proxy.http": "127.0.0.1",
      "network.proxy.http_port": port,
      "network.proxy.ssl": "127.0.0.1",
      "network.proxy.ssl_port": port,
      "network.proxy.failover_direct": false,
      "network.proxy.allow_bypass": false,
      "network.dns.disabled": true,
      "network.captive-portal-service.enabled": false,
      "network.connectivity-service.enabled": false,
    };
    const lines = Object.entries(preferences).map(
      ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});`,
    );
    const profile = folderOf({ "user.js": lines.join("\n") }, root);
    return [findProgram("firefox", "firefox-esr"), "--headless", "--no-remote", "--profile", profile];
  });
  expect(found).toMatchObject(expected);
});

/** Debian installs WebKitGTK's browser under the folder of the machine's architecture. */
const miniBrowser = (existsSync("/usr/lib") ? readdirSync("/usr/lib") : [])
  .flatMap((folder) => ["4.1", "4.0"].map((api) => join("/usr/lib", folder, `webkit2gtk-${api}/MiniBrowser`)))
  .find((path) => existsSync(path));

test.skipIf(!miniBrowser || !findProgram("xvfb-run"))("WebKit gives Node's bits", async () => {
  expect(await surveyIn(() => ["xvfb-run", "--auto-servernum", miniBrowser])).toMatchObject(expected);
});
