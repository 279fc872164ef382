import { startBenchmarks } from "./benchmarks.ts";
import { startFiles } from "./files.ts";
import { startLesson } from "./lesson.ts";
import { startRace } from "./race.ts";

startLesson();
startFiles();
startRace();
startBenchmarks();
