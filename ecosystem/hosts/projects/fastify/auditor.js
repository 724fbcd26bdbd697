import fastifyPlugin from 'fastify-plugin';
import sqlParser from 'node-sql-parser/build/postgresql.js';
import { par } from 'pariter';

const { Parser } = sqlParser;

class Auditor {
  parser = new Parser();

  constructor({ policy, log }, { database }) {
    this.policy = policy;
    this.log = log;
    this.dialect = { database };
  }

  async auditAll(queries) {
    this.log.info({ queries: queries.length }, 'auditing');

    if (process.env.PLAIN_LOOP) return queries.map((query) => this.audit(query));
    return par(queries)
      .map((query) => this.audit(query))
      .onReport(globalThis.reportRun)
      .collect();
  }

  audit({ path, text }) {
    const { ast, tableList } = this.parser.parse(text, this.dialect);
    const tables = tableList.map((access) => access.split('::').at(-1));
    const denied = tables.filter((table) => !this.policy.allows(table));
    return { path, denied, normalized: this.parser.sqlify(ast, this.dialect) };
  }
}

async function auditor(fastify, options) {
  fastify.decorate('auditor', new Auditor(fastify, options));
}

export default fastifyPlugin(auditor, { name: 'auditor', dependencies: ['policy'] });
