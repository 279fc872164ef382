#!/usr/bin/env node
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { SredaError, show } from "../errors.ts";
import { EXIT, parseCommandLine, suggestion, usageError } from "./command.ts";
import { commands } from "./commands.ts";
import { plainText } from "./format.ts";
import { commandHelp, overview } from "./help.ts";
import { inFlagTerms } from "./notes.ts";

function unknownCommand(typed: string): SredaError {
  const names = commands.map(({ name }) => name);
  const meant = existsSync(typed) ? `did you mean sreda fit ${typed}? ` : "";
  const hint = suggestion(typed, [...names, "help", "--version"]) || meant;
  return usageError(`unknown command ${show(typed)}; ${hint}the commands are ${names.join(", ")}`);
}

function answer(text: string): number {
  process.stdout.write(`${text}\n`);
  return EXIT.done;
}

async function main([name, ...args]: string[]): Promise<number> {
  if (name === undefined) {
    process.stderr.write(`${overview(commands)}\n`);
    return EXIT.badInput;
  }
  if (["help", "--help", "-h"].includes(name)) {
    return args.length > 0 ? main([args[0], "--help"]) : answer(overview(commands));
  }
  if (["--version", "-v"].includes(name)) {
    return answer(createRequire(import.meta.url)("../../package.json").version);
  }
  const command = commands.find((candidate) => candidate.name === name);
  if (!command) throw unknownCommand(name);
  if (args.includes("--help") || args.includes("-h")) return answer(commandHelp(command));
  const { operands, flags } = parseCommandLine(command, args);
  return command.run(operands, flags);
}

function complain(error: unknown): number {
  if (!(error instanceof SredaError)) {
    process.stderr.write(`sreda: internal error: ${error instanceof Error ? error.stack : error}\n`);
    return EXIT.internalError;
  }
  process.stderr.write(`sreda: ${plainText(inFlagTerms(error.message))}\n`);
  return EXIT.badInput;
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as head may stop listening, which is no fault.
  if (error.code === "EPIPE") return;
  process.exit(complain(new SredaError("FILE_ERROR", `standard output: ${error.message}`)));
});
// There is nowhere left to report this one, and a fit should go on to save its model.
process.stderr.on("error", () => {});

main(process.argv.slice(2))
  .catch(complain)
  .then((code) => {
    process.exitCode = code;
  });
