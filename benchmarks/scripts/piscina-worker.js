import { workerData } from 'node:worker_threads';

const { work } = await import(`./${workerData}/work.js`);

export default (batch) => batch.map((item) => work(item));
