import type { Command } from "./command.ts";
import { compareCommand } from "./compare/compare.ts";
import { demoCommand } from "./demo.ts";
import { evaluateCommand } from "./evaluate.ts";
import { fitCommand } from "./fit.ts";
import { predictCommand } from "./predict.ts";

export const commands: Command[] = [fitCommand, evaluateCommand, predictCommand, compareCommand, demoCommand];
