/** Linear programs of planning, in their own units. Each has about `size` variables. */
import type { Model } from "../../src/model/types.js";
import type { Random } from "../random.js";
import { about, each, ModelBuilder, sum, type Term, total, typed } from "./builder.js";

/** The cheapest servings that meet each nutrient's range. Nutrients run from milligrams to kilocalories. */
export function diet(size: number, random: Random): Model {
  const model = new ModelBuilder();
  const servings = each(about(size), () => model.variable(typed(random.uniform(0.2, 6)), 0, 10));
  const menu = servings.map(() => random.uniform(0, Math.min(4, 30 / servings.length)));
  for (let nutrient = 0; nutrient < Math.min(40, 3 + Math.sqrt(size)); nutrient++) {
    const unit = 10 ** random.uniform(-1, 2.7);
    const content = servings.map(() => (random.next() < 0.75 ? typed(unit * random.next() ** 2) : 0));
    const need = total(content.map((amount, food) => amount * menu[food]));
    const terms = sum(servings, (food) => content[food]);
    model.between(typed(0.85 * need), terms, nutrient % 3 === 0 ? typed(1.15 * need) : Infinity);
  }
  return model.finish();
}

/** Blends stocks into products for profit. Each product's mean qualities must be within its specification. */
export function blending(size: number, random: Random): Model {
  const model = new ModelBuilder();
  const products = about(Math.sqrt(size / 2));
  const stocks = about(size / products);
  const costs = each(stocks, () => typed(random.uniform(40, 80)));
  const qualities = [95, 0.8, 12, 30].slice(0, about(stocks / 3));
  const assays = qualities.map((usual) => each(stocks, () => typed(usual * random.uniform(0.7, 1.3))));
  const blends = each(products, () => {
    const price = typed(random.uniform(65, 95));
    const amounts = costs.map((cost) => model.variable(price - cost));
    assays.forEach((assay, quality) => {
      const sign = quality % 2 === 0 ? 1 : -1;
      const limit = typed((total(assay) / stocks) * (1 - sign * random.uniform(0.01, 0.04)));
      const excess = sum(amounts, (stock) => sign * (assay[stock] - limit));
      model.atLeast(excess, 0);
    });
    const share = (1000 * stocks) / products;
    model.between(typed(0.3 * share), sum(amounts), typed(share * random.uniform(1, 3)));
    return amounts;
  });
  for (let stock = 0; stock < stocks; stock++) {
    model.atMost(sum(blends.map((amounts) => amounts[stock])), typed(random.uniform(800, 2500)));
  }
  return model.finish("maximize");
}

/** Meets seasonal demand by making and storing products on shared machines, with dearer overtime. */
export function production(size: number, random: Random): Model {
  const model = new ModelBuilder();
  const products = about(Math.sqrt(size) / 3);
  const machines = about(products / 4, 1);
  const periods = about(size / (2 * products + machines));
  const made = each(products, () => {
    const [cost, holding, usual] = [random.uniform(5, 40), random.uniform(0.1, 1.5), random.uniform(50, 500)];
    let before: Term[] = [];
    const amounts = each(periods, (period) => {
      const [make, keep] = [model.variable(typed(cost)), model.variable(typed(holding), 0, typed(3 * usual))];
      const demand = usual * (1 + 0.4 * Math.sin(period / 2)) * random.uniform(0.7, 1.3);
      model.equal([...before, [make, 1], [keep, -1]], Math.round(demand));
      before = [[keep, 1]];
      return make;
    });
    return { amounts, usual };
  });
  for (let machine = 0; machine < machines; machine++) {
    const hours = made.map((_, k) =>
      k % machines === machine || random.next() < 0.3 ? typed(random.uniform(0.1, 1.5)) : 0,
    );
    const capacity = typed(1.05 * total(made.map(({ usual }, k) => usual * hours[k])));
    for (let period = 0; period < periods; period++) {
      const lots = made.map(({ amounts }) => amounts[period]);
      model.atMost([...sum(lots, (k) => hours[k]), [model.variable(45), -1]], capacity);
    }
  }
  return model.finish();
}

/** Gives each worker one task, at whole-number costs that often tie. */
export function assignment(size: number, random: Random): Model {
  const model = new ModelBuilder();
  const side = about(Math.sqrt(size));
  const does = each(side, () => each(side, () => model.variable(1 + random.int(100), 0, 1)));
  for (const tasks of does) model.equal(sum(tasks), 1);
  for (let task = 0; task < side; task++) model.equal(sum(does.map((tasks) => tasks[task])), 1);
  return model.finish();
}

/** Ships from a few depots, which hold a fifth more than is needed, to many customers. */
export function shipping(size: number, random: Random): Model {
  const model = new ModelBuilder();
  const place = () => [random.uniform(0, 500), random.uniform(0, 500)];
  const depots = each(about(Math.sqrt(size / 2.5)), place);
  const customers = each(about(size / depots.length), place);
  const demands = customers.map(() => 10 + random.int(190));
  const ships = depots.map(([x, y]) =>
    customers.map(([u, v]) => model.variable(typed(2 + 0.09 * Math.hypot(x - u, y - v)))),
  );
  const stock = (1.2 * total(demands)) / depots.length;
  for (const routes of ships) model.atMost(sum(routes), Math.round(stock * random.uniform(0.85, 1.15)));
  demands.forEach((demand, k) => model.atLeast(sum(ships.map((routes) => routes[k])), demand));
  return model.finish();
}

/** Sets boxes in lines on a page, in pixels, as near their preferred widths as fit. Some align with the box above. */
export function layout(size: number, random: Random): Model {
  const model = new ModelBuilder();
  const across = about(Math.sqrt(size / 2));
  const [gap, page] = [8, 110 * across];
  let above: number[] = [];
  for (let line = 0; line < about(size / 4 / across, 1); line++) {
    let end: Term[] = [];
    above = each(across, (k) => {
      const [left, width] = [model.free(), model.variable(0, 20 + random.int(30))];
      const weight = random.pick([1, 1, 10, 1000]);
      const miss = sum([width, model.variable(weight), model.variable(weight)], (at) => (at === 1 ? -1 : 1));
      model.equal(miss, 60 + random.int(120));
      model.atLeast([[left, 1], ...end], gap);
      if (line > 0 && random.next() < 0.3) model.equal([[left, 1], ...sum([above[k]], () => -1)], 0);
      end = sum([left, width], () => -1);
      return left;
    });
    model.atLeast(end, gap - page);
  }
  return model.finish();
}
