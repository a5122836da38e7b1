// A solver in Python or Octave, as a registered one. Its own loop runs in a child, which waits at each report.

import { readFileSync } from "node:fs";
import { digestOf } from "../../io/digest.ts";
import { requireWithin } from "../../io/limits.ts";
import { apply, applyAdjoint, type Operator } from "../../operators/operator.ts";
import { RoundedMatrix } from "../../operators/rounded.ts";
import { entriesOf } from "../../operators/rows.ts";
import { type Problem, type Solver, type SolverDefinition, usualCost } from "../../solvers/solver.ts";
import { guarded, optionsOf, type PluginOrigin } from "../guard.ts";
import { noteLoaded } from "../sources.ts";
import type { PluginOptions } from "../types.ts";
import { Child } from "./child.ts";
import type { Description } from "./describe.ts";
import { faultIn } from "./fault.ts";
import type { Language } from "./languages.ts";
import { FROM_CHILD, jsonOf, type Message, TO_CHILD, withDoublesAsText } from "./messages.ts";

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
    private readonly origin: PluginOrigin,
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
      // A new process reads the file anew, and a result of new code must not be stored as the old code's.
      if (digestOf([readFileSync(this.origin.file, "utf8")]) !== this.origin.digest)
        throw new Error("it was changed during the run; run the command again");
      this.child = new Child(this.command);
      const first = this.next(this.child);
      if (first.kind === FROM_CHILD.failed) throw faultIn(first);
    }
    return this.child;
  }

  abandon(): void {
    this.child?.kill();
  }

  start({ H, y, model, seed = 0, shape }: Problem, options: PluginOptions): Solver {
    const { origin } = this;
    const child = this.idle();
    if (this.timeout !== undefined) child.limit(this.timeout + GRACE);
    const { rows, cols } = H;
    const { entries, ...form } = transferOf(H, this.products);
    const reals = { ...withDoublesAsText(form), options: withDoublesAsText(options), model: withDoublesAsText(model) };
    const trial = { rows, cols, seed, shape, ...reals };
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
  const products = Boolean(about.products);
  const host = new Host([about.program, ...language.words, origin.file], origin, products);
  return {
    summary: about.summary || `from ${origin.file}`,
    fromPaper: false,
    dimensions: [1, 2],
    convex: Boolean(about.convex),
    needsEntries: !products,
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
    start: (problem, options) => guarded(origin, () => host.start(problem, options as PluginOptions)),
  };
}
