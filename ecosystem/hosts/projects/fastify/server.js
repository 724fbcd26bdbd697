import { readFile } from 'node:fs/promises';
import Fastify from 'fastify';
import auditor from './auditor.js';
import policy from './policy.js';

const app = Fastify({ logger: { level: 'error', stream: process.stderr } });
await app.register(policy, { restricted: ['payment', 'invoice', 'token'] });
await app.register(auditor, { database: 'postgresql' });

app.get('/audit', async function () {
  return this.auditor.auditAll(JSON.parse(await readFile('input.json', 'utf8')));
});

const address = await app.listen({ host: '127.0.0.1', port: 0 });

const response = await fetch(`${address}/audit`);
console.log(response.status, await response.text());
await app.close();
