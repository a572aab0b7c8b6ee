/** Draws shapes with WebGPU: one instanced draw, a quad for each shape. */
import { fitCanvas, type Painter, type Point, type Shape } from "./shapes.js";
import code from "./shapes.wgsl?raw";

/** The floats of `Shape` in the shader. */
const FLOATS = 16;

function pack(shape: Shape, size: Point): number[] {
  const head = [...shape.color, ...size];
  if (shape.kind === "line") return [...head, ...shape.from, ...shape.to, shape.width / 2, 0, 0, 0, 0, 0];
  if (shape.kind === "triangle") return [...head, ...shape.corners.flat(), 0, 0, 0, 1];
  const [xx, yx, yy, ...depth] = shape.factor;
  return [...head, ...shape.centre, xx, yx, 0, yy, ...depth, 2];
}

export function gpuPainter(canvas: HTMLCanvasElement, device: GPUDevice): Painter {
  const context = canvas.getContext("webgpu")!;
  const format = navigator.gpu.getPreferredCanvasFormat();
  context.configure({ device, format, alphaMode: "premultiplied" });
  const module = device.createShaderModule({ label: "shapes", code });
  const over: GPUBlendComponent = { srcFactor: "one", dstFactor: "one-minus-src-alpha" };
  const attributes = [0, 1, 2, 3].map((k): GPUVertexAttribute => ({
    shaderLocation: k,
    offset: 16 * k,
    format: "float32x4",
  }));
  const pipeline = device.createRenderPipeline({
    label: "shapes",
    layout: "auto",
    vertex: { module, buffers: [{ stepMode: "instance", arrayStride: 4 * FLOATS, attributes }] },
    fragment: { module, targets: [{ format, blend: { color: over, alpha: over } }] },
    primitive: { topology: "triangle-strip" },
  });
  const usage = GPUBufferUsage.VERTEX | GPUBufferUsage.COPY_DST;
  let buffer: GPUBuffer | undefined;

  return (shapes) => {
    fitCanvas(canvas);
    const size: Point = [canvas.clientWidth, canvas.clientHeight];
    const data = new Float32Array(shapes.flatMap((shape) => pack(shape, size)));
    if (!buffer || buffer.size < data.byteLength) {
      buffer?.destroy();
      buffer = device.createBuffer({ label: "shapes", size: 2 * data.byteLength, usage });
    }
    device.queue.writeBuffer(buffer, 0, data);
    const encoder = device.createCommandEncoder();
    const view = context.getCurrentTexture().createView();
    const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: "clear", storeOp: "store" }] });
    pass.setPipeline(pipeline);
    pass.setVertexBuffer(0, buffer);
    pass.draw(4, shapes.length);
    pass.end();
    device.queue.submit([encoder.finish()]);
  };
}
