// Configures Twig with a custom filter and function, then renders asynchronously.
import Twig from 'twig';
import { compare } from '../compare.cjs';

const rates = { standard: 499, express: 1250 };

Twig.extendFilter('money', (cents) => `$${(cents / 100).toFixed(2)}`);
Twig.extendFunction('shipping', async (method) => rates[method] ?? 0);

const receipt = Twig.twig({
  data: '{{ name|title }} owes {{ (total + shipping(method))|money }}',
  rethrow: true,
});

const items = [
  { name: 'ada lovelace', total: 2500, method: 'express' },
  { name: 'alan turing', total: 999, method: 'standard' },
  { name: 'grace hopper', total: 12000, method: 'pickup' },
  { name: 'edsger dijkstra', total: 1, method: 'standard' },
];

await compare(items, {
  parallel: (source) => source.mapAsync((order) => receipt.renderAsync({ ...order })).collect(),
  loop: async (list) => {
    const lines = [];
    for (const order of list) lines.push(await receipt.renderAsync({ ...order }));
    return lines;
  },
});
