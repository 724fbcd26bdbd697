/** The text of an expression whose value is the `main` export of the named module, bundled. */
declare module 'embed:*' {
  const program: string;
  export default program;
}

/** The same text, for Node, where the build keeps it in a file of its own. */
declare module 'program:*' {
  const program: import('@pariter/runner-node').Program;
  export default program;
}

/** A function that runs the named module, bundled apart, and gives its `main` export. */
declare module 'deferred:*' {
  export default function main(): unknown;
}
