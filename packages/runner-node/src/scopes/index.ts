export { evaluate } from './evaluate.js';
export { modules } from './modules.js';
export { scopeReader } from './reader.js';
export { entryPath, packageOf, toPath } from './files.js';
