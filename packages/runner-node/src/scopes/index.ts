export { evaluate } from './evaluate.js';
export { modules } from './modules.js';
export { scopeReader } from './reader.js';
export { entryPath, packageOf, readText, toPath } from './files.js';
