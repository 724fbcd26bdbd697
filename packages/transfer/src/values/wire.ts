import { TransferError } from '../errors.js';
import type { Evaluate, Packet, Wire } from '../types.js';
import { Decoder } from './decode/decoder.js';
import { Walk } from './encode/walk.js';
import type { EncodedGraph } from './format.js';
import type { Linker } from './linker.js';
import { adoptSmall, copySmall, NOT_SMALL } from './small.js';
import { withSymbolNames } from './symbols.js';

const CHECKED_OBJECTS = 4096;

/**
 * Makes one thread's end of a run. With `evaluate`, long arrays of records are rebuilt by generated
 * code, which is faster; the result is the same without it.
 *
 * @example
 * const wire = createWire(linker);
 * const { data, transfer } = wire.encode(rows, { place: 'an item' });
 * port.postMessage(data, transfer);
 */
export function createWire(linker: Linker, evaluate?: Evaluate): Wire {
  return {
    encode(root, { place, refs, keepsLocks, movable, ownArrays, envelope, onObject }) {
      if (isCloneablePrimitive(root)) return { data: root, transfer: [] };
      const small = linker.isOpaque || onObject ? NOT_SMALL : copySmall(root, refs);
      if (small !== NOT_SMALL) return { data: [small], transfer: [] };
      return withSymbolNames(linker.symbols, () =>
        new Walk({ root, place, linker, refs, keepsLocks, ownArrays, envelope, onObject }).pack(
          movable,
        ),
      );
    },

    encodeThrown(thrown) {
      try {
        return packThrown(thrown, linker);
      } catch (error) {
        const reason = error instanceof TransferError ? error.message : 'it could not be read.';
        return packThrown(new TransferError(`A callback failed, and ${reason}`), linker);
      }
    },

    prepare(data) {
      if (!isGraph(data) || !data.links) return undefined;
      if (!data.thrown) return linker.prepare(data.links);
      // A module that does not load must not hide the error that was thrown.
      try {
        return linker.prepare(data.links)?.catch(() => {});
      } catch {
        return undefined;
      }
    },

    decode(data, resolveRef, onObject) {
      if (!isGraph(data)) return Array.isArray(data) ? adoptSmall(data[0]) : data;
      return withSymbolNames(linker.symbols, () =>
        new Decoder(data, { linker, evaluate, resolveRef, onObject }).decode(),
      );
    },
  };
}

/**
 * Throws as `encode` would, but looks at no more than a few thousand values and copies no memory.
 *
 * @example
 * checkValue({ cache: new WeakMap() }, 'an item', linker); // an item.cache is a WeakMap, …
 */
export function checkValue(value: unknown, place: string, linker: Linker): void {
  if (isCloneablePrimitive(value) || (!linker.isOpaque && copySmall(value) !== NOT_SMALL)) return;
  withSymbolNames(
    linker.symbols,
    () => new Walk({ root: value, place, linker, limit: CHECKED_OBJECTS }),
  );
}

function packThrown(root: unknown, linker: Linker): Packet {
  return new Walk({ root, place: 'what it threw', linker, isThrown: true }).pack();
}

function isCloneablePrimitive(value: unknown): boolean {
  if (typeof value === 'object') return value === null;
  return typeof value !== 'function' && typeof value !== 'symbol';
}

export function isGraph(data: unknown): data is EncodedGraph {
  return typeof data === 'object' && data !== null && !Array.isArray(data);
}
