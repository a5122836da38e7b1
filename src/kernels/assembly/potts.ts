// One sweep of the Potts sampler is three moves, which `denoisers/potts.ts` describes. z is the image in unit white noise.
// Pixels lie in rows of `stride`, from `stride` up to `end`. The border round them has label 0, whose level is far from any z.
import { four, minus, over, sumOf, times, timesPlus } from "./quads";
import { entry, horner, setEntry, word } from "./simd";

let state: u64 = 1;

export function seedPotts(high: u32, low: u32): void {
  state = ((<u64>high) << 32) | <u64>low | 1;
}

/** Marsaglia's xorshift. */
function bits(): u64 {
  state ^= state << 13;
  state ^= state >> 7;
  state ^= state << 17;
  return state;
}

function uniform(): f32 {
  return <f32>(<i32>(bits() >> 40)) * <f32>(1.0 / 16777216);
}

/** The sum of three uniforms is normal enough. */
function normal(): f64 {
  const drawn = bits();
  const sum = <i32>(drawn >> 43) + (<i32>(drawn >> 22) & 0x1fffff) + (<i32>drawn & 0x1fffff);
  return <f64>sum * (1.0 / 1048576) - 3;
}

function setWord(array: usize, i: i32, value: i32): void {
  store<i32>(array + (i << 2), value);
}

/** The distance, in standard deviations, beyond which a level has no weight. */
const REACH: f32 = 10;

/** exp(power) to 1e-5, for powers from -80 to 80. */
function expQuad(power: v128): v128 {
  const scaled = times(power, four(<f32>Math.LOG2E));
  const whole = timesPlus(power, four(<f32>Math.LOG2E), four(12582912));
  const f = minus(scaled, minus(whole, four(12582912)));
  const series = horner(f, horner(f, horner(f, horner(f, four(0.00967), 0.05587), 0.240221), 0.693121), 1);
  return i32x4.add(series, i32x4.shl(whole, 23));
}

/** Renumbers the labels in use, of the `used` that there are, and draws their levels. Returns the next free label. */
export function drawLevels(
  stride: i32,
  end: i32,
  z: usize,
  labels: usize,
  used: i32,
  renamed: usize,
  sizes: usize,
  levels: usize,
): i32 {
  for (let label = 0; label < used; label++) setWord(renamed, label, 0);
  let next = 1;
  for (let i = stride; i < end; ) {
    const old = word(labels, i);
    if (old !== 0 && word(renamed, old) === 0) {
      setWord(sizes, next, 0);
      setEntry(levels, next, 0);
      setWord(renamed, old, next++);
    }
    const label = word(renamed, old);
    const start = i;
    let sum: f64 = 0;
    for (; i < end && word(labels, i) === old; i++) {
      sum += entry(z, i);
      setWord(labels, i, label);
    }
    setWord(sizes, label, word(sizes, label) + i - start);
    setEntry(levels, label, entry(levels, label) + sum);
  }
  for (let label = 1; label < next; label++) {
    const size = <f64>word(sizes, label);
    setEntry(levels, label, entry(levels, label) / size + normal() / Math.sqrt(size));
  }
  setEntry(levels, 0, 1e30);
  return next;
}

function distances(levels: usize, a: i32, b: i32, z: f64): v128 {
  return f32x4.demote_f64x2_zero(f64x2.sub(f64x2(entry(levels, a), entry(levels, b)), f64x2.splat(z)));
}

/**
 * Gives each pixel a neighbour's label, or a new one. A lane is a neighbour, and the k that share a label share its weight
 * exp(J k - d^2 / 2). With `moments`, the mean and mean square of d = level - z are added to that pair of floats.
 */
