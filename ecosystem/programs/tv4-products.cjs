// Configures tv4's shared validator with a named schema and a custom format inside main().
const tv4 = require('tv4');
const { compare } = require('../compare.cjs');
const productSchema = require('./lib/product.schema.json');

async function main() {
  const skuPattern = /^[A-Z]{3}-\d{4}$/;
  tv4.addSchema('product', productSchema);
  tv4.addFormat('sku', (value) => (skuPattern.test(value) ? null : 'expected ABC-1234'));

  const problems = (row) =>
    tv4.validateMultiple(row, { $ref: 'product' }).errors.map((e) => `${row.sku}: ${e.message}`);

  const items = [
    { sku: 'TEA-0001', price: 4.5 },
    { sku: 'tea2', price: 3 },
    { sku: 'MUG-0420', price: -1 },
    { sku: 'POT-7' },
  ];

  await compare(items, {
    parallel: (source) => source.flatMap((row) => problems(row)).collect(),
    loop: (list) => list.flatMap((row) => problems(row)),
  });
}

main();
