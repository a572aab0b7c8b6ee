/** Optimal transport between dragged points. One GPUDevice draws and solves. */
import { createSolver } from "dikin";
import { flatPainter } from "../shared/flat-painter.js";
import { gpuPainter } from "../shared/gpu-painter.js";
import { dragPoints, mapShapes } from "./map.js";
import { distances, spiral, transportModel } from "./transport.js";

const canvas = document.querySelector("canvas")!;
const status = document.querySelector("[role=status]")!;
const [depots, shops] = [spiral(6, 0.28), spiral(30, 0.46)];

// The device stays ours: the solver borrows it and never destroys it.
const adapter = await navigator.gpu?.requestAdapter();
const device = await adapter?.requestDevice().catch(() => undefined);
const paint = device ? gpuPainter(canvas, device) : flatPainter(canvas);

// The solver keeps its ordering, pipelines and buffers until solver.dispose().
const solver = createSolver(transportModel(depots, shops), {
  backend: device ? "gpu" : "cpu",
  device,
  tolerance: 1e-6,
});

void device?.lost.then(() => canvas.replaceWith("The GPU was lost. Reload the page."));

let flows: ArrayLike<number> = [];
let solving = false;
let moved = false;

async function solveAgain(): Promise<void> {
  moved = true;
  // Moves made during a solve are merged into the next one.
  if (solving) return;
  solving = true;
  try {
    while (moved) {
      moved = false;
      const result = await solver.solve({ colCost: distances(depots, shops) });
      const { backend, seconds } = result.stats;
      status.textContent =
        `Cost ${result.objective.toFixed(3)}: ${result.status} on the ` +
        `${backend.toUpperCase()} in ${Math.ceil(1000 * seconds.total)} ms.`;
      flows = result.x;
      draw();
    }
  } catch (error) {
    status.textContent = String(error);
  } finally {
    solving = false;
  }
}

function draw(): void {
  paint(mapShapes(canvas, depots, shops, flows, picked()));
}

const picked = dragPoints(canvas, [...depots, ...shops], draw, solveAgain);
new ResizeObserver(draw).observe(canvas);
void solveAgain();
