export { type ErrorClass, registerErrorClasses } from './objects/error-classes.js';
export { estimateCopyMs } from './estimate.js';
export type { Linker, LinkRole } from './linker.js';
export { checkValue, createWire } from './wire.js';
export { applyChange, ChangeFinder, forEachPart, type ObjectChange } from './changes.js';
