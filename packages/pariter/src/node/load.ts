import { loader } from 'pariter:loader';

interface Parts {
  library: typeof import('./parts/library.js');
  parser: typeof import('./parts/parser.js');
  capturing: typeof import('./parts/capturing.js');
  'set-up': typeof import('./parts/set-up.js');
  importing: typeof import('./parts/importing.js');
  hosting: typeof import('./parts/hosting.js');
  checking: typeof import('./parts/checking.js');
  coverage: typeof import('./parts/coverage.js');
  decoder: typeof import('./parts/decoder.js');
  simd: typeof import('./parts/simd.js');
  cluster: typeof import('./parts/cluster.js');
  sharing: typeof import('./parts/sharing.js');
}

/** The exports of a file in parts/, which is loaded on the first call. */
export const load = <Name extends keyof Parts>(name: Name): Parts[Name] =>
  loader.load(name) as Parts[Name];
