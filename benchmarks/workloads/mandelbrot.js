import { range } from 'pariter';

const width = 800;
const height = 600;
const limit = 400;

/** The view is off centre, so that the two halves of the image differ in cost. */
function escapeTime(pixel) {
  const re = -2 + (2.6 * (pixel % width)) / width;
  const im = -1.5 + (1.95 * Math.floor(pixel / width)) / height;
  let x = 0;
  let y = 0;
  let steps = 0;
  for (; steps < limit && x * x + y * y <= 4; steps++) {
    const next = x * x - y * y + re;
    y = 2 * x * y + im;
    x = next;
  }
  return steps;
}

export const createInput = () => ({ size: width * height });

export function pariter({ size }, tune) {
  return tune(range(size))
    .map((pixel) => escapeTime(pixel))
    .collect(Uint16Array);
}

export function kernel(_, from, to, image) {
  for (let pixel = from; pixel < to; pixel++) image[pixel] = escapeTime(pixel);
  return image;
}

export const allocate = ({ size }) => ({
  size,
  image: new Uint16Array(new SharedArrayBuffer(size * 2)),
});
export const start = ({ image }) => image;
export const merge = ([image]) => image;
export const digest = (image) => image.reduce((a, b) => a + b, 0);