export function movePixels(
  stride: i32,
  end: i32,
  z: usize,
  labels: usize,
  next: i32,
  levels: usize,
  coupling: f32,
  novelty: f32,
  moments: usize,
): i32 {
  for (let i = stride; i < end; i++) {
    if (word(labels, i) === 0) continue;
    const above = word(labels, i - stride);
    const below = word(labels, i + stride);
    const left = word(labels, i - 1);
    const right = word(labels, i + 1);
    const near = i32x4(above, below, left, right);
    const shared = i32x4.add(
      i32x4.add(i32x4.eq(near, v128.shuffle<f32>(near, near, 1, 2, 3, 0)), i32x4.splat(-1)),
      i32x4.add(
        i32x4.eq(near, v128.shuffle<f32>(near, near, 2, 3, 0, 1)),
        i32x4.eq(near, v128.shuffle<f32>(near, near, 3, 0, 1, 2)),
      ),
    );
    const k = f32x4.convert_i32x4_s(i32x4.neg(shared));
    const own = entry(z, i);
    const far = v128.shuffle<f64>(distances(levels, above, below, own), distances(levels, left, right, own), 0, 2);
    const within = f32x4.le(f32x4.abs(far), four(REACH));
    const d = v128.and(far, within);
    const p = v128.and(over(expQuad(timesPlus(times(d, d), four(-0.5), times(k, four(coupling)))), k), within);
    const total = novelty + sumOf(p);
    if (moments !== 0) {
      const at = moments + (i << 3);
      store<f32>(at, load<f32>(at) + sumOf(times(p, d)) / total);
      store<f32>(at, load<f32>(at, 4) + (novelty + sumOf(times(times(p, d), d))) / total, 4);
    }
    const drawn = uniform() * total - novelty;
    if (drawn < 0) {
      setEntry(levels, next, own + normal());
      setWord(labels, i, next++);
    } else if (((above ^ below) | (above ^ left) | (above ^ right)) === 0) setWord(labels, i, above);
    else {
      const upper = f32x4.extract_lane(p, 0) + f32x4.extract_lane(p, 1);
      const upright = drawn < f32x4.extract_lane(p, 0) ? above : below;
      const chosen = drawn < upper ? upright : drawn < upper + f32x4.extract_lane(p, 2) ? left : right;
      // Rounding may leave a sliver of the draw to the border.
      if (chosen !== 0) setWord(labels, i, chosen);
    }
  }
  return next;
}

/** Adds pixel j to the list if it has this label, has no cluster yet and its bond holds. Returns the list's length. */
function tryBond(j: i32, label: i32, holds: bool, clusters: usize, id: i32, members: usize, size: i32): i32 {
  const own = word(clusters, j);
  const joins = <i32>(own === label) & <i32>holds;
  setWord(clusters, j, select<i32>(id, own, joins));
  setWord(members, size, j);
  return size + joins;
}

/** Adds pixel j's label to the list, if j is outside the cluster and the label is not on it yet. */
function offer(j: i32, labels: usize, clusters: usize, id: i32, seen: usize, offers: usize, count: i32): i32 {
  const label = select<i32>(word(labels, j), 0, word(clusters, j) !== id);
  const fresh = <i32>(word(seen, label) !== id);
  setWord(seen, label, id);
  setWord(offers, count, label);
  return count + fresh;
}

/** Swendsen-Wang clusters take an adjacent label, or a new one. `clusters` holds a pixel's old label, and then minus its cluster. */
export function moveClusters(
  stride: i32,
  end: i32,
  z: usize,
  labels: usize,
  next: i32,
  levels: usize,
  coupling: f32,
  novelty: f32,
  clusters: usize,
  members: usize,
  seen: usize,
  offers: usize,
): i32 {
  const bond = <i32>(65536 * (1 - Math.exp(-coupling)));
  for (let i = stride; i < end; i++) setWord(clusters, i, word(labels, i));
  for (let label = 0; label < next; label++) setWord(seen, label, 0);
  for (let start = stride; start < end; start++) {
    const old = word(clusters, start);
    if (old <= 0) continue;
    const id = -start;
    setWord(clusters, start, id);
    setWord(members, 0, start);
    let size = 1;
    let sum: f64 = 0;
    for (let k = 0; k < size; k++) {
      const i = word(members, k);
      const drawn = bits();
      sum += entry(z, i);
      size = tryBond(i - stride, old, (<i32>drawn & 0xffff) < bond, clusters, id, members, size);
      size = tryBond(i + stride, old, (<i32>(drawn >> 16) & 0xffff) < bond, clusters, id, members, size);
      size = tryBond(i - 1, old, (<i32>(drawn >> 32) & 0xffff) < bond, clusters, id, members, size);
      size = tryBond(i + 1, old, <i32>(drawn >> 48) < bond, clusters, id, members, size);
    }
    setWord(seen, 0, id);
    let count = 0;
    for (let k = 0; k < size; k++) {
      const i = word(members, k);
      count = offer(i - stride, labels, clusters, id, seen, offers, count);
      count = offer(i + stride, labels, clusters, id, seen, offers, count);
      count = offer(i - 1, labels, clusters, id, seen, offers, count);
      count = offer(i + 1, labels, clusters, id, seen, offers, count);
    }
    const centre = sum / size;
    const root = Math.sqrt(<f64>size);
    let total = novelty / <f32>root;
    let chosen = next;
    for (let k = 0; k < count; k++) {
      const d = <f32>((entry(levels, word(offers, k)) - centre) * root);
      if (abs(d) > REACH) continue;
      const weight = f32x4.extract_lane(expQuad(four(-0.5 * d * d)), 0);
      total += weight;
      chosen = select<i32>(word(offers, k), chosen, uniform() * total < weight);
    }
    if (chosen === next) {
      setWord(seen, next, 0);
      setEntry(levels, next++, centre + normal() / root);
    }
    for (let k = 0; k < size; k++) setWord(labels, word(members, k), chosen);
  }
  return next;
}
