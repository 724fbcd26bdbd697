import all from './jest.config.js';

/** Each package's tests of its own source, which need no build. */
export default {
  ...all,
  testPathIgnorePatterns: [...all.testPathIgnorePatterns, '/packages/pariter/'],
  // Looking a global up in Jest's sandbox is slow, which shows in property tests.
  sandboxInjectedGlobals: [
    'Math',
    'Object',
    'Array',
    'Symbol',
    'Reflect',
    'Number',
    'String',
    'Map',
  ],
  // No test here depends on real time, so they can use every core.
  maxWorkers: '100%',
};
