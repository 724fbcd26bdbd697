/**
 * The name through which code built with the plugin reports its captures. A function that has any
 * starts with a probe, and a class holds one in a static method of this same name:
 *
 *     typeof $pariter == "function" && $pariter(() => [threshold, score], 812, () => [count]);
 *
 * The global is a function only while pariter reads a closure, and then it throws, so that the rest
 * of the body does not run. The names come from the text of each list, which a minifier keeps in
 * step with the function around it. Variables that are reassigned follow a number that stands for
 * their scope, and is negative for a module's.
 */
export const PROBE = '$pariter';

/** A probe as the plugin writes it, or as a minifier or a formatter leaves it. */
const PROBE_TEXT =
  /(?:typeof \$pariter\W+function\W|\Wfunction\W+typeof \$pariter)\s*(?:\?|&&)\s*\$pariter\((?:\(\)|[^()])*\)\s*[:;,]?\s*/g;

/** The text of a function as its author would know it, for messages. */
export function withoutProbes(text: string): string {
  return text.replace(PROBE_TEXT, '');
}
