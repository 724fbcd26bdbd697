import fastifyPlugin from 'fastify-plugin';

async function policy(fastify, { restricted }) {
  const tables = new Set(restricted);
  fastify.decorate('policy', { allows: (table) => !tables.has(table) });
}

export default fastifyPlugin(policy, { name: 'policy' });
