import { createRequire } from 'node:module';

const [name, way] = process.argv.slice(2);
const require = createRequire(import.meta.url);

const start = performance.now();
const library = way === 'require' ? require(name) : await import(name);
const ms = performance.now() - start;

// Threads are numbered in order of creation, so the next number counts those before it.
const { Worker } = await import('node:worker_threads');
const threads = new Worker('', { eval: true }).threadId - 1;
console.log(JSON.stringify({ ms, threads, result: typeof (library.par ?? library.Piscina) }));
