export default {
  testMatch: ['<rootDir>/packages/*/test/**/*.test.ts'],
  testPathIgnorePatterns: ['/node_modules/', '/fixtures/', '/test/packaging/'],
  modulePathIgnorePatterns: ['/fixtures/'],
  testTimeout: 120_000,
  moduleNameMapper: {
    // Workers run embedded code, so whatever starts threads is tested through the build.
    '^pariter$': '<rootDir>/dist/node.cjs',
    '^pariter/bullmq$': '<rootDir>/dist/bullmq.cjs',
    '^@pariter/([^/]+)$': '<rootDir>/packages/$1/src/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  transform: {
    '\\.[jt]s$': [
      'ts-jest',
      {
        tsconfig: {
          target: 'ES2022',
          module: 'CommonJS',
          isolatedModules: true,
          esModuleInterop: true,
          allowJs: true,
        },
      },
    ],
  },
  // p-limit and its queue are published as ES modules only.
  transformIgnorePatterns: ['/node_modules/(?!\\.pnpm/|p-limit/|yocto-queue/)'],
};
