export { openLines } from './open-lines.js';
export { fileRequest, type FileOptions } from './options.js';
export { fileScanners } from './scanners.js';
export { provideDecoder } from './legacy-decoder.js';
export { registerFileEntries } from './entries.js';
