export { mergeCountsAtExit, serveCounts } from './collect.js';
export { mergeCounts } from './merge.js';
export { takeCounts } from './translate.js';
