// What the user's options for sbatch mean for the shards and for the merge.

export interface SbatchOptions {
  /** For both jobs. */
  shared: string[];
  /** The range of --array, which is ours to choose, and how many of its tasks may run at once. */
  range?: string;
  throttle?: string;
  /** --wait is for the last job alone. */
  wait: boolean;
  cpus?: number;
  exclusive: boolean;
  setsMemory: boolean;
}

/** sbatch takes "--name=value", "--name value", "-n value" and "-nvalue", and any unambiguous start of a name. */
function split(words: string[], name: string, shortest: string, letter: string): { value?: string; rest: string[] } {
  let value: string | undefined;
  const rest: string[] = [];
  for (let k = 0; k < words.length; k++) {
    const [, given, joined] = /^(--[^=]+|-\w)=?(.*)$/s.exec(words[k]) ?? [];
    if (given === letter || (given?.startsWith(shortest) && name.startsWith(given))) value = joined || words[++k];
    else rest.push(words[k]);
  }
  return { value, rest };
}

export function readSbatchOptions(words: string[], env = process.env): SbatchOptions {
  const array = split(words, "--array", "--ar", "-a");
  const [range, throttle] = (array.value ?? env.SBATCH_ARRAY_INX)?.split("%") ?? [];
  const shared = array.rest.filter((word) => word !== "--wait" && word !== "-W");
  const has = (pattern: RegExp): boolean => words.some((word) => pattern.test(word));
  return {
    shared,
    range,
    throttle,
    wait: shared.length < array.rest.length || env.SBATCH_WAIT !== undefined,
    cpus: Number(split(words, "--cpus-per-task", "--cpus-per-t", "-c").value) || undefined,
    exclusive: has(/^--exclus(i|iv|ive)?$/) || env.SBATCH_EXCLUSIVE !== undefined,
    setsMemory: has(/^--mem(=|$|-per-)/) || Object.keys(env).some((key) => key.startsWith("SBATCH_MEM_PER_")),
  };
}
