const start = performance.now();
const library = await import(process.argv[2]);
const ms = performance.now() - start;

// Threads are numbered in order of creation, so the next number counts those before it.
const { Worker } = await import('node:worker_threads');
const threads = new Worker('', { eval: true }).threadId - 1;
console.log(JSON.stringify({ ms, threads, result: Object.keys(library).length > 0 }));
