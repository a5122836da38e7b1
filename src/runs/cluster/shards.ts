import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { drawSubset, indices, randomStream } from "../../base/random.ts";
import { lookUp } from "../../base/validation.ts";
import type { Commands } from "../command.ts";
import { difference } from "../folder/difference.ts";
import { hasManifest, type Manifest, readManifest } from "../folder/manifest.ts";

export const MAX_SHARDS = 10_000;

/** `index` counts from 1. */
export const shardSchema = z
  .strictObject({ index: z.int().min(1), count: z.int().max(MAX_SHARDS) })
  .refine(({ index, count }) => index <= count, "index must be at most count");
export type Shard = z.output<typeof shardSchema>;

export function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (shardSchema.safeParse({ index, count }).success) return { index, count };
  throw new InputError(`--shard ${text}: expected i/n with 1 <= i <= n <= ${MAX_SHARDS}, such as 2/8`);
}

/** Returns the number of the piece that each unit belongs to. Only a group makes a piece of several. */
export function piecesOf(units: readonly { group?: string }[]): { pieces: number[]; count: number } {
  const numbers = new Map<string | number, number>();
  const pieces = units.map(({ group }, k) => {
    if (!numbers.has(group ?? k)) numbers.set(group ?? k, numbers.size);
    return numbers.get(group ?? k) ?? 0;
  });
  return { pieces, count: numbers.size };
}

/** Pieces are dealt out in a fixed shuffled order, so that no shard gets all of the slowest solver. */
export function unitsOfShard<T extends { group?: string }>(
  units: readonly T[],
  shard: Shard | undefined,
): readonly T[] {
  if (!shard) return units;
  const { pieces, count } = piecesOf(units);
  const order = drawSubset(indices(count), count, randomStream(0, { stream: "shards" }));
  return units.filter((_, k) => order[pieces[k]] % shard.count === shard.index - 1);
}

/** A folder stands for itself if it is a shard, or else for the shards directly inside it or its `shards` folder. */
function expand(folder: string): string[] {
  if (!existsSync(folder)) throw new InputError(`${folder}: no such folder`);
  const isShard = (path: string): boolean => hasManifest(path) && readManifest(path).shard !== undefined;
  if (isShard(folder)) return [folder];
  const parent = existsSync(join(folder, "shards")) ? join(folder, "shards") : folder;
  const inside = readdirSync(parent)
    .sort()
    .map((name) => join(parent, name))
    .filter(isShard);
  if (inside.length === 0)
    throw new InputError(`${folder} is not a shard and holds none; shards are made with --shard i/n`);
  return inside;
}

export interface ShardSet {
  folders: string[];
  manifest: Manifest;
  /** The processors that they ran on, and the builds that ran them. */
  cpus: string[];
  builds: string[];
}

/** Checks that the folders are the finished shards of one run, each once. */
export function gatherShards(paths: readonly string[], commands: Commands): ShardSet {
  const folders = paths.flatMap(expand);
  const manifests = folders.map(readManifest);
  const [first] = manifests;
  const definition = lookUp(commands, first.command, "command");
  const count = first.shard?.count ?? 0;
  const holders = new Map<number, string>();
  const faults: string[] = [];
  manifests.forEach((manifest, k) => {
    const { index, count: own } = manifest.shard as Shard;
    const foreign =
      own === count ? difference(definition, first, manifest, false) : `it is one of ${own} shards, not of ${count}`;
    if (foreign) faults.push(`${folders[k]} does not belong with ${folders[0]}: ${foreign}`);
    else if (holders.has(index))
      faults.push(`shard ${index}/${count} is repeated: ${holders.get(index)} and ${folders[k]}`);
    else if (!manifest.complete)
      faults.push(`shard ${index}/${count} in ${folders[k]} is unfinished; run its command again`);
    if (!foreign) holders.set(index, folders[k]);
  });
  const missing = Array.from({ length: Math.min(count, MAX_SHARDS) }, (_, k) => k + 1).filter(
    (index) => !holders.has(index),
  );
  if (missing.length > 0)
    faults.push(
      `missing shard${missing.length > 1 ? "s" : ""} ${missing.map((index) => `${index}/${count}`).join(", ")}`,
    );
  if (faults.length > 0) throw new InputError(faults.join("\n"));
  const cpus = [...new Set(manifests.map(({ hardware }) => String(hardware.cpu)))];
  return {
    folders,
    manifest: { ...first, hardware: { ...first.hardware, cpu: cpus.join(" and ") } },
    cpus,
    builds: [...new Set(manifests.map(({ version, numerics }) => `${version}, numerics ${numerics}`))],
  };
}
