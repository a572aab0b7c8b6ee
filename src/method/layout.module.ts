/** Compiled to WebAssembly, as a stage. */
export { layOut as stage } from "./layout.js";
