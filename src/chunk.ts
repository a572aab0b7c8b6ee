/** Array entries visited between two looks at the clock: well under a millisecond of work. */
export const CHUNK_WORK = 100_000;
