export { Compiler, type Refusal } from './compiler.js';
export { loadProgram, type LoadedProgram } from './run/load.js';
export type * from './types.js';
