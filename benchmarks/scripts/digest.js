/** Prints a number that depends on the size and the place of every result. */
export function printDigest(results) {
  const sizeOf = (result) => (typeof result === 'number' ? result : JSON.stringify(result).length);
  console.log(results.reduce((sum, result, at) => (sum + sizeOf(result) * (at + 1)) % 2 ** 40, 0));
}
