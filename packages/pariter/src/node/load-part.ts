/** The key of a hidden method of the library, by which pariter's other entries load a part of it. */
export const LOAD_PART: unique symbol = Symbol.for('pariter.loadPart');
