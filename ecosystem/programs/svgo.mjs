import { compare } from '../compare.cjs';
import { optimize } from 'svgo';
const config = { multipass: true, plugins: ['preset-default', 'removeDimensions'] };

const items = [1, 2, 3, 4].map(
  (n) =>
    `<svg xmlns="http://www.w3.org/2000/svg" width="10" height="10"><!-- c --><rect x="0" y="0" width="${n}.0000" height="5" fill="#ff0000"/></svg>`,
);
await compare(items, {
  parallel: (source) => source.map((svg) => optimize(svg, config).data).collect(),
  loop: (list) => list.map((svg) => optimize(svg, config).data),
});
