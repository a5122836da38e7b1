import { AsyncLocalStorage } from "node:async_hooks";

type Entries<T> = Readonly<Record<string, T>>;

/** The built-in entries of some kind, and those that the present run has added. Runs in one process never see each other's. */
export class Registry<T> {
  private readonly extended = new AsyncLocalStorage<Entries<T>>();

  constructor(private readonly builtIn: Entries<T>) {}

  get entries(): Entries<T> {
    return this.extended.getStore() ?? this.builtIn;
  }

  within<Result>(added: Entries<T>, work: () => Result): Result {
    return Object.keys(added).length === 0 ? work() : this.extended.run({ ...this.builtIn, ...added }, work);
  }
}
