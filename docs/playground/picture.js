const TINTS = [
  [76, 201, 240],
  [255, 159, 67],
  [167, 139, 250],
  [74, 222, 128],
  [251, 113, 133],
  [250, 224, 90],
  [96, 140, 255],
  [240, 130, 235],
  [190, 200, 215],
];

/** A thread's colour, as red, green and blue. */
export const tintOf = (thread) => TINTS[thread % TINTS.length];

/** Paints one row in its thread's colour, which fades to white at the edge of the set. */
export function paintRow(context, { row, shades, thread }) {
  const image = context.createImageData(shades.length, 1);
  const tint = tintOf(thread);
  for (let column = 0; column < shades.length; column++) {
    const shade = shades[column] / 255;
    const level = Math.min(1, 0.1 + shade * 1.4);
    const white = shade ** 5;
    for (let channel = 0; channel < 3; channel++) {
      image.data[column * 4 + channel] = tint[channel] * level * (1 - white) + 255 * white;
    }
    image.data[column * 4 + 3] = 255;
  }
  context.putImageData(image, 0, row);
}
