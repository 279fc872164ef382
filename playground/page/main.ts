import { startBenchmarks } from "./benchmarks.ts";
import { startFiles } from "./files.ts";
import { startLesson } from "./lesson.ts";

startLesson();
startFiles();
startBenchmarks();
