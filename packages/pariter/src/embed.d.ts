/** The text of an expression whose value is the `main` export of the named module, bundled. */
declare module 'embed:*' {
  const program: string;
  export default program;
}
