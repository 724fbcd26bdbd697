import { parRecursive } from 'pariter';
import { churn } from '../support/churn.js';

const nodes = 20_000;
const rounds = 6000;

/** A node is the range of ids in its subtree, and its first child gets nine tenths of them. */
function childrenOf({ id, end }) {
  const middle = id + 1 + Math.ceil((end - id - 1) * 0.9);
  const children = [];
  if (id + 1 < middle) children.push({ id: id + 1, end: middle });
  if (middle < end) children.push({ id: middle, end });
  return children;
}

function loop(root) {
  let total = 0;
  for (const stack = [root]; stack.length > 0;) {
    const node = stack.pop();
    total += churn(node.id, rounds);
    stack.push(...childrenOf(node));
  }
  return total;
}

export default {
  title: 'Trees',
  rows: [
    {
      name: 'unbalanced',
      title: 'an unbalanced tree of 20k nodes, about 10 µs each',
      early: true,
      async run({ compare, figure }) {
        const root = { id: 0, end: nodes };
        const ms = await compare({
          loop: () => loop(root),
          pariter: () =>
            parRecursive([root], childrenOf)
              .map((node) => churn(node.id, rounds))
              .sum(),
        });
        figure('against the loop', ms.loop / ms.pariter, { atLeast: 1.6 });
      },
    },
  ],
};
