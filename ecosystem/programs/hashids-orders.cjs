// Configures Hashids' salt, length and alphabet from process.env inside an async main().
const Hashids = require('hashids/cjs');
const { compare } = require('../compare.cjs');

async function main() {
  const salt = process.env.ORDER_ID_SALT ?? 'corner shop';
  const minLength = Number(process.env.ORDER_ID_LENGTH ?? 8);
  const ids = new Hashids(salt, minLength, 'ABCDEFGHJKLMNPQRSTUVWXYZ23456789');
  const items = [1, 2, 517, 90210, 4000001];

  await compare(items, {
    parallel: (source) => source.map((id) => `ORD-${ids.encode(id)}`).collect(),
    loop: (list) => list.map((id) => `ORD-${ids.encode(id)}`),
  });
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
