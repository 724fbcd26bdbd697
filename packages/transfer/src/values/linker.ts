import type { SymbolNames } from './symbols.js';

/**
 * Why the codec asks a {@link Linker} about an object.
 *
 * - `class`: it is the constructor of an instance. The codec copies the instance's own properties
 *   and sets its prototype without calling the constructor, so link a class only if its
 *   private fields, and those of its superclasses, are registered.
 * - `function`: it is a function inside a value.
 * - `opaque`: it cannot be copied, like a WeakMap or an instance whose class got no link.
 */
export type LinkRole = 'class' | 'function' | 'opaque';

/**
 * Carries what is not data. The codec asks once per object and packet.
 *
 * @example
 * const linker: Linker = {
 *   link: (value) => (value === Point ? 'Point' : undefined),
 *   prepare: () => undefined,
 *   resolve: () => Point,
 * };
 */
export interface Linker {
  /**
   * Gives a structured-cloneable description of `value`, or undefined to have the codec refuse it.
   * It may throw a more precise error. `path()` says where the value or the instance was found, as
   * in `an item[3].cache`; it searches, so call it only for a message.
   */
  link(value: object, path: () => string, role: LinkRole): unknown;
  /** Tells an object that looks like data, and is not: a Proxy, say. It is asked of every object. */
  isOpaque?: ((value: object) => boolean) | undefined;
  readonly symbols?: SymbolNames | undefined;
  /** Loads what `resolve` needs for these links. Gives undefined if there is nothing to wait for. */
  prepare(links: readonly unknown[]): Promise<void> | undefined;
  /** Gives this thread's counterpart of what was linked. */
  resolve(link: unknown): unknown;
}
