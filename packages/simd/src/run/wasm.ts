// As much of the WebAssembly API as is used. Its types are not among those of the language.

export interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

interface Api {
  Memory: new (limits: { initial: number }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: object };
}

export const wasm = (): Api => (globalThis as unknown as { WebAssembly: Api }).WebAssembly;
