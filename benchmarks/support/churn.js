/**
 * Stands in for real work: `rounds` steps of an integer hash, each of which needs the last. No step
 * can overflow, since whether V8 happens to see that before it compiles changes the speed threefold.
 */
export function churn(seed, rounds) {
  let hash = seed | 0;
  for (let round = 0; round < rounds; round++) {
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) ^ round;
  }
  return hash >>> 8;
}
