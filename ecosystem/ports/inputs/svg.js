/** An illustration as an editor exports it: groups, long decimals and unused markup. */
function generate({ int, pick, word, some, color, sentence }) {
  const number = () => int(0, 5_120_000) / 10_000;
  const point = () => `${number()},${number()}`;
  const segment = () => pick([`L ${point()}`, `C ${point()} ${point()} ${point()}`]);
  const shapes = [
    () =>
      `<path d="M ${point()} ${some(4, 20, segment, ' ')} Z" style="fill:${color()};stroke:none;fill-opacity:1"/>`,
    () =>
      `<rect x="${number()}" y="${number()}" width="${number()}" height="${number()}" fill="url(#shade)"/>`,
    () =>
      `<ellipse cx="${number()}" cy="${number()}" rx="12" ry="12" fill="${color()}" stroke-width="1"/>`,
    () => `<polygon points="${some(3, 8, point, ' ')}" class="outline"/>`,
  ];
  const group = (at) =>
    `<g id="${word()}${at}" transform="translate(${point()})">\n${some(2, 8, () => pick(shapes)())}\n</g>`;
  return `<?xml version="1.0" encoding="UTF-8"?>
<!-- ${sentence()} -->
<svg xmlns="http://www.w3.org/2000/svg" version="1.1" width="512px" height="512px" viewBox="0 0 512 512">
<style>.outline { fill: none; stroke: ${color()}; }</style>
<defs><linearGradient id="shade"><stop offset="0" stop-color="${color()}"/><stop offset="1" stop-color="${color()}"/></linearGradient></defs>
${some(2, 10, group)}
</svg>
`;
}

export default { extension: 'svg', generate };
