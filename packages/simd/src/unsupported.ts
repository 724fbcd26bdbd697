/** Ends a compilation. Its message names the construct, as in "`Math.sin`". */
export class Unsupported extends Error {}
