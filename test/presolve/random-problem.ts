import { Random } from "../support/random.js";
import { Draft } from "./support.js";

/** Sparse, with small whole numbers: reductions chain, ties abound and every status occurs. */
export function randomProblem(seed, quadratic) {
  const random = new Random(seed);
  const draft = new Draft();
  const coefficient = () => random.pick([1, 1, -1, -1, 2, -3, 0.1]);
  const sparse = (count, limit) =>
    Object.fromEntries(random.subset(count, limit).map((k) => [k, coefficient()]));
  const open = random.pick([0.1, 0.3, 0.5]);
  const room = () => (random.next() < open ? Infinity : random.pick([0, 0, 1, 2, 5]));
  const addColumn = (cost, entries) => {
    const value = random.int(4) - 1;
    draft.column(cost, value - room(), value + room(), value, entries);
  };
  const count = 3 + random.int(14);
  for (let j = 0; j < count; j++) addColumn(random.int(5) - 2, {});
  for (let i = 2 + random.int(count); i > 0; i--) {
    const entries = random.int(8) ? sparse(1 + random.int(5), count) : { ...draft.rows.at(-1)?.entries };
    if (random.int(3)) draft.row(entries, room(), room());
    else draft.row(entries, 0, 0);
  }
  for (let k = random.int(3); k > 0; k--) {
    const [j, ratio] = [random.int(count), coefficient()];
    addColumn(ratio * draft.columns[j].cost + random.pick([0, 0, 1, -1]), draft.entriesOf(j, ratio));
  }
  if (random.int(3) === 0) {
    const [row, shift] = [random.pick(draft.rows), random.pick([-7, -2, 2, 7])];
    row.lower += shift;
    row.upper += shift;
  }
  if (quadratic) draft.squares.push(sparse(2, count), sparse(1, count));
  return draft.problem();
}
