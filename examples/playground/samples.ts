import arbitrage from "./samples/arbitrage.lp?raw";
import diet from "./samples/diet.mps?raw";
import overbooked from "./samples/overbooked.lp?raw";
import portfolio from "./samples/portfolio.lp?raw";
import workshop from "./samples/workshop.lp?raw";

export const SAMPLES: Record<string, { title: string; text: string }> = {
  workshop: { title: "Sample: production plan", text: workshop },
  portfolio: { title: "Sample: portfolio (quadratic)", text: portfolio },
  diet: { title: "Sample: diet (MPS)", text: diet },
  overbooked: { title: "Sample: an infeasible model", text: overbooked },
  arbitrage: { title: "Sample: an unbounded model", text: arbitrage },
};
