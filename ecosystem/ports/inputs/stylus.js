/** A Stylus sheet with variables, a mixin, nesting, loops and colour functions. */
function generate({ int, pick, word, some, color }) {
  const blocks = [
    () =>
      `.${word()}-${word()}\n  box(${int(1, 9)})\n  &:hover\n    color darken(accent, ${int(5, 40)}%)`,
    () =>
      `.${word()}\n  background lighten(${color()}, ${int(5, 40)}%)\n  .${word()}\n    margin (gap * ${int(1, 4)}) auto`,
    () => `for n in 1..${int(2, 6)}\n  .${word()}-{n}\n    width (n * ${int(2, 12)}%)`,
    () => `@media (min-width: ${int(30, 90)}em)\n  .${word()}\n    box(${int(1, 9)})`,
  ];
  return `accent = ${color()}\ngap = ${int(2, 12)}px\n\nbox(size)\n  padding (gap * size)\n  border 1px solid rgba(accent, 0.5)\n\n${some(100, 400, () => pick(blocks)(), '\n\n')}\n`;
}

export default { extension: 'styl', generate };
