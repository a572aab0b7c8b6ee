/** Line charts with a logarithmic y axis, in the site's colours. */
import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { oncePerFrame } from "./dom.js";
import { cssColor, onLookChange, type ColorName } from "./theme.js";

export interface Axis {
  label: string;
  logarithmic: boolean;
  /** What the axis spans while the chart is empty. */
  empty: [number, number];
  format(value: number): string;
}

export interface ChartSpec {
  height: number;
  x: Axis;
  y: Omit<Axis, "label" | "logarithmic">;
  lines: { label: string; color: ColorName }[];
}

/** A labelled vertical line. */
export interface Marker {
  x: number;
  label: string;
}

const FONT = "12px system-ui, sans-serif";
const MOST_TICKS = 6;

function wholeDecades(least: number, most: number): [number, number] {
  const low = Math.floor(Math.log10(least));
  return [10 ** low, 10 ** Math.max(low + 1, Math.ceil(Math.log10(most)))];
}

function powersOfTen(least: number, most: number): number[] {
  const [low, high] = [Math.ceil(Math.log10(least) - 1e-9), Math.floor(Math.log10(most) + 1e-9)];
  const stride = Math.max(1, Math.ceil((high - low) / MOST_TICKS));
  const ticks: number[] = [];
  for (let power = high; power >= low; power -= stride) ticks.unshift(Number(`1e${power}`));
  return ticks;
}

function scale({ logarithmic, empty }: Omit<Axis, "label">): uPlot.Scale {
  const range = (_: uPlot, least: number | null, most: number | null): [number, number] => {
    if (least === null || most === null) return empty;
    return logarithmic ? wholeDecades(least, most) : [0, Math.max(1, most)];
  };
  return { time: false, distr: logarithmic ? 3 : 1, range };
}

function axis({ logarithmic, format }: Omit<Axis, "label">): uPlot.Axis {
  return {
    font: FONT,
    stroke: () => cssColor("muted"),
    grid: { stroke: () => cssColor("line"), width: 1 },
    ticks: { show: false },
    values: (_, ticks) => ticks.map(format),
    ...(logarithmic
      ? { splits: (_plot, _axis, least, most) => powersOfTen(least, most), filter: (_, ticks) => ticks }
      : { incrs: [1, 10, 100, 1000, 10_000].flatMap((unit) => [unit, 2 * unit, 5 * unit]) }),
  };
}

/** The legend reads the point under the cursor, and the last point when there is no cursor. */
function legend(format: Axis["format"]): uPlot.Series.Value {
  return (plot, value, series, index) => {
    const shown = index === null ? plot.data[series].at(-1) : value;
    return typeof shown === "number" ? format(shown) : "–";
  };
}

export class Chart {
  private readonly plot: uPlot;
  private marker: Marker | undefined;

  constructor(container: HTMLElement, { height, x, y, lines }: ChartSpec) {
    const logY = { ...y, logarithmic: true };
    const series = lines.map(({ label, color }): uPlot.Series => {
      const stroke = (): string => cssColor(color);
      return { label, stroke, width: 2, points: { size: 5, fill: stroke }, value: legend(y.format) };
    });
    const options: uPlot.Options = {
      width: container.clientWidth,
      height,
      padding: [10, 24, 0, 0],
      cursor: { y: false, drag: { x: false, y: false } },
      scales: { x: scale(x), y: scale(logY) },
      axes: [
        { ...axis(x), size: 26 },
        { ...axis(logY), size: 54 },
      ],
      series: [{ label: x.label, value: legend(x.format) }, ...series],
      hooks: { draw: [(plot) => this.drawMarker(plot)] },
    };
    this.plot = new uPlot(options, [[], ...lines.map(() => [])], container);
    onLookChange(
      container,
      oncePerFrame(() => this.plot.setSize({ width: container.clientWidth, height })),
    );
  }

  /** A value that a logarithmic axis cannot show leaves a gap. */
  show(xs: number[], lines: (number | undefined)[][], marker?: Marker): void {
    const drawable = (value = 0): number | null => (value > 0 && value < Infinity ? value : null);
    this.marker = marker;
    this.plot.setData([xs, ...lines.map((line) => line.map((value) => drawable(value)))]);
    this.plot.setLegend({});
  }

  private drawMarker(plot: uPlot): void {
    if (!this.marker) return;
    const { ctx, bbox } = plot;
    const ratio = devicePixelRatio;
    const x = plot.valToPos(this.marker.x, "x", true);
    ctx.save();
    ctx.fillStyle = cssColor("text");
    for (let y = 0; y < bbox.height; y += 8 * ratio) ctx.fillRect(x, bbox.top + y, ratio, 4 * ratio);
    ctx.font = FONT.replace("12", String(12 * ratio));
    const onLeft = x + ctx.measureText(this.marker.label).width > bbox.left + bbox.width;
    ctx.textAlign = onLeft ? "right" : "left";
    ctx.textBaseline = "top";
    const label = [this.marker.label, x + (onLeft ? -6 : 6) * ratio, bbox.top + 4 * ratio] as const;
    // An outline keeps the label legible where a line runs through it.
    ctx.strokeStyle = cssColor("surface");
    ctx.lineWidth = 4 * ratio;
    ctx.lineJoin = "round";
    ctx.strokeText(...label);
    ctx.fillText(...label);
    ctx.restore();
  }
}
