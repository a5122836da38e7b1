import type { Note } from "../base/errors.ts";

/** What a reader of a run's results should know. Each note is passed on once, and kept for the report. */
export class Notes {
  readonly all: string[] = [];

  /** `tell` is also for what concerns this attempt, and not the results. */
  constructor(readonly tell: Note = () => {}) {}

  readonly add: Note = (message) => {
    if (this.all.includes(message)) return;
    this.all.push(message);
    this.tell(message);
  };
}
