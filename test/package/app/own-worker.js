import { solve } from "dikin";

onmessage = async ({ data }) => postMessage(await solve(data.model, data.options));
