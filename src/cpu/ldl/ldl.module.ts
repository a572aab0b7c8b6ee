/** The routines that the host calls: the exports of the WebAssembly module, and of the plain path. */
export { runSteps } from "./factor.js";
export { addDiagonal, addProducts, gatherWeights, locate, locateProducts, scatter } from "./form.js";
export { backward, forward, permute, unpermute } from "./substitute.js";
export {
  aimAtBand,
  aimAtCentre,
  completeDirection,
  directionRhs,
  productsAfter,
} from "./direction-passes.js";
export {
  addMultiple,
  addTransposed,
  expandPass,
  invertSums,
  reducePass,
  residualPass,
  subtractProducts,
} from "./matrix-passes.js";
export { inverseWeights, largestMove, summarise } from "./point-passes.js";
