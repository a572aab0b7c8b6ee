/** The script of a thread that reads files. It is apart from the solver's, so that an app ships only what it calls. */
import type { ModelSource } from "../../formats/decode.js";
import { readModel } from "../../formats/read.js";
import { serve } from "./serve.js";

const tasks = { read: (source: ModelSource) => readModel(source) };

export type ReaderTasks = typeof tasks;

serve(tasks);
