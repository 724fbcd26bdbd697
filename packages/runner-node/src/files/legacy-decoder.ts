let load = (): unknown => TextDecoder;

/** Sets the source of the decoder for legacy encodings, in which Node's departs from the standard. */
export function provideDecoder(loadDecoder: () => unknown): void {
  load = loadDecoder;
}

/** That decoder's class, which is used as `TextDecoder` is. */
export const legacyDecoder = (): unknown => load();
