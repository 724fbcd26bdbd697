/** A style sheet with nesting, media queries, properties to prefix and a few lint errors. */
function generate({ int, pick, word, some, color, sentence }) {
  const values = {
    color,
    display: () => pick(['flex', 'grid', 'block', 'inline-flex']),
    margin: () => `${int(1, 24)}px ${pick(['auto', '0', '1rem', '2em', '0px'])}`,
    padding: () => `calc(var(--${word()}) * ${int(1, 4)})`,
    background: () => `linear-gradient(${int(1, 359)}deg, ${color()}, ${color()})`,
    transition: () => `transform ${int(1, 9)}00ms ease-in-out`,
    appearance: () => 'none',
    'user-select': () => pick(['none', 'text']),
    'font-size': () => `${int(8, 24) / 8}rem`,
    'box-shadow': () => `0 ${int(1, 4)}px ${int(2, 16)}px rgb(0 0 0 / ${int(5, 40)}%)`,
  };
  const properties = Object.keys(values);
  function declarations() {
    const first = int(0, properties.length - 1);
    return some(2, 6, (at) => {
      const property = properties[(first + at) % properties.length];
      return `  ${property}: ${values[property]()};`;
    });
  }
  const selector = () => `.${word()}-${word()}${pick(['', '', ':hover', ' > a', '::placeholder'])}`;
  const blocks = [
    () => `${selector()} {\n${declarations()}\n}`,
    () => `/* ${sentence()} */\n${selector()},\n${selector()} {\n${declarations()}\n}`,
    () => `.${word()} {\n${declarations()}\n\n  & ${selector()} {\n${declarations()}\n  }\n}`,
    () => `@media (width >= ${int(30, 90)}em) {\n${selector()} {\n${declarations()}\n}\n}`,
  ];
  return `${some(10, 50, () => pick(blocks)(), '\n\n')}\n`;
}

export default { extension: 'css', generate };
