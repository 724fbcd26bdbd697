/** Options of the bundler plugins. */
export interface PluginOptions {
  /**
   * Modules that no callback uses, matched against their paths with forward slashes. They are left
   * as they are, which keeps the application smaller. The renderers of the common UI frameworks are
   * always left alone.
   *
   * @example
   * vite({ exclude: [/node_modules\/monaco-editor\//] });
   */
  exclude?: readonly RegExp[] | undefined;
}

/** Whether the module at this path is left without probes. */
export interface ExcludeFilter {
  (path: string): boolean;
  /** The user's patterns as text, or empty if there are none. */
  readonly description: string;
}

// These are large, and work on a page only.
const RENDERERS =
  /node_modules\/(react-dom|scheduler|preact|svelte|solid-js|@vue\/runtime-(core|dom)|@angular\/[^/]+)\//;
// pariter's own exports cross by name.
const PARITER = /node_modules\/pariter\//;

/** Checks the user's options, and gives the test that they describe. */
export function excludesOf(options: PluginOptions = {}): ExcludeFilter {
  const { exclude = [], ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown) {
    throw new TypeError(`pariter/plugin has no option "${unknown}". Its one option is "exclude".`);
  }
  if (!Array.isArray(exclude) || !exclude.every((pattern) => typeof pattern?.test === 'function')) {
    throw new TypeError(
      'The "exclude" option of pariter/plugin must be an array of regular expressions, such as [/node_modules\\/three\\//].',
    );
  }
  const patterns: RegExp[] = [RENDERERS, PARITER, ...exclude];
  // Unlike `test`, `search` keeps no state in a global pattern.
  const test = (path: string) =>
    patterns.some((pattern) => path.replaceAll('\\', '/').search(pattern) >= 0);
  return Object.assign(test, { description: exclude.join() });
}
