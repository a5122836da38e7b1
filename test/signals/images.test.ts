import { mean } from "../../src/base/vector.ts";
import { drawImage, randomStream } from "../../src/index.ts";
import { blockMeans, edgesOf } from "../../src/signals/images/pixels.ts";
import { findRegions } from "../../src/signals/images/regions.ts";

test("the phantom has the levels, the mass and the way up that are published", () => {
  const { x } = drawImage([600, 300], randomStream(1));
  expect([...new Set(x)].sort()).toEqual([0, 0.1, 0.2, 0.3, 0.4, 1]);
  // The sum of level times pi a b over the ellipses, over the square's area.
  expect(mean(x)).toBeCloseTo(0.1238, 3);
  expect([x[195 * 300 + 150], x[405 * 300 + 150]]).toEqual([0.3, 0.2]);
});

test("cells have a level each, and a finer scene is the same cells with mixed pixels on their edges", () => {
  const [plain, fine] = [1, 4].map((oversample) =>
    drawImage([48, 64], randomStream(2), { type: "cells", cells: 7, oversample }),
  );
  expect(findRegions(plain.x, [48, 64]).sizes.filter((size) => size > 3)).toHaveLength(7);
  expect(new Set(fine.scene)).toEqual(new Set(plain.x));
  const mixed = fine.x.filter((value, i) => Math.abs(value - plain.x[i]) > 1e-12).length;
  expect(mixed).toBeGreaterThan(50);
  expect(mixed).toBeLessThan(edgesOf(plain.x, [48, 64]).jumps);
});

test("blocks may be cut short, and rows do not wrap round", () => {
  const image = Float64Array.of(1, 3, 8, 8, 4, 8, 0, 0, 5);
  expect([...blockMeans(image, [3, 3], 2)]).toEqual([4, 8, 0, 5]);
  expect(edgesOf(image, [3, 3])).toEqual({ jumps: 10, energy: 4 + 25 + 16 + 16 + 25 + 49 + 1 + 64 + 16 + 9 });
  expect([...findRegions(image, [3, 3]).labels]).toEqual([0, 1, 2, 3, 4, 2, 5, 5, 6]);
});
