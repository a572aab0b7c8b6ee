/** Draws shapes on a 2D canvas, without shading, for browsers that have no WebGPU. */
import { fitCanvas, type Painter, type Shape } from "./shapes.js";

function draw(context: CanvasRenderingContext2D, shape: Shape): void {
  const [red, green, blue, opacity] = shape.color;
  context.fillStyle = `rgb(${255 * red} ${255 * green} ${255 * blue} / ${opacity})`;
  context.save();
  context.beginPath();
  if (shape.kind === "line") {
    const { from, to, width } = shape;
    const left = Math.atan2(to[1] - from[1], to[0] - from[0]) + Math.PI / 2;
    context.arc(...from, width / 2, left, left + Math.PI);
    context.arc(...to, width / 2, left - Math.PI, left);
  } else if (shape.kind === "triangle") {
    for (const corner of shape.corners) context.lineTo(...corner);
  } else {
    const [xx, yx, yy] = shape.factor;
    context.transform(xx, yx, 0, yy, ...shape.centre);
    context.arc(0, 0, 1, 0, 2 * Math.PI);
  }
  context.fill();
  context.restore();
}

export function flatPainter(canvas: HTMLCanvasElement): Painter {
  const context = canvas.getContext("2d")!;
  return (shapes) => {
    fitCanvas(canvas);
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, canvas.width / devicePixelRatio, canvas.height / devicePixelRatio);
    for (const shape of shapes) draw(context, shape);
  };
}
