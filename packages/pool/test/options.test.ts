import { ParamsError, sequentialRunner } from '@pariter/core';
import { checkPoolOptions, configure } from '../src/options.js';
import { Pools } from '../src/pools.js';
import { PoolRegistry } from '../src/registry.js';
import { testPlatform } from './support.js';

const { platform } = testPlatform();
const { runner } = platform;

test.each([
  [null, 'options must be an object'],
  [[], 'options must be an object'],
  [{ thread: 2 }, 'unknown key'],
  [{ threads: 0 }, 'options.threads'],
  [{ name: '' }, 'options.name'],
  [{ runner: { ...runner, parallelism: -1 } }, 'options.runner'],
  [{ idleTimeoutMs: -1 }, 'options.idleTimeoutMs'],
  [{ ioConcurrency: 0 }, 'options.ioConcurrency'],
  [{ maxQueue: 1.5 }, 'options.maxQueue'],
  [{ resourceLimits: { stackSizeMb: 0 } }, 'options.resourceLimits.stackSizeMb'],
  [{ pinThreads: 1 }, 'options.pinThreads'],
])('refuses %j', (options, message) => {
  expect(() => checkPoolOptions('createPool', options)).toThrow(ParamsError);
  expect(() => checkPoolOptions('createPool', options)).toThrow(message);
});

test('accepts the edge values, and drops undefined', () => {
  const options = { maxQueue: 0, idleTimeoutMs: Infinity, ioConcurrency: 1 };
  expect(checkPoolOptions('createPool', { ...options, threads: undefined })).toStrictEqual(options);
});

test('fills in the defaults', () => {
  expect(configure({}, runner)).toEqual({
    threads: 2,
    name: 'pariter',
    runner,
    idleTimeoutMs: 30_000,
    ioConcurrency: 64,
    maxQueue: Infinity,
    pinThreads: false,
  });
});

test('a runner without threads overrules the option', () => {
  expect(configure({ threads: 8, runner: sequentialRunner }, runner).threads).toBe(0);
});

describe('the registry', () => {
  test('caps only the default pool, whose options are fixed once it is made', () => {
    const pools = new Pools(new PoolRegistry({ ...platform, threadCap: () => 3 }));
    pools.configureDefault({ threads: 8 });
    expect(pools.default.threadCount).toBe(3);
    expect(pools.create({ threads: 8 }).threadCount).toBe(8);
    expect(() => pools.configureDefault({})).toThrow('after the default pool was made');
  });

  test('gives the named pool, else the installed one, else the default', () => {
    const registry = new PoolRegistry(platform);
    const [named, installed] = [5, 7].map((threads) => new Pools(registry).create({ threads }));
    const threadsOf = (target?) => registry.providerFor(target).threadCount;
    expect(installed.install(() => [threadsOf(named), threadsOf()])).toEqual([5, 7]);
    expect(threadsOf()).toBe(2);
  });

  test('keeps one pool per runner, and refuses anything else', () => {
    const registry = new PoolRegistry(platform);
    expect(registry.providerFor(runner)).toBe(registry.providerFor(runner));
    expect(() => registry.providerFor({})).toThrow(ParamsError);
  });
});
