// The lazy Gaussian matrix at N = 1,000,000, against the same method in NumPy.
import { inTurn, quantile, ratios, row, time } from "./measure.js";
import { probe } from "./processes.js";

const N = 1e6;
const PRODUCTS = 14;

export async function lazy(peer) {
  const { small, large, theirs, products, theirProducts } = await inTurn(5, {
    small: () => probe("lazy", N / 10),
    large: () => probe("lazy", N),
    theirs: () => peer.ask("lazy_trial", N),
    products: () => probe("lazy products", N, PRODUCTS).seconds,
    theirProducts: () => peer.ask("lazy_products", N, PRODUCTS),
  });
  const seconds = (runs) => runs.map((run) => run.seconds);
  const describe = (runs) => `${time(seconds(runs))} for ${runs[0].iterations} iterations`;
  const name = "A lazy trial of case (b) to -40 dB at N = 1,000,000";
  row(
    `${name}: the peer's time over ours`,
    ratios(seconds(theirs), seconds(large)),
    { atLeast: 1 },
    `${describe(theirs)}; ${describe(large)}`,
  );
  row(
    `The same for ${PRODUCTS} products each way alone`,
    ratios(theirProducts, products),
    {},
    `${time(theirProducts)}; ${time(products)}`,
  );
  row("Its time over that at a tenth of N", ratios(seconds(large), seconds(small)), { atMost: 12 }, describe(small));
  row(
    "Its peak memory",
    [
      quantile(
        large.map((run) => run.bytes),
        0.5,
      ) / 1e6,
    ],
    { atMost: 600, unit: " MB" },
  );
}
