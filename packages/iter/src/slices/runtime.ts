import { runSortStep } from './sort/steps.js';
import { trackView } from './write-back.js';

/** What the generated code of slices calls on `rt`. */
export const sliceRuntime = { runSortStep, trackView };
