/** The text of an expression whose value is the `main` export of the named module, bundled. */
declare module 'embed:*' {
  const program: string;
  export default program;
}

/** For a part of the Node build: the loader that loaded it. */
declare module 'pariter:loader' {
  export const loader: import('@pariter/runner-node').PartLoader;
}

/** Where the build has put Node's parts. */
declare module 'pariter:parts' {
  /** A folder in dist/, with a file for each. */
  export const folder: string;
  /** Their texts by name, from a module that an application's bundler takes along. */
  export function embedded(): Record<string, string>;
}

/** For the entries beside the library: the library itself, and which build of it this is. */
declare module 'pariter:build' {
  export const library: Record<symbol, (part: string) => unknown>;
  export const version: string;
  export const hash: string;
}
