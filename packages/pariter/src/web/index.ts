// Run by every application. The build adds the exports, each registered only if it is used.
import { ApplicationHost } from '@pariter/runner-web';
import { install, type Sharing } from './install.js';

let sharing: Sharing;
let simd: typeof import('./lazy/simd.js') | undefined;

install(
  new ApplicationHost({
    sharing: async () => (sharing = await import('./lazy/sharing.js')),
    parser: async () => (await import('./lazy/parser.js')).default,
    worker: async () => (await import('./lazy/worker.js')).default,
    withoutEval: () => import('./lazy/without-eval.js'),
  }),
  () => sharing,
  () => simd ?? import('./lazy/simd.js').then((loaded) => (simd = loaded)),
);
