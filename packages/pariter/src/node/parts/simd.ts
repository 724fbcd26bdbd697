import {
  loadProgram as load,
  type LoadedProgram,
  type NumberArray,
  type Program,
} from '@pariter/simd';

export { Compiler } from '@pariter/simd';

/** V8 reads shared memory a word at a time. Node's own `fill` copies it nearly twice as fast. */
function copy(from: NumberArray, to: NumberArray): void {
  const { buffer, byteOffset, byteLength } = from;
  if (buffer instanceof ArrayBuffer) return to.set(from);
  Buffer.from(to.buffer, to.byteOffset, byteLength).fill(
    new Uint8Array(buffer, byteOffset, byteLength),
  );
}

const isNode = !('bun' in process.versions || 'deno' in process.versions);

export const loadProgram = (program: Program): LoadedProgram | undefined =>
  load(program, isNode ? copy : undefined);
