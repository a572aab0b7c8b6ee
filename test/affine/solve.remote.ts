export { solve } from "../../src/solve.js";
