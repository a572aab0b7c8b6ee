import { TimeUp } from "../../budget.js";

/** Undefined if the time limit cuts it short. */
export async function inTime<T>(task: Promise<T>): Promise<T | undefined> {
  try {
    return await task;
  } catch (error) {
    if (error instanceof TimeUp) return undefined;
    throw error;
  }
}
