// A solver in Python or Octave, as a registered one. Its own loop runs in a child, which waits at each report.

import { spawnSync } from "node:child_process";
import { codeOf, InputError } from "../../base/errors.ts";
import { requireWithin } from "../../io/limits.ts";
import { apply, applyAdjoint, type Operator } from "../../operators/operator.ts";
import { RoundedMatrix } from "../../operators/rounded.ts";
import { entriesOf } from "../../operators/rows.ts";
import { type Problem, type Solver, type SolverDefinition, usualCost } from "../../solvers/solver.ts";
import { guarded, optionsOf, PlacedError, type PluginOrigin } from "../guard.ts";
import { noteLoaded } from "../sources.ts";
import type { PluginOptions } from "../types.ts";
import { Child } from "./child.ts";
import { childEnvironment, type Language } from "./languages.ts";
import { FROM_CHILD, jsonOf, type Message, splitMessages, TO_CHILD } from "./messages.ts";

/** What the file says of itself. */
export interface Description {
  defaults?: PluginOptions;
  convex?: boolean;
  /** Whether it asks for products with H, and not for its entries. */
  products?: boolean;
  summary?: string;
  /** The program that runs it, and its version. */
  interpreter: string;
  version: string;
  /** The user's files that it has loaded. */
  sources: string[];
}

const faultIn = (message: Message): PlacedError => {
  const { message: cause, line } = jsonOf<{ message: string; line?: number }>(message);
  return new PlacedError(cause, line);
};

/** Loads the file once, with nothing to solve. */
export function describe(file: string, { name, variable, programs, words }: Language): Description {
  const chosen = process.env[variable];
  for (const program of chosen ? [chosen] : programs) {
    const { stdout, error, status } = spawnSync(program, [...words, file], {
      stdio: ["ignore", "pipe", "inherit"],
      env: childEnvironment(),
    });
    if (error && codeOf(error) !== "ENOBUFS") continue;
    const { messages } = splitMessages(stdout);
    const loaded = messages.at(-2);
    const last = messages.at(-1);
    if (last?.kind === FROM_CHILD.failed) {
      const { message, line } = faultIn(last);
      throw new InputError(`${file}${line ? `, line ${line}` : ""}: the plug-in cannot be loaded: ${message}`);
    }
    if (!loaded || last?.kind !== FROM_CHILD.ready)
      throw new InputError(`${file}: the plug-in cannot be loaded: ${program} ended with exit code ${status}`);
    return { interpreter: program, ...jsonOf<object>(last), sources: jsonOf<string[]>(loaded) } as Description;
  }
  throw new InputError(
    `${file} needs ${name}, and ${chosen ?? programs.join(" or ")} cannot be started; install it, or set ${variable} to its path`,
  );
}

const MOST_ENTRIES = 2 ** 27;
/** An interpreter with its libraries. */
const CHILD_BYTES = 150e6;

function transferOf(H: Operator, products: boolean): { form: string; scale?: number; entries?: ArrayBufferView } {
  if (products) return { form: "products" };
  if (H instanceof RoundedMatrix) return { form: "tiles", scale: H.tiles.scale, entries: H.tiles.Q };
  return { form: "doubles", entries: entriesOf(H, new Float64Array(new SharedArrayBuffer(8 * H.rows * H.cols))) };
}

const doublesIn = ({ payload }: Message): Float64Array => new Float64Array(payload.buffer);

/** A thread that is blocked on its child cannot be timed out, so the child is killed this many seconds after the limit. */
const GRACE = 0.05;

/** One child for each worker, started when it is first needed. */
class Host {
  private child?: Child;
  /** The operator of a trial whose loop is waiting at a report. */
  private waiting?: Operator;
  private timeout?: number;

  constructor(
    private readonly command: string[],
    private readonly products: boolean,
  ) {}

  prepare(timeout?: number): void {
    this.timeout = timeout;
    this.idle();
  }

  /** A child that is ready for a trial. */
  private idle(): Child {
    if (this.child && !this.child.ended && this.waiting) {
      this.child.send(TO_CHILD.stop);
      this.next(this.child, this.waiting);
    }
    this.waiting = undefined;
    if (!this.child || this.child.ended) {
      this.child = new Child(this.command);
      const first = this.next(this.child);
      if (first.kind === FROM_CHILD.failed) throw faultIn(first);
    }
    return this.child;
  }

  abandon(): void {
    this.child?.kill();
  }

  start({ H, y, model, seed = 0, shape }: Problem, options: PluginOptions, origin: PluginOrigin): Solver {
    const child = this.idle();
    if (this.timeout !== undefined) child.limit(this.timeout + GRACE);
    const { rows, cols } = H;
    const { entries, ...form } = transferOf(H, this.products);
    // Octave's reader of JSON may miss a number's last digit.
    const trial = { rows, cols, ...form, exactScale: String(form.scale), options, model, seed, shape };
    child.send(TO_CHILD.start, Buffer.from(JSON.stringify(trial)));
    child.send(TO_CHILD.product, Float64Array.from(y));
    child.send(TO_CHILD.product, entries);
    let reports = 0;
    const advance = (): undefined => {
      if (this.waiting) child.send(TO_CHILD.step);
      this.waiting = undefined;
      const message = this.next(child, H);
      if (message.kind === FROM_CHILD.failed) throw faultIn(message);
      solver.exhausted = message.kind === FROM_CHILD.ended;
      if (solver.exhausted && reports === 0) throw new Error("it ended without calling report(x)");
      if (solver.exhausted) return;
      reports++;
      this.waiting = H;
      solver.estimate.set(doublesIn(message));
      solver.seconds += message.seconds;
    };
    const solver = {
      estimate: H.workspace.doubles(cols),
      seconds: 0,
      exhausted: false,
      step: (): undefined => guarded(origin, advance),
      end: (): void => {
        // What the loop does after its last report may still need H.
        if (this.waiting) guarded(origin, () => this.idle());
        if (this.timeout !== undefined) child.limit();
      },
    };
    return solver;
  }

  /** The next message that is not a request for a product, or a list of files. */
  private next(child: Child, H?: Operator): Message {
    for (;;) {
      const message = child.receive();
      const product = { [FROM_CHILD.forward]: apply, [FROM_CHILD.adjoint]: applyAdjoint }[message.kind];
      if (product && H) child.send(TO_CHILD.product, product(H, doublesIn(message)));
      else if (message.kind === FROM_CHILD.loaded) noteLoaded(jsonOf<string[]>(message));
      else return message;
    }
  }
}

export function foreignSolver(about: Description, language: Language, origin: PluginOrigin): SolverDefinition {
  const products = about.products === true;
  const host = new Host([about.interpreter, ...language.words, origin.file], products);
  return {
    summary: about.summary || `from ${origin.file}`,
    fromPaper: false,
    dimensions: [1, 2],
    convex: about.convex === true,
    cost: usualCost,
    mayPause: true,
    digest: origin.digest,
    options: optionsOf(["name", "tuneOnTrueSignal", "seed", "model"], about.defaults),
    bytes({ rows, cols }) {
      if (products) return CHILD_BYTES;
      requireWithin(
        rows * cols,
        MOST_ENTRIES,
        `${origin.file} could ask for products with H; as it is, the entries of H`,
      );
      return CHILD_BYTES + 20 * rows * cols;
    },
    prepare: (timeout) => guarded(origin, () => host.prepare(timeout)),
    abandon: () => host.abandon(),
    start: (problem, options) => guarded(origin, () => host.start(problem, options as PluginOptions, origin)),
  };
}
