import { readFileSync } from "node:fs";
import { InputError, messageOf } from "../base/errors.ts";
import type { Kernels } from "./exports.ts";

const PAGE = 65536;
const CACHE_LINE = 64;
/** WebAssembly addresses end at 4 GiB. */
const WORKSPACE_BYTES = 65535 * PAGE;

/** What one generated problem and its solver may take of that. */
export const PROBLEM_BYTES = 3.5 * 2 ** 30;

const NO_GUARD_PAGES = "--disable-wasm-trap-handler";
const hasGuardPages = (): boolean => !`${process.execArgv} ${process.env.NODE_OPTIONS}`.includes(NO_GUARD_PAGES);

/** The address space that a workspace takes up, however little of it is used. */
export const reservedAddresses = (): number => (hasGuardPages() ? 10 : 4) * 2 ** 30;

/** Explains a failure to get memory, which V8 does not. */
function allocating<T>(allocate: () => T): T {
  try {
    return allocate();
  } catch (error) {
    const cure = hasGuardPages()
      ? `set NODE_OPTIONS=${NO_GUARD_PAGES} (Node 20.15 or later) to need less, or raise the limit`
      : "raise the limit, or use fewer workers";
    throw new InputError(
      `no memory for the kernels (${messageOf(error)}). Node reserves ${reservedAddresses() / 2 ** 30} GiB of address space for each worker, which a limit such as ulimit -v may forbid; ${cure}`,
    );
  }
}

let compiled: WebAssembly.Module | undefined;

/**
 * The WebAssembly memory that operators and solvers work in, with its kernels. It takes no arguments.
 * Arrays are handed out from a stack and come back when the enclosing `scope` ends, so memory stays flat over any number
 * of trials. Each array is followed by spare zeros, which lets a kernel round its length up to whole vectors.
 *
 * @example
 * ```js
 * const workspace = new Workspace();
 * const size = workspace.scope(() => createMatrix("gaussian", 20, 50, randomStream(1), workspace).frobeniusSquared);
 * ```
 */
export class Workspace {
  readonly kernels: Kernels;
  private readonly memory = allocating(() => new WebAssembly.Memory({ initial: 1, maximum: 65536, shared: true }));
  private top = PAGE;
  private held: { key: string; from: number; value: unknown } | undefined;

  constructor() {
    compiled ??= new WebAssembly.Module(readFileSync(new URL("../../dist/kernels/kernels.wasm", import.meta.url)));
    this.kernels = new WebAssembly.Instance(compiled, { env: { memory: this.memory } }).exports as unknown as Kernels;
  }

  /** Runs `work`, then takes back everything that it allocated. */
  scope<T>(work: () => T): T {
    const top = this.top;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }

  /** Keeps what `make` allocates until another key is asked for, or `release`. Call it outside any scope. */
  hold<T>(key: string, make: () => T): T {
    if (this.held?.key !== key) {
      this.release();
      // If `make` throws, what it took is released with the next call.
      this.held = { key: "", from: this.top, value: undefined };
      this.held = { ...this.held, value: make(), key };
    }
    return this.held.value as T;
  }

  release(): void {
    this.top = this.held?.from ?? this.top;
    this.held = undefined;
  }

  /** Reserves bytes that hold whatever was there before, and returns their address. */
  reserve(bytes: number): number {
    const start = this.top;
    const end = start + (Math.ceil(bytes / CACHE_LINE) + 1) * CACHE_LINE;
    if (end > WORKSPACE_BYTES)
      throw new InputError("this problem needs more than the 4 GiB that the kernels can address");
    const missing = end - this.memory.buffer.byteLength;
    if (missing > 0) allocating(() => this.memory.grow(Math.ceil(missing / PAGE)));
    this.top = end;
    return start;
  }

  doubles(length: number): Float64Array {
    const start = this.zeros(8 * length);
    return new Float64Array(this.memory.buffer, start, length);
  }

  /** Allocates floats. With `cleared` off, the caller writes every entry. */
  floats(length: number, cleared = true): Float32Array {
    const start = cleared ? this.zeros(4 * length) : this.reserve(4 * length);
    return new Float32Array(this.memory.buffer, start, length);
  }

  /** Allocates 16-bit integers, which are not cleared. */
  shorts(length: number): Int16Array {
    const start = this.reserve(2 * length);
    return new Int16Array(this.memory.buffer, start, length);
  }

  words(length: number): Int32Array {
    const start = this.zeros(4 * length);
    return new Int32Array(this.memory.buffer, start, length);
  }

  copy(values: ArrayLike<number>): Float64Array {
    const copy = this.doubles(values.length);
    copy.set(values);
    return copy;
  }

  // The vector operations below take arrays of this workspace only.

  dot(a: Float64Array, b: Float64Array): number {
    return this.kernels.dot(a.length, a.byteOffset, b.byteOffset);
  }

  sum(a: Float64Array): number {
    return this.kernels.sum(a.length, a.byteOffset);
  }

  maxAbs(a: Float64Array): number {
    return this.kernels.maxAbs(a.length, a.byteOffset);
  }

  /** |a - b|^2 */
  distance(a: Float64Array, b: Float64Array): number {
    return this.kernels.distance(a.length, a.byteOffset, b.byteOffset);
  }

  /** out = a + scale b */
  addScaled(a: Float64Array, scale: number, b: Float64Array, out: Float64Array): void {
    this.kernels.addScaled(a.length, a.byteOffset, scale, b.byteOffset, out.byteOffset);
  }

  /** to = from, where either may lie outside the workspace. */
  transfer(from: Float64Array, to: Float64Array): void {
    const isInside = ({ buffer }: Float64Array): boolean => buffer === this.memory.buffer;
    if (isInside(from) && isInside(to)) this.assign(from, to);
    else to.set(from);
  }

  /** to = from */
  assign(from: Float64Array, to: Float64Array): void {
    this.kernels.copy(from.length, from.byteOffset, to.byteOffset);
  }

  /** The unnormalised Walsh-Hadamard transform, in place. */
  hadamard(x: Float64Array): void {
    this.kernels.hadamard(x.length, x.byteOffset);
  }

  /** Restores the spare zeros that follow an array. */
  clearPadding(a: Float64Array): void {
    new Float64Array(a.buffer, a.byteOffset + a.byteLength, CACHE_LINE / 8).fill(0);
  }

  private zeros(bytes: number): number {
    const start = this.reserve(bytes);
    this.kernels.clear(start, this.top - start);
    return start;
  }
}

let shared: Workspace | undefined;

/** Returns this thread's workspace, for work that ends within a `scope`. */
export function sharedWorkspace(): Workspace {
  shared ??= new Workspace();
  return shared;
}
