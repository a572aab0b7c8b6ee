/** The records of the host's passes. Each member is an offset in integers, and all but counts are addresses. */

export const enum Matrix {
  NumCols,
  Starts,
  Indices,
  Values,
}

/** A point or a direction, as in method/point.ts. */
export const enum Vectors {
  X,
  Y,
  S,
  Z,
}

/** An `Iterate` of method/point.ts. It begins as `Vectors`. */
export const enum State {
  X,
  Y,
  S,
  Z,
  NumRows,
  NumCols,
  NumBounds,
  Column,
  Sign,
  Value,
  Cost,
  Gradient,
  Row,
  Bound,
  Dual,
  /** Where a pass leaves the numbers that it finds. */
  Out,
}

/** What `summarise` leaves in `State.Out`. */
export const enum Summary {
  Complementarity,
  BoundTerms,
  LinearTerms,
  GradientTerms,
  PrimalNorm,
  DualNorm,
  MaxX,
  SumX,
  MaxDual,
  SumGradient,
  SumY,
  Length,
}

/** What `completeDirection` leaves there. */
export const enum Reach {
  Primal,
  Dual,
  PrimalBlock,
  DualBlock,
}
