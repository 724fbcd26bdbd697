/** The text of an expression whose value is the `main` export of the named module, bundled. */
declare module 'embed:*' {
  const program: string;
  export default program;
}

/** The same text, for Node, where the build keeps it in a file that is loaded on the first call. */
declare module 'embed-lazily:*' {
  export default function program(): string;
}
