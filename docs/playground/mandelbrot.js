// Ordinary functions: pariter carries them, and what they use, to its workers.

const ESCAPE_RADIUS = 16;

/** How bright the point is, from 0 inside the set to 255 at its edge. */
function brightness(cx, cy, limit) {
  let x = 0;
  let y = 0;
  for (let step = 0; step < limit; step++) {
    const xx = x * x;
    const yy = y * y;
    if (xx + yy > ESCAPE_RADIUS ** 2) {
      const smooth = Math.max(0, step + 2 - Math.log2(Math.log2(xx + yy)));
      return 255 - 215 * Math.exp(-smooth / 28);
    }
    y = 2 * x * y + cy;
    x = xx - yy + cx;
  }
  return 0;
}

/** The point of the plane at a pixel of the view. */
export function pointAt(view, column, row) {
  const scale = view.span / view.width;
  return {
    x: view.x + (column - view.width / 2) * scale,
    y: view.y + (row - view.height / 2) * scale,
  };
}

/** The brightness of each pixel in one row of the view. */
export function shadeRow(view, row) {
  const shades = new Uint8Array(view.width);
  for (let column = 0; column < view.width; column++) {
    const { x, y } = pointAt(view, column, row);
    shades[column] = brightness(x, y, view.limit);
  }
  return shades;
}
