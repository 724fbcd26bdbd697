import base from '../../../../jest.config.js';

// These tests install from the registry and rebuild dist/, so they run apart and one at a time.
export default {
  ...base,
  rootDir: '../../../..',
  testMatch: ['<rootDir>/packages/pariter/test/packaging/*.test.ts'],
  testPathIgnorePatterns: ['/node_modules/'],
  testTimeout: 600_000,
  maxWorkers: 1,
};
