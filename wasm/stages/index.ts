/** The exports of the stages' module. src/wasm/stage.ts calls them. */
import "./vector";

export { shrink } from "../../src/presolve/shrink";
export { choosePlan } from "../../src/system/analyse";
export { allocate, reset, written } from "./runtime";
