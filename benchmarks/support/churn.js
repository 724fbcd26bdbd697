/** Stands in for real work: `rounds` steps of an integer hash, each of which needs the last. */
export function churn(seed, rounds) {
  let hash = seed | 0;
  for (let round = 0; round < rounds; round++) {
    hash = (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + round) | 0;
  }
  return hash >>> 8;
}
