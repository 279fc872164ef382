import { startBenchmarks } from "./benchmarks.ts";
import { startFiles } from "./files.ts";
import { startLesson } from "./lesson.ts";
import { startMinimax } from "./minimax.ts";
import { startRace } from "./race.ts";
import { startViews } from "./views.ts";

// A file can be dropped on any view.
startFiles();
startViews({
  data() {},
  robustness: startLesson,
  minimax: startMinimax,
  speed() {
    startRace();
    startBenchmarks();
  },
});
